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
    (0..)
        .zip(OUTCOMES)
        .find_map(|(outcome, it)| (it == state).then_some(outcome))
        .unwrap_or_default()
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

/// The target that `text` leads to from the target `from`.
fn walk(automaton: &[u8], from: usize, text: &str) -> usize {
    text.bytes().fold(from, |at, byte| {
        if at < HEADER {
            return at;
        }
        let (edges, _) = automaton[at + 1..].as_chunks::<4>();
        (edges.iter())
            .find(|[low, high, ..]| (low..=high).contains(&&byte))
            .map_or(at, |&[_, _, high, low]| {
                u16::from_be_bytes([high, low]).into()
            })
    })
}
