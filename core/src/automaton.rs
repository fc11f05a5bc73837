//! The table that gives each module its state, where the rules pick some modules and not others.
//!
//! It is [`HEADER`] bytes of padding, then states. A state is the outcome for a path that ends
//! there, then edges of four bytes: the lowest and the highest byte that take the edge, and a
//! big-endian target. The last edge takes every byte. A target below [`HEADER`] is the outcome,
//! whatever follows; any other is the offset of a state. The first state is where the package's
//! name ends.

use crate::mode::Mode;

/// The state of a module for each outcome: off, or on in a mode.
pub const OUTCOMES: [Option<Mode>; 4] =
    [None, Some(Mode::Warn), Some(Mode::Panic), Some(Mode::Abort)];

/// The offset of the first state.
pub const HEADER: usize = OUTCOMES.len();

/// The outcome that stands for `state`.
pub fn outcome(state: Option<Mode>) -> u8 {
    match state {
        None => 0,
        Some(Mode::Warn) => 1,
        Some(Mode::Panic) => 2,
        Some(Mode::Abort) => 3,
    }
}

/// The state of the module at `path`, which is what follows the package's name: `::btree::node`.
pub fn state(automaton: &[u8], path: &str) -> Option<Mode> {
    let end = walk(automaton, HEADER, path);
    OUTCOMES[if end < HEADER {
        end
    } else {
        automaton[end].into()
    }]
}

/// Whether the module at `path` is off, and every module below it.
pub fn is_all_off(automaton: &[u8], path: &str) -> bool {
    let below = walk(automaton, walk(automaton, HEADER, path), "::");
    OUTCOMES.get(below) == Some(&None) && state(automaton, path).is_none()
}

/// The target that `text` leads to from the target `at`.
fn walk(automaton: &[u8], mut at: usize, text: &str) -> usize {
    for byte in text.as_bytes() {
        if at < HEADER {
            break;
        }
        let mut edges = &automaton[at + 1..];
        while let [low, high, upper, lower, rest @ ..] = edges {
            if low <= byte && byte <= high {
                at = usize::from(*upper) << 8 | usize::from(*lower);
                break;
            }
            edges = rest;
        }
    }
    at
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outcome_is_a_position_in_the_list() {
        for state in OUTCOMES {
            assert_eq!(OUTCOMES[usize::from(outcome(state))], state);
        }
    }
}
