//! The code that the build script, the macros and the command of
//! [tagassert](https://docs.rs/tagassert) share. Nothing here is public API: any release may change
//! it.

#![doc(hidden)]
#![allow(
    clippy::must_use_candidate,
    reason = "the only callers are our own packages"
)]

pub mod cover;
pub mod files;
pub mod form;
pub mod graph;
pub mod markdown;
pub mod module_tree;
pub mod name;
pub mod suggest;
pub mod syntax;
pub mod table;
#[cfg(feature = "_try")]
pub mod trial;
pub mod wire;

pub use tagassert_rules::{self as rules, Mode, automaton, when};

/// The configuration file, beside `Cargo.toml`.
pub const CONFIG_FILE: &str = "assertions.toml";

/// The variable that is set during `cargo tagassert try`.
pub const TRY_VAR: &str = "TAGASSERT_TRY";

/// The variable that holds rules.
pub const RULES_VAR: &str = "ASSERT_TAGS";
