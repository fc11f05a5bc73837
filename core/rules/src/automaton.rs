//! The table that gives each module its state, where the rules pick some modules and not others.
//!
//! `ASSERT_TAGS=pkg::db` must switch `tag_assert!(_, ...)` on in `pkg::db::index`, and leave no code
//! elsewhere. The plain way, a cfg for each module, fails twice: a build script cannot list the modules
//! that macros make, and a procedural macro is not told which module it is in. Only `module_path!()`
//! knows, and rustc expands that after us. So the build script compiles the rules to an automaton
//! (`builder/src/automaton.rs`), and each site walks it in a constant:
//!
//! ```text
//! if const { module_state(module_path!(), b"...") != 0 } { the check }
//! ```
//!
//! The table is [`HEADER`] bytes of padding, then states. A state is the outcome for a path that ends
//! there, then edges of four bytes: the lowest and the highest byte that take the edge, and a
//! big-endian target. The last edge takes every byte. A target below [`HEADER`] is the outcome,
//! whatever follows; any other is the offset of a state. The first state is where the package's
//! name ends. Bytes that no path can have go wherever is cheapest. For `pkg::a`, with 0 for off and 2
//! for `panic`:
//!
//! ```text
//! offset  after    ending  edges
//!      4  pkg      0       any => 9
//!      9  pkg:     0       any => 14
//!     14  pkg::    0       'a' => 23, any => 0
//!     23  pkg::a   2       ':' => 2, any => 0
//! ```
//!
//! `builder/src/resolve/tests.rs` compares the walk with the rules, for random rules and paths.

use crate::Mode;

/// The state of a module for each outcome: off, or on in a mode.
pub const OUTCOMES: [Option<Mode>; 4] =
    [None, Some(Mode::Warn), Some(Mode::Panic), Some(Mode::Abort)];

/// The offset of the first state.
pub const HEADER: usize = OUTCOMES.len();

/// The position of `state` in [`OUTCOMES`].
pub fn outcome(state: Option<Mode>) -> u8 {
    state.map_or(0, |mode| mode as u8 + 1)
}

/// The outcome for the module with this `module_path!()`.
#[must_use]
pub const fn module_state(path: &str, automaton: &[u8]) -> u8 {
    match walk(path, automaton) {
        #[expect(clippy::cast_possible_truncation, reason = "it is below `HEADER`")]
        outcome @ ..HEADER => outcome as u8,
        state => automaton[state],
    }
}

/// The target that `path` leads to. The compiler interprets this once for each site, so it avoids
/// calls, which are slow there.
pub const fn walk(path: &str, automaton: &[u8]) -> usize {
    // The automaton starts after the package's name, for which any target's name stands.
    let mut rest = path.as_bytes();
    // Steps of two cannot miss a `::`.
    while let [_, second, tail @ ..] = rest
        && *second != b':'
    {
        rest = tail;
    }
    if let [last, tail @ ..] = rest
        && *last != b':'
    {
        rest = tail;
    }
    let mut target = HEADER;
    while target >= HEADER
        && let [b'r', b'#', byte, tail @ ..] | [byte, tail @ ..] = rest
    {
        let mut edge = target + 1;
        while *byte < automaton[edge] || *byte > automaton[edge + 1] {
            edge += 4;
        }
        target = (automaton[edge + 2] as usize) << 8 | automaton[edge + 3] as usize;
        rest = tail;
    }
    target
}
