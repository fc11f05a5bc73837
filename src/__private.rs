//! All that only the macros' expansions use. Not public API.

mod arguments;
mod buffer;
mod count;
pub(crate) mod label;
mod module;
mod operands;
mod reaction;
mod report;
mod scalar;

pub use tagassert_macros::{check, gate, inspect};

pub use self::count::Count;
pub use self::module::{Pick, module_state};
pub use self::operands::{Verbatim, fail_comparing, fail_rendered, render};
pub use self::reaction::{Abort, Panic, Warn, fail};
pub use self::scalar::place;
use crate::Tag;

/// Other crates cannot write a [`Tag`] literal.
#[must_use]
pub const fn tag(name: &'static str, doc: &'static str, active: bool) -> Tag {
    Tag { name, doc, active }
}
