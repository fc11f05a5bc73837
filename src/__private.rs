//! The items that macro expansions refer to. They are not part of the public API.

pub use tagassert_macros::{check, contract, gate, inspect};
#[cfg(feature = "_try")]
pub use tagassert_macros::{debug_assert, debug_assert_eq, debug_assert_matches, debug_assert_ne};
pub use tagassert_rules::automaton::module_state;
pub use tagassert_rules::lines::line_state;

pub use crate::contracts::body::{Branch, Held, Output};
pub use crate::contracts::loan::Offer;
pub use crate::contracts::self_in_result::{
    ErrSide, Finds, FindsNothing, Lookup, NoMethod, OkSide, SomeMethod,
};
#[cfg(tagassert_cover)]
pub use crate::cover::Counter;
pub use crate::macros::in_const_code;
pub use crate::operands::slot::{Slot, TakeOther, TakeScalar, record_scalars};
pub use crate::operands::watch::watch;
pub use crate::operands::{Verbatim, record};
pub use crate::recursion::Running;
pub use crate::report::count::Count;
pub use crate::report::pick::Pick;
pub use crate::report::reaction::{Abort, PANIC, Panic, Pending, UnlessPanicking, Warn, fail};
#[cfg(all(feature = "std", any(feature = "_try", tagassert_beside_try)))]
pub use crate::schedule::other_copy;
pub use crate::schedule::site::{Expression, Schedule};
pub use crate::schedule::strict::Strict;
pub use crate::schedule::trigger::{Name, Trigger};
pub use crate::schedule::visit::Admission;
pub use crate::tag::tag;
