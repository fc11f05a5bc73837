//! Decides from the source whether a check can be controlled, for `try` and `migrate`.

pub(crate) mod checks;
pub(crate) mod debug_state;
pub(crate) mod definitions;
pub(crate) mod guard;
pub(crate) mod mapped_macros;
pub(crate) mod mention;
pub(crate) mod prelude_globs;
mod receivers;
pub(crate) mod survey;
pub(crate) mod verdict;
