//! All that only the macros' expansions use. Not public API.

mod arguments;
mod body;
pub(crate) mod buffer;
mod count;
#[cfg(tagassert_cover)]
pub mod cover;
pub(crate) mod label;
mod module;
pub(crate) mod operands;
mod reaction;
mod report;
pub(crate) mod running;
pub mod schedule;
pub mod search;
#[cfg(feature = "std")]
pub(crate) mod stderr;
mod watch;

pub use tagassert_macros::{check, contract, gate, inspect};

pub use self::body::{Branch, Held, Output};
pub use self::count::Count;
pub use self::module::{Pick, module_state};
pub use self::operands::{Verbatim, refute};
pub use self::reaction::{
    Abort, PANIC, Panic, Pending, Warn, fail_or_in_const_use_tag_const_assert,
};
pub use self::running::Running;
pub use self::search::NoMethod;
pub use self::watch::watch;
use crate::{Tag, When};

/// Other crates cannot write a [`Tag`] literal.
#[must_use]
pub const fn tag(name: &'static str, doc: &'static str, active: bool, when: When) -> Tag {
    Tag {
        name,
        doc,
        active,
        when,
    }
}
