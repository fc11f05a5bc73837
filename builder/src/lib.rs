//! The build script support for [tagassert](https://docs.rs/tagassert). It decides which checks are
//! enabled in each build. Most packages need only this `build.rs`:
//!
//! ```no_run
//! fn main() {
//!     tagassert_build::configure();
//! }
//! ```
//!
//! [`configure`] reads `assertions.toml` and the `ASSERT_TAGS` environment variable, and passes
//! `--cfg assert_tag="NAME"` to rustc for each enabled tag. To declare tags or rules in code, or to
//! read another file, use [`Builder`] instead. Both write only to `OUT_DIR`.
//!
//! Both also tell Cargo to rerun the script when their input changes. Cargo then no longer reruns
//! it after every change in the package. If your script reads other files, it must print
//! `cargo:rerun-if-changed` for them.

#![allow(
    clippy::needless_doctest_main,
    reason = "the examples are whole build scripts"
)]

#[doc(hidden)]
pub mod __private;
mod automaton;
mod builder;
mod cargo;
mod config;
mod creation;
mod error;
mod flags;
mod manifest;
mod neighbours;
mod origin;
mod package;
mod paths;
mod pattern;
mod plan;
mod resolve;
mod rule;
mod typos;
mod watch;

pub use crate::builder::Builder;
pub use crate::error::Error;

/// Reads `assertions.toml` and `ASSERT_TAGS`, and tells Cargo which tags are enabled.
///
/// If the configuration is invalid, this prints an error and exits the process with status 1.
pub fn configure() {
    Builder::new().file(tagassert_core::CONFIG_FILE).configure();
}
