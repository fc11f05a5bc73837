//! What the compiler wrapper of `cargo tagassert try` and the replacement macros tell each other.
//!
//! The wrapper writes [`Instructions`] to a file before it calls rustc. Each replaced call then
//! looks up an [`Expansion`] with `option_env!`, so that the wrapper finds the call in rustc's
//! dependency file, as [`crate::cover`] describes.

use crate::wire::{self, Wire};

/// The variable with the path of the [`Instructions`]. It is set only if the crate has the shims.
pub const INSTRUCTIONS_VAR: &str = "TAGASSERT_TRY_INSTRUCTIONS";

/// The variable with the directory of the resolved table. `OUT_DIR` belongs to the user's build
/// script.
pub const TABLE_DIR_VAR: &str = "TAGASSERT_TRY_TABLE_DIR";

/// The start of each [`Expansion`].
const PREFIX: &str = "TAGASSERT_CALL ";

/// How to expand the calls in one crate.
#[derive(Default)]
pub struct Instructions {
    /// If this is `false`, there is no table, and every call keeps its standard meaning.
    pub is_instrumented: bool,
    /// Whether the edition is 2015 or 2018, where a message without arguments is not a format
    /// string.
    pub has_plain_messages: bool,
    /// Whether a failure's message repeats the text of the standard macro, because a test expects
    /// it.
    pub has_standard_text: bool,
    /// The calls that need special treatment. Every other call becomes an ordinary check.
    pub exceptions: Vec<(Position, Treatment)>,
}

/// The place just after the closing delimiter of a call.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The canonical path, or the name that rustc uses if there is no such file.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

/// What a call becomes if it cannot be an ordinary check.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Treatment {
    /// A `tag_const_assert!`.
    Const,
    /// A check that does not borrow its operands to show them.
    WithoutOperands,
    /// The standard macro.
    Standard,
}

/// A call that rustc has expanded.
pub struct Expansion {
    /// The file, as rustc names it.
    pub file: String,
    /// The line on which the call starts.
    pub line: usize,
    /// The index of the call in [`Instructions::exceptions`].
    pub exception: Option<usize>,
}

wire::structs! {
    Instructions { is_instrumented has_plain_messages has_standard_text exceptions }
    Position { file line column }
    Expansion { file line exception }
}

impl Wire for Treatment {
    fn write(&self, out: &mut String) {
        (*self as usize).write(out);
    }

    fn read(text: &mut &str) -> Option<Self> {
        let all = [Self::Const, Self::WithoutOperands, Self::Standard];
        all.get(usize::read(text)?).copied()
    }
}

impl Expansion {
    /// The start of the name to look up. The call's `module_path!()`, a space and its `line!()`
    /// follow it.
    pub fn key(&self) -> String {
        format!("{PREFIX}{}", self.encode())
    }

    /// The expansion and what follows it in a name that rustc has looked up, if the name is ours.
    pub fn from_key(key: &str) -> Option<(Self, &str, u32)> {
        let mut rest = key.strip_prefix(PREFIX)?;
        let expansion = Self::read(&mut rest)?;
        // An earlier release of the library gives no line, and has no rules for one.
        let (module, line) = rest.split_once(' ').unwrap_or((rest, "0"));
        Some((expansion, module, line.parse().ok()?))
    }
}
