//! Reading Rust code as tokens.

pub(crate) mod clause;
pub(crate) mod debug_state;
pub(crate) mod walk;
