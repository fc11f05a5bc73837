//! tagassert lets you choose which assertions run, by module or by tag, in any build profile.
//! Assertions that you do not enable are compiled out.
//!
//! If you are new here, start with the [tutorial](_manual::tutorial). The [manual](_manual) also
//! has [concepts](_manual::concepts), [recipes](_manual::recipes) and reference pages.
//!
//! # Example
//!
//! Add `tagassert` as a dependency and `tagassert-build` as a build dependency. The packages are
//! not on crates.io yet, so use a `path` or `git` dependency. `cargo tagassert init` can do this
//! for you, and also creates the next two files.
//!
//! ```no_run
//! // build.rs
//! fn main() {
//!     tagassert_build::configure();
//! }
//! ```
//!
//! A *tag* is a name for a group of assertions, which tagassert calls *checks*. Declare your tags,
//! and say which ones dev builds enable:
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
//! Write a tag as the first argument of each check:
//!
//! ```
//! use tagassert::tag_assert;
//!
//! let items = [1, 4, 9];
//! let slot = 2;
//! tag_assert!(bounds, slot < items.len());
//! tag_assert!(heap, items[0] <= items[slot], "slot {slot} is out of order");
//! ```
//!
//! A release build compiles both checks out. This command enables only the second:
//!
//! ```sh
//! ASSERT_TAGS=heap cargo build --release
//! ```
//!
//! # Tag expressions
//!
//! The first argument of a macro or attribute, called `TAGS` in this documentation, can be:
//!
//! | Syntax | Meaning |
//! | --- | --- |
//! | `heap`, `db::index` | A declared tag. An undeclared tag is a compile error. |
//! | `_` | The current module, or the tags of the enclosing [`scope`]. |
//! | `true` or `1`, `false` or `0` | Always enabled, or always disabled. |
//! | `!`, `&&`, <code>\|\|</code>, `( )` | Combinations of these, as in Rust. |
//!
//! Each enabled tag also sets [a cfg](_manual::macros#the-cfg), so you can write
//! `#[cfg(assert_tag = "heap")]` on a field that only checks use.
//!
//! # Choosing checks
//!
//! `ASSERT_TAGS` and the lists under `[activate]` hold [rules](_manual::activation). Every check
//! starts disabled, and the last matching rule wins.
//!
//! | `ASSERT_TAGS` | What it enables |
//! | --- | --- |
//! | `heap,bounds` | Only these two tags |
//! | `+heap` | What `assertions.toml` enables, plus `heap` |
//! | `all,-heap` | Everything except `heap` |
//! | `my_pkg::btree` | The `_` checks in that module and its submodules |
//! | `all=warn` | Everything, in a [`Mode`] that reports failures and continues |
//! | `heap@1/1000` | `heap`, about one time in 1,000, which pays only for an expensive check |
//! | `heap@asleep` | `heap`, after you [`wake`] it or [`switch`] it on at run time |
//!
//! # Features
//!
//! - `std` (default) reports `warn` and `abort` failures on stderr. Without it, the crate needs
//!   neither `std` nor `alloc`.
//! - `log` and `tracing` send `warn` reports to those libraries, with the target `tagassert`.
//!   `tracing` needs `alloc`.

#![no_std]
#![allow(
    clippy::needless_doctest_main,
    reason = "one example is a whole build script"
)]

#[cfg(any(feature = "std", tagassert_cover))]
extern crate std;

#[doc(hidden)]
pub mod __private;
#[cfg(doc)]
pub mod _manual;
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
