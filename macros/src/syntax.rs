//! Helpers that parse and rebuild users' code without changing its meaning or its spans.

mod edition;
pub(crate) mod function;
pub(crate) mod grouping;
pub(crate) mod implementation;
pub(crate) mod location;
pub(crate) mod text;
pub(crate) mod types;
