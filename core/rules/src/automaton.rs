//! The table that gives each module its state, when the rules enable some modules but not others.
//!
//! `ASSERT_TAGS=pkg::db` must enable `tag_assert!(_, ...)` in `pkg::db::index`, and leave no code
//! elsewhere. The obvious solution, a cfg for each module, fails for two reasons: a build script
//! cannot list the modules that macros make, and a procedural macro is not told which module it is
//! in. Only `module_path!()` knows, and rustc expands that after our macros. So the build script
//! compiles the rules to an automaton (`builder/src/automaton.rs`), and each check walks it in a
//! constant:
//!
//! ```text
//! if const { module_state(module_path!(), b"...") != 0 } { the check }
//! ```
//!
//! The table is a header for [`crate::lines`], then states. A state is the outcome for a path that
//! ends there, then edges of four bytes: the lowest and the highest byte that take the edge, and a
//! big-endian target. The last edge takes every byte. A target below [`HEADER`] is the outcome,
//! whatever follows; any other is the offset of a state. The first state is where the package's
//! name ends. A byte that cannot occur in a path takes whichever edge keeps the table smallest. For
//! `pkg::a`, with 0 for disabled and 2 for `panic`:
//!
//! ```text
//! offset  after    ending  edges
//!      4  pkg      0       any => 9
//!      9  pkg:     0       any => 14
//!     14  pkg::    0       'a' => 23, any => 0
//!     23  pkg::a   2       ':' => 2, any => 0
//! ```
//!
//! `the_module_table_agrees_with_the_resolver` in `builder/src/resolve/tests.rs` compares the walk
//! with the rules, for random rules and paths.

use crate::Mode;

/// The state of a module for each outcome: disabled, or enabled with a mode.
pub const OUTCOMES: [Option<Mode>; 4] =
    [None, Some(Mode::Warn), Some(Mode::Panic), Some(Mode::Abort)];

/// The offset of the first state.
pub const HEADER: usize = OUTCOMES.len();

/// Returns the index of `state` in [`OUTCOMES`].
pub fn outcome(state: Option<Mode>) -> u8 {
    state.map_or(0, |mode| mode as u8 + 1)
}

/// Returns the outcome for the module with this `module_path!()`.
#[must_use]
pub const fn module_state(path: &str, automaton: &[u8]) -> u8 {
    match walk(path, automaton) {
        #[expect(clippy::cast_possible_truncation, reason = "it is below `HEADER`")]
        outcome @ ..HEADER => outcome as u8,
        state => automaton[state],
    }
}

/// Returns the target that `path` leads to. The compiler evaluates this once for each check, so it
/// avoids function calls, which are slow in const evaluation.
pub const fn walk(path: &str, automaton: &[u8]) -> usize {
    // Skip the crate's name, which differs between targets. The automaton starts after it.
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
