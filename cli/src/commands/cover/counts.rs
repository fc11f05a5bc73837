//! The counts of a check, and the time that we take it to have cost.

use std::ops::AddAssign;

use tagassert_core::rules::counts::{
    COUNTING, FAILURES, NANOSECONDS, OVERHEAD, RUNS, SHARDS, Shard, TIMED, TRUTHS, WAITED, WAITS,
};

/// The fewest nanoseconds per run that the clock can resolve. A check of two instructions can read
/// as half of this, because the clock waits for its operands.
const RESOLUTION: u64 = 30;

/// The fewest nanoseconds in all that say more about a check than about a cold cache.
const LEAST_TOTAL: u64 = 20_000;

/// The nanoseconds that we assume for each run of a check that is too fast to time.
pub(super) const ESTIMATE: u64 = 1;

/// The nanoseconds that we assume for each run of a check that has an `.await`, and so is not
/// timed.
const UNTIMED_RUN: u64 = 1_000;

#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub(super) runs: u64,
    pub(super) failures: u64,
    /// How often the condition of a `tag_sometimes!` was true.
    pub(super) truths: u64,
    /// What the clock has read, in nanoseconds on the CPU.
    pub(super) running: u64,
    /// The nanoseconds off the CPU, if the check itself waits.
    pub(super) waiting: u64,
    pub(super) timed_runs: u64,
    /// The nanoseconds that were spent on counting and timing the check.
    pub(super) overhead: u64,
    /// Whether there were more runs than these, which a process could not record.
    pub(super) is_incomplete: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Time {
    pub(super) nanoseconds: u64,
    /// Whether some of it is an estimate from the number of runs.
    pub(super) is_estimate: bool,
}

impl Counts {
    /// Reads the key and the counts from the file of one check.
    pub(super) fn read(file: &[u8]) -> Option<(String, Self)> {
        const SHARD_SIZE: usize = size_of::<Shard<i64>>();

        let (shards, key) = file.split_at_checked(SHARDS * SHARD_SIZE)?;
        let sum = |word: usize| -> u64 {
            let words = shards
                .chunks(SHARD_SIZE)
                .map(|shard| shard.as_chunks().0[word]);
            let sum = words.map(i64::from_ne_bytes).fold(0, i64::saturating_add);
            sum.try_into().unwrap_or_default()
        };
        // A check that sleeps or reads a disk does so in most of its runs. Other waits are pauses.
        let waits = sum(WAITS) > sum(TIMED) / 2;
        let counts = Self {
            runs: sum(RUNS),
            failures: sum(FAILURES),
            truths: sum(TRUTHS),
            running: sum(NANOSECONDS),
            waiting: if waits { sum(WAITED) } else { 0 },
            timed_runs: sum(TIMED),
            overhead: sum(OVERHEAD) + sum(RUNS).saturating_mul(sum(COUNTING)) / 1_000,
            is_incomplete: false,
        };
        Some((String::from_utf8_lossy(key).into_owned(), counts))
    }

    /// Returns the measured time if the clock can resolve the check, and otherwise an estimate.
    pub(super) fn time(&self) -> Time {
        let measured = self.running.saturating_add(self.waiting);
        let is_estimate = measured < self.runs.saturating_mul(RESOLUTION).max(LEAST_TOTAL);
        Time {
            nanoseconds: if is_estimate {
                self.runs * ESTIMATE
            } else {
                measured
            },
            is_estimate: is_estimate && self.runs > 0,
        }
    }

    /// Returns the nanoseconds that the check has taken on the CPU, to set against a budget.
    pub(super) fn cpu_time(&self) -> u64 {
        if self.timed_runs == 0 {
            return self.runs * UNTIMED_RUN;
        }
        let time = Self {
            waiting: 0,
            ..*self
        }
        .time();
        if time.is_estimate && self.running >= LEAST_TOTAL {
            // The clock's error cannot explain more than this much of its reading.
            let error = self.runs * RESOLUTION / 2;
            return time.nanoseconds.max(self.running.saturating_sub(error));
        }
        time.nanoseconds
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.runs = self.runs.saturating_add(other.runs);
        self.failures = self.failures.saturating_add(other.failures);
        self.truths = self.truths.saturating_add(other.truths);
        self.running = self.running.saturating_add(other.running);
        self.waiting = self.waiting.saturating_add(other.waiting);
        self.timed_runs = self.timed_runs.saturating_add(other.timed_runs);
        self.overhead = self.overhead.saturating_add(other.overhead);
        self.is_incomplete = self.is_incomplete || other.is_incomplete;
    }
}

impl AddAssign for Time {
    fn add_assign(&mut self, other: Self) {
        self.nanoseconds = self.nanoseconds.saturating_add(other.nanoseconds);
        self.is_estimate = self.is_estimate || other.is_estimate;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads a file whose first and last shards both have these words.
    fn read(words: &[(usize, i64)]) -> Counts {
        let mut shards: [Shard<i64>; SHARDS] = Default::default();
        for &(word, value) in words {
            shards[0][word] = value;
            shards[SHARDS - 1][word] = value;
        }
        let bytes: Vec<_> = shards
            .as_flattened()
            .iter()
            .flat_map(|word| word.to_ne_bytes())
            .collect();
        Counts::read(&bytes).unwrap().1
    }

    #[test]
    fn a_time_is_measured_only_if_the_clock_resolves_it() {
        for (runs, running, nanoseconds, is_estimate) in [
            (0, 0, 0, false),
            (1, 3_000, 2, true),
            (1, 50_000, 100_000, false),
            (1_000_000, 14_000_000, 2_000_000, true),
            (1_000_000, -5, 2_000_000, true),
            (1_000_000, 40_000_000, 80_000_000, false),
        ] {
            let time = read(&[(RUNS, runs), (NANOSECONDS, running)]).time();
            assert_eq!(
                time,
                Time {
                    nanoseconds,
                    is_estimate
                },
                "{runs} {running}"
            );
        }
    }

    #[test]
    fn a_budget_overestimates_a_check_that_the_clock_barely_misses() {
        for (runs, running, expected) in [
            (1, 3_000, 2),
            (1_000, 14_000, 2_000),
            (1_000, 25_000, 20_000),
            (1_000, 40_000, 80_000),
        ] {
            let counts = read(&[(RUNS, runs), (TIMED, 1), (NANOSECONDS, running)]);
            assert_eq!(counts.cpu_time(), expected, "{running}");
        }
    }

    #[test]
    fn counting_is_overhead() {
        // Each word is in two shards.
        assert_eq!(
            read(&[(RUNS, 50), (COUNTING, 3_000), (OVERHEAD, 7)]).overhead,
            600 + 14
        );
    }

    #[test]
    fn a_wait_counts_only_if_most_runs_have_one() {
        for (waits, nanoseconds) in [(1, 20), (5, 20), (6, 8_000_000)] {
            let counts = read(&[(RUNS, 10), (TIMED, 10), (WAITS, waits), (WAITED, 4_000_000)]);
            assert_eq!(counts.time().nanoseconds, nanoseconds);
        }
    }
}
