//! All that the macros' expansions name. Not public API.

pub use tagassert_macros::{inspect, site, split};

pub use crate::count::Count;
pub use crate::module::module_state;
pub use crate::operands::{Verbatim, fail_comparing, fail_rendered, render};
pub use crate::reaction::{Abort, ByModule, Panic, Warn, fail};
pub use crate::scalar::place;
pub use crate::tag::tag;
