//! Chooses which checks to keep within a budget. Times are in nanoseconds.
//!
//! A few checks cause nearly all of the cost. So keeping the cheapest first keeps the most.

/// The time that one visit to a sampled check takes. It is a few instructions, but they also stop
/// the code around them from being inlined or vectorised.
const SAMPLING: u64 = 10;

/// A check is sampled only if one run takes at least this many times as long as the sampling.
const FAR_MORE: u64 = 10;

/// The values of `N` in `1/N` that we try. A check that runs more rarely is of little use.
const PERIODS: [u32; 6] = [10, 100, 1_000, 10_000, 100_000, 1_000_000];

/// What one rule can control: a tag, or the module checks on one line.
#[derive(Clone, Copy, Default)]
pub(super) struct Load {
    pub(super) time: u64,
    pub(super) runs: u64,
    pub(super) can_be_sampled: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Choice {
    Keep,
    /// Run it one time in this many.
    Sample(u32),
    Disable,
}

impl Load {
    pub(super) fn time_under(self, choice: Choice) -> u64 {
        match choice {
            Choice::Keep => self.time,
            Choice::Sample(period) => self.runs * SAMPLING + self.time / u64::from(period),
            Choice::Disable => 0,
        }
    }

    fn is_worth_sampling(self) -> bool {
        self.can_be_sampled && self.time >= self.runs * SAMPLING * FAR_MORE
    }
}

/// Returns a choice for each of `loads`, so that together they take no more than `budget`.
pub(super) fn choose(loads: &[Load], mut budget: u64) -> Vec<Choice> {
    let mut choices = vec![Choice::Disable; loads.len()];
    let mut order: Vec<_> = (0..loads.len()).collect();
    order.sort_by_key(|&index| loads[index].time);
    let mut to_sample = Vec::new();
    for index in order {
        if let Some(rest) = budget.checked_sub(loads[index].time) {
            choices[index] = Choice::Keep;
            budget = rest;
        } else if loads[index].is_worth_sampling() {
            to_sample.push(index);
        }
    }

    // Each gets an equal share of what is left. The busiest come first, so that the others inherit
    // the share of one that cannot fit.
    to_sample.sort_by_key(|&index| loads[index].runs);
    while let Some(index) = to_sample.pop() {
        let share = budget / (to_sample.len() as u64 + 1);
        let mut options = PERIODS.into_iter().map(Choice::Sample);
        if let Some(choice) = options.find(|&choice| loads[index].time_under(choice) <= share) {
            choices[index] = choice;
            budget -= loads[index].time_under(choice);
        }
    }
    choices
}

#[cfg(test)]
mod tests {
    use super::Choice::{Disable, Keep, Sample};
    use super::*;

    fn stateless(time: u64, runs: u64) -> Load {
        Load {
            time,
            runs,
            can_be_sampled: true,
        }
    }

    fn cheap(time: u64) -> Load {
        stateless(time, time)
    }

    #[test]
    fn the_cheapest_are_kept_and_only_expensive_stateless_ones_are_sampled() {
        let stateful = Load {
            can_be_sampled: false,
            ..stateless(300_000, 10)
        };
        for (budget, loads, expected) in [
            (0, vec![cheap(0), cheap(1)], vec![Keep, Disable]),
            (10, vec![cheap(6), cheap(4)], vec![Keep, Keep]),
            (
                10,
                vec![cheap(9), cheap(3), cheap(5), cheap(3)],
                vec![Disable, Keep, Disable, Keep],
            ),
            (
                1_000,
                vec![stateless(300_000, 10), cheap(500)],
                vec![Sample(1_000), Keep],
            ),
            (
                1_000,
                vec![stateless(300_000, 10), cheap(700)],
                vec![Sample(10_000), Keep],
            ),
            (1_000, vec![stateful], vec![Disable]),
            // One run costs nine times as much as the sampling, and then ten times.
            (500, vec![stateless(900, 10)], vec![Disable]),
            (500, vec![stateless(1_000, 10)], vec![Sample(10)]),
            // The sampling alone would take more than the budget.
            (1_000, vec![stateless(1_000_000, 200)], vec![Disable]),
            (
                1_000,
                vec![stateless(9_000, 1), stateless(9_000, 1)],
                vec![Sample(100), Sample(100)],
            ),
            (
                1_000,
                vec![stateless(9_000, 1), stateless(1_000_000, 200)],
                vec![Sample(10), Disable],
            ),
        ] {
            let choices = choose(&loads, budget);
            let times = loads
                .iter()
                .zip(&choices)
                .map(|(load, &choice)| load.time_under(choice));
            assert!(times.sum::<u64>() <= budget);
            assert_eq!(choices, expected, "{budget}");
        }
    }
}
