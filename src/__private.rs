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
mod slot;
#[cfg(feature = "std")]
pub(crate) mod stderr;
mod watch;

pub use tagassert_macros::{check, contract, gate, inspect};

pub use self::body::{Branch, Held, Output};
pub use self::count::Count;
pub use self::module::{Pick, module_state};
pub use self::operands::{Verbatim, refute};
pub use self::reaction::{Abort, PANIC, Panic, Pending, UnlessPanicking, Warn, fail};
pub use self::running::Running;
pub use self::search::NoMethod;
pub use self::slot::{Slot, TakeOther, TakeScalar, refute_scalars};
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

/// A macro cannot know that it is in const code, so the advice has to be in rustc's own error.
pub mod in_const_code {
    /// Does nothing, and is not `const`. rustc quotes the next line.
    pub fn write_tag_const_assert() {} // In const code, write `tagassert::tag_const_assert!(_, ...)`, with any tags; or `core::debug_assert!`.

    /// Draws a warning for a check that is asleep for good, which only a constant may know.
    pub struct Check<const IS_ASLEEP: bool>;

    impl Check<false> {
        /// Nothing.
        pub const TAGASSERT_WARNING: () = ();
    }

    impl Check<true> {
        /// A warning.
        #[deprecated = "this check is in const code, which cannot be woken, so it never runs; build its tag without `@asleep`"]
        pub const TAGASSERT_WARNING: () = ();
    }
}
