//! Reading and rebuilding users' code.

mod edition;
pub(crate) mod function;
pub(crate) mod grouping;
pub(crate) mod implementation;
pub(crate) mod location;
pub(crate) mod text;
pub(crate) mod types;
