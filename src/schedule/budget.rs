//! Samples any number of checks, each at its own rate, with a single counter.
//!
//! Think of a line with marks at random gaps, one [`UNIT`] apart on average. A visit at `@1/N`
//! moves along the line by `UNIT / N`, and its check runs if it passes a mark. The *budget* is the
//! distance to the next mark.

/// The mean gap. Each gap is between 0.5 and 1.5 times this, so a visit passes at most one mark.
const UNIT: usize = 1 << (usize::BITS - 2);

/// The amount that one visit subtracts from the budget.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Weight(pub(super) usize);

impl Weight {
    pub(super) const ASLEEP: Self = Self(0);
    /// This exceeds any budget, so the check runs on every visit.
    pub(super) const ALWAYS: Self = Self(usize::MAX);

    /// Weights from this one up to, but excluding, [`Self::ALWAYS`] mean "undecided".
    pub(super) const LEAST_UNDECIDED: usize = usize::MAX - usize::MAX / 256;

    /// Returns the weight that means "undecided". It differs for each `generation` of the rules, so
    /// that a decision made before a switch cannot be stored after it.
    pub(super) const fn undecided(generation: usize) -> Self {
        Self(Self::LEAST_UNDECIDED + generation % (Self::ALWAYS.0 - Self::LEAST_UNDECIDED))
    }

    /// Returns the weight of a check that runs once in `period` visits, or never for `None`. On a
    /// 32-bit target, rounding changes a rate by over 1% only if it is below one in ten million.
    pub(super) fn of(period: Option<u32>) -> Self {
        match period {
            None => Self::ASLEEP,
            Some(1) => Self::ALWAYS,
            Some(period) => Self(UNIT / period as usize),
        }
    }
}

/// The state of the sampler. It is all zeroes until its first draw.
#[derive(Clone, Copy, Default)]
pub(super) struct Budget {
    /// The distance to the next mark.
    pub(super) left: usize,
    /// The state of the random number generator.
    pub(super) random: usize,
}

impl Budget {
    /// Subtracts `weight`, and returns whether this visit of a sampled check runs.
    #[inline]
    pub(super) fn draw(&mut self, weight: Weight, seed: impl FnOnce() -> usize) -> bool {
        if self.random == 0 {
            self.random = mix(seed()) | 1;
            self.left = self.initial_distance();
        }
        let (left, is_sample) = self.left.overflowing_sub(weight.0);
        self.left = left;
        if is_sample {
            self.left = left.wrapping_add(UNIT / 2 + self.below(UNIT));
        }
        is_sample
    }

    /// Returns the distance from a random point to the next mark, so that the rate is correct from
    /// the first visit. Its density is constant up to the shortest gap, and then falls linearly to
    /// zero at the longest.
    fn initial_distance(&mut self) -> usize {
        match self.below(UNIT) {
            short if short < UNIT / 2 => short,
            _ => UNIT / 2 + self.below(UNIT).min(self.below(UNIT)),
        }
    }

    /// Returns a random number below `limit`.
    fn below(&mut self, limit: usize) -> usize {
        // The state stays odd, so it is never 0.
        self.random = self.random.wrapping_add(2);
        mix(self.random) % limit
    }
}

/// Hashes `value`, with the constants of `SplitMix64`.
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
