//! Reading Rust code as tokens.

pub(crate) mod call;
pub(crate) mod cause;
pub(crate) mod clause;
pub(crate) mod debug_cfg;
pub(crate) mod walk;
pub(crate) mod written;
