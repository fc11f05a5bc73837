//! Reads Rust code as tokens, for `migrate` and for the other commands that search the source.
//!
//! [`clause`] splits tokens into items and statements, and [`walk`] visits each of those with its
//! context. The other modules recognise particular constructs.

pub(crate) mod call;
pub(crate) mod cause;
pub(crate) mod clause;
pub(crate) mod debug_cfg;
pub(crate) mod walk;
pub(crate) mod writes;
