//! The build script half of [tagassert](https://docs.rs/tagassert). This is a whole `build.rs`:
//!
//! ```no_run
//! fn main() {
//!     tagassert_build::configure();
//! }
//! ```
//!
//! It reads `assertions.toml` and the `ASSERT_TAGS` variable, and passes
//! `--cfg assert_tag="NAME"` to rustc for each tag that is on. [`Builder`] does the same from
//! code. Either way, the only file written is in `OUT_DIR`.
//!
//! Both tell Cargo to rerun the script when their input changes. That ends Cargo's default of
//! rerunning it after any change in the package, so a script that reads other files must print
//! its own `cargo:rerun-if-changed` for them.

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

/// Reads `assertions.toml` and `ASSERT_TAGS`, and tells Cargo which tags are on.
///
/// On bad input it prints the cause and the fix, and exits with status 1.
pub fn configure() {
    Builder::new().file(tagassert_core::CONFIG_FILE).configure();
}
