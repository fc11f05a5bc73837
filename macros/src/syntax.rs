//! The little of Rust's grammar that the macros need.

pub(crate) mod function;
pub(crate) mod grouping;

pub(crate) mod signature;
pub(crate) mod text;
