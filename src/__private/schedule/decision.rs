//! The rules that say what is awake. They are fixed once for the process.
//!
//! No thread ever waits for another, which it may have interrupted. A site that meets a call of
//! `wake` half done wins, and the call is too late. Threads that race to read the variable all
//! store the same bytes.

#[cfg(feature = "std")]
mod variable;

use core::str;
use core::sync::atomic::{AtomicU8, AtomicUsize, Ordering};

use super::rule::{self, MAX_LEN, Name, Rule};

/// States of [`Rules`]; any other is the length of the text.
const OPEN: usize = usize::MAX;
const BEING_WRITTEN: usize = usize::MAX - 1;

static FROM_CODE: Rules = Rules::new();

struct Rules {
    state: AtomicUsize,
    bytes: [AtomicU8; MAX_LEN],
}

/// Fixes the rules, unless it is too late. `rules` must fit.
pub(crate) fn decide(rules: &str) -> bool {
    let is_in_time =
        FROM_CODE.advance(OPEN, BEING_WRITTEN) && FROM_CODE.publish(BEING_WRITTEN, rules);
    #[cfg(feature = "std")]
    if is_in_time {
        variable::warn_of_rates("`wake`", rules);
        variable::rules();
    }
    is_in_time
}

/// One visit in how many `name` runs; `None` if it stays asleep. This fixes the rules.
pub(super) fn period(name: Name) -> Option<u32> {
    // A call of `wake` only moves forward, so the state is a length after these.
    let _ = FROM_CODE.advance(OPEN, 0) || FROM_CODE.advance(BEING_WRITTEN, 0);
    let winner = FROM_CODE.last_match(name);
    #[cfg(feature = "std")]
    let winner = variable::rules().last_match(name).or(winner);
    winner?.0
}

/// The period of the rule that has won.
struct Winner(Option<u32>);

impl Rules {
    const fn new() -> Self {
        Self {
            state: AtomicUsize::new(OPEN),
            bytes: [const { AtomicU8::new(0) }; _],
        }
    }

    /// Returns whether the state was `from`.
    fn advance(&self, from: usize, to: usize) -> bool {
        cfg_if::cfg_if! {
            if #[cfg(target_has_atomic = "ptr")] {
                self.state.compare_exchange(from, to, Ordering::AcqRel, Ordering::Acquire).is_ok()
            } else {
                // Such a program has to call `wake` before it enables interrupts.
                let is_from = self.state.load(Ordering::Acquire) == from;
                if is_from {
                    self.state.store(to, Ordering::Release);
                }
                is_from
            }
        }
    }

    fn publish(&self, from: usize, text: &str) -> bool {
        for (at, &byte) in text.as_bytes().iter().enumerate() {
            self.bytes[at].store(byte, Ordering::Relaxed);
        }
        self.advance(from, text.len())
    }

    /// A wrong rule has been reported, and is passed over.
    fn last_match(&self, name: Name) -> Option<Winner> {
        let len = self.state.load(Ordering::Acquire);
        let mut bytes = [0; MAX_LEN];
        for (at, byte) in bytes.iter_mut().enumerate() {
            *byte = self.bytes[at].load(Ordering::Relaxed);
        }
        let mut winner = None;
        for text in rule::split(str::from_utf8(bytes.get(..len)?).ok()?) {
            if let Ok(rule) = Rule::parse(text)
                && rule.matches(name)
            {
                winner = Some(Winner(rule.period));
            }
        }
        winner
    }
}
