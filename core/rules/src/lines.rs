//! The part of the [automaton](crate::automaton) that holds the rules for one line, `MODULE:LINE`.
//!
//! A macro knows its line no better than its module, because `line!()` is the line of the outermost
//! macro call. So the lines whose state differs from their module's are listed after the states,
//! and each check searches that list in a constant:
//!
//! ```text
//! if const { line_state(module_path!(), line!(), b"...") != 0 } { the check }
//! ```
//!
//! The automaton's header holds the offset of the list, or 0 if there is none. An entry is the line
//! in four bytes, its outcome, the length of its module's path in two bytes, and that path without
//! the package's name. Numbers are big-endian.
//!
//! `the_last_rule_for_a_line_or_its_module_wins` in `builder/src/resolve/tests.rs` guards this.

use crate::automaton::module_state;

/// The size of an entry without its module's path.
const FIXED: usize = 7;

/// Returns the offset of the list of lines in `automaton`, if it has one.
pub const fn start(automaton: &[u8]) -> Option<usize> {
    match *automaton {
        [a, b, c, d, ..] if a | b | c | d != 0 => Some(u32::from_be_bytes([a, b, c, d]) as usize),
        _ => None,
    }
}

/// Returns the outcome for a check with this `module_path!()` and `line!()`. Like
/// [`walk`](crate::automaton::walk), the loop avoids function calls.
#[must_use]
pub const fn line_state(path: &str, line: u32, automaton: &[u8]) -> u8 {
    let Some(mut at) = start(automaton) else {
        return module_state(path, automaton);
    };
    let [a, b, c, d] = line.to_be_bytes();
    let end = automaton.len();
    while at < end {
        let length = (automaton[at + 5] as usize) << 8 | automaton[at + 6] as usize;
        if automaton[at + 3] == d
            && automaton[at + 2] == c
            && automaton[at + 1] == b
            && automaton[at] == a
            && is_module(path, automaton.split_at(at + FIXED).1.split_at(length).0)
        {
            return automaton[at + 4];
        }
        at += FIXED + length;
    }
    module_state(path, automaton)
}

/// Whether `path` is `module`, apart from the crate's name and any `r#`.
const fn is_module(path: &str, mut module: &[u8]) -> bool {
    let mut rest = path.as_bytes();
    while let [byte, tail @ ..] = rest
        && *byte != b':'
    {
        rest = tail;
    }
    while let [b'r', b'#', byte, tail @ ..] | [byte, tail @ ..] = rest
        && let [expected, after @ ..] = module
        && *byte == *expected
    {
        (rest, module) = (tail, after);
    }
    rest.is_empty() && module.is_empty()
}
