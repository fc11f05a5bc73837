//! Sampling any number of sites with one count.
//!
//! Think of a line with marks at random gaps, one [`UNIT`] apart on average. A visit at `@1/N` moves
//! along it by `UNIT / N`, and is a sample if it passes a mark. The budget is the way to the next one.

/// The mean gap. Gaps are from half of this to one and a half times, so a visit passes at most one mark.
const UNIT: usize = 1 << (usize::BITS - 2);

/// What one visit takes from the budget.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Weight(pub(super) usize);

impl Weight {
    pub(super) const ASLEEP: Self = Self(0);
    /// More than any budget.
    pub(super) const ALWAYS: Self = Self(usize::MAX);

    /// Weights from here to just below [`Self::ALWAYS`] stand for no decision.
    pub(super) const LEAST_UNDECIDED: usize = usize::MAX - usize::MAX / 256;

    /// No decision. Each `generation` of the rules has another, so that a decision by the rules before a
    /// switch cannot be stored after it.
    pub(super) const fn undecided(generation: usize) -> Self {
        Self(Self::LEAST_UNDECIDED + generation % (Self::ALWAYS.0 - Self::LEAST_UNDECIDED))
    }

    /// With 32 bits, rounding changes a rate by over 1% only if it is below one in ten million.
    pub(super) fn of(period: Option<u32>) -> Self {
        match period {
            None => Self::ASLEEP,
            Some(1) => Self::ALWAYS,
            Some(period) => Self(UNIT / period as usize),
        }
    }
}

/// All zeroes until its first draw.
#[derive(Clone, Copy, Default)]
pub(super) struct Budget {
    pub(super) left: usize,
    /// The state of a generator.
    pub(super) random: usize,
}

impl Budget {
    /// Whether a visit of a sampled site runs.
    #[inline]
    pub(super) fn draw(&mut self, weight: Weight, seed: impl FnOnce() -> usize) -> bool {
        if self.random == 0 {
            self.random = mix(seed()) | 1;
            self.left = self.way_from_anywhere();
        }
        let (left, is_sample) = self.left.overflowing_sub(weight.0);
        self.left = left;
        if is_sample {
            self.left = left.wrapping_add(UNIT / 2 + self.below(UNIT));
        }
        is_sample
    }

    /// The way to the next mark from a random point, so that the rate is true from the first visit
    /// on. Its density is level up to the shortest gap, and then falls evenly to the longest.
    fn way_from_anywhere(&mut self) -> usize {
        match self.below(UNIT) {
            short if short < UNIT / 2 => short,
            _ => UNIT / 2 + self.below(UNIT).min(self.below(UNIT)),
        }
    }

    fn below(&mut self, limit: usize) -> usize {
        // The state stays odd, so never 0.
        self.random = self.random.wrapping_add(2);
        mix(self.random) % limit
    }
}

/// Spreads each bit of `value` over all, with the constants of `SplitMix64`.
#[expect(clippy::cast_possible_truncation, reason = "any of the bits will do")]
pub(super) fn mix(value: usize) -> usize {
    let mut bits = (value as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    for (shift, factor) in [(30, 0xBF58_476D_1CE4_E5B9), (27, 0x94D0_49BB_1331_11EB)] {
        bits = (bits ^ (bits >> shift)).wrapping_mul(factor);
    }
    (bits ^ (bits >> 31)) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_visit_from_the_first_has_its_own_rate() {
        const PERIODS: [u32; 12] = [2, 10, 3, 2, 100, 7, 2, 2, 50, 3, 10, 4];
        const THREADS: usize = 400_000;
        let mut runs = [0_u32; PERIODS.len()];
        for seed in 0..THREADS {
            let mut budget = Budget::default();
            for (runs, period) in runs.iter_mut().zip(PERIODS) {
                *runs += u32::from(budget.draw(Weight::of(Some(period)), || seed));
            }
        }
        for (runs, period) in runs.into_iter().zip(PERIODS) {
            let scaled = (runs * period) as usize;
            assert!(
                scaled.abs_diff(THREADS) < THREADS / 20,
                "{runs} at 1/{period}"
            );
        }
    }
}
