//! Label each assertion with a tag. Choose the tags when you build. The rest is not in the
//! program.
//!
//! ```toml
//! # Cargo.toml
//! [dependencies]
//! tagassert = "0.1"
//!
//! [build-dependencies]
//! tagassert-build = "0.1"
//! ```
//!
//! ```no_run
//! // build.rs
//! fn main() {
//!     tagassert_build::configure();
//! }
//! ```
//!
//! ```toml
//! # assertions.toml
//! [tags]
//! bounds = "Cheap index checks"
//! heap = "Heap order after every change"
//!
//! [activate]
//! debug = ["all"]
//! ```
//!
//! ```
//! use tagassert::{asserting, tag_assert};
//!
//! let (items, i) = ([1, 4, 9], 2);
//! tag_assert!(bounds, i < items.len());
//! asserting!(heap, {
//!     for child in 1..items.len() {
//!         tag_assert!(_, items[(child - 1) / 2] <= items[child]);
//!     }
//! });
//! ```
//!
//! ```sh
//! ASSERT_TAGS=heap cargo build --release
//! ```
//!
//! # Tag expressions
//!
//! `TAGS`, the first argument of every macro, is made of:
//!
//! | Syntax | Meaning |
//! | --- | --- |
//! | `heap`, `db::index` | A declared tag. Any other name is a compile error. |
//! | `_` | The tags of the enclosing [`scope`]; outside any, the module's own path. |
//! | `1` or `true`, `0` or `false` | Always, never. |
//! | `!`, `&&`, <code>\|\|</code>, `( )` | As in Rust. |
//!
//! Each active tag also sets a cfg, so `#[cfg(assert_tag = "heap")]` can gate a field, a
//! parameter or a `let`.
//!
//! The cfg `assertions_removed` is set while a tag or the modules are off and not type-checked.
//!
//! # Choosing tags
//!
//! `ASSERT_TAGS` and the lists under `[activate]` hold rules of the form `[+|-]PATTERN[=MODE][@WHEN]`.
//! Everything starts off, and the last rule that matches wins.
//!
//! | `ASSERT_TAGS` | Effect |
//! | --- | --- |
//! | `heap,bounds` | These two, instead of what the file says |
//! | `+heap` | What the file says, and `heap` |
//! | `all,-heap` | All but `heap` |
//! | `my_pkg::btree` | The `_` sites in that module and below it |
//! | `all=warn` | All, reporting failures instead of panicking; see [`Mode`] |
//! | `heap@asleep`, `heap@1/1000` | Compiled in, but run only once [woken](wake) or [switched on](switch), or one time in 1,000 |
//!
//! The `docs` directory of this package has the full manual.
//!
//! # Features
//!
//! - `std` (default): report `warn` and `abort` failures on stderr. Without it the crate needs
//!   neither `std` nor `alloc`.
//! - `log`, `tracing`: send `warn` reports there, with the target `tagassert`. `tracing` needs
//!   `alloc`.

#![no_std]
#![allow(
    clippy::needless_doctest_main,
    reason = "one example is a whole build script"
)]

#[cfg(any(feature = "std", tagassert_cover))]
extern crate std;

#[doc(hidden)]
pub mod __private;
mod attributes;
mod buffer;
mod contracts;
#[cfg(tagassert_cover)]
mod cover;
mod failure;
mod handler;
mod kind;
mod macros;
mod operands;
mod recursion;
mod report;
mod schedule;
mod tag;
mod wake;

#[doc(inline)]
pub use tagassert_rules::{Mode, When};

pub use crate::attributes::{assertion, only, scope};
pub use crate::contracts::{ensures, invariant, requires};
pub use crate::failure::Failure;
pub use crate::handler::set_handler;
pub use crate::kind::Kind;
pub use crate::schedule::error::WakeError;
pub use crate::tag::Tag;
pub use crate::wake::{switch, wake};

/// Compiles the manual's examples.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/adopting.md")]
    mod adopting {}
    #[doc = include_str!("../docs/configuration.md")]
    mod configuration {}
    #[doc = include_str!("../docs/contracts.md")]
    mod contracts {}
    #[doc = include_str!("../docs/cover.md")]
    mod cover {}
    #[doc = include_str!("../docs/failures.md")]
    mod failures {}
    #[doc = include_str!("../docs/macros.md")]
    mod macros {}
    #[doc = include_str!("../docs/production.md")]
    mod production {}
    #[doc = include_str!("../docs/scopes.md")]
    mod scopes {}
}
