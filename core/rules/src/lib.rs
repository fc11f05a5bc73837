//! The syntax of [tagassert](https://docs.rs/tagassert)'s rules: `[+|-|!]PATTERN[=MODE][@WHEN]`.
//!
//! A build script and a running program both read them, so this needs neither `std` nor `alloc`.
//! Only [`When`] is public API, as `tagassert::When`.

#![no_std]
#![allow(
    clippy::must_use_candidate,
    reason = "the only callers are our own packages"
)]

#[doc(hidden)]
pub mod list;
#[doc(hidden)]
pub mod rule;
#[doc(hidden)]
pub mod when;

#[doc(inline)]
pub use crate::when::When;
