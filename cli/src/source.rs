//! Finds a package's Rust source, and reads it as tokens.
//!
//! [`files`] finds the files, [`clause`] splits their tokens into items and statements, and
//! [`walk`] visits each of those with its context. The other modules recognise particular
//! constructs.

pub(crate) mod call;
pub(crate) mod cause;
pub(crate) mod check_counts;
pub(crate) mod clause;
pub(crate) mod debug_cfg;
mod debug_only;
pub(crate) mod expansions;
pub(crate) mod files;
pub(crate) mod forwarding;
pub(crate) mod mapping;
pub(crate) mod module_path;
pub(crate) mod place;
pub(crate) mod read;
pub(crate) mod sites;
pub(crate) mod walk;
pub(crate) mod writes;
