//! The code that [tagassert](https://docs.rs/tagassert)'s build script and command share with a
//! running program. Most of it is the syntax of rules, `[+|-|!]PATTERN[=MODE][@WHEN]`.
//!
//! It needs neither `std` nor `alloc`. Only [`Mode`] and [`When`] are public API, through
//! `tagassert`.

#![no_std]
#![allow(
    clippy::must_use_candidate,
    reason = "the only callers are our own packages"
)]

#[doc(hidden)]
pub mod automaton;
#[doc(hidden)]
pub mod counts;
#[doc(hidden)]
pub mod lines;
pub mod list;
mod mode;
#[doc(hidden)]
pub mod rule;
#[doc(hidden)]
pub mod when;

pub use crate::mode::Mode;
#[doc(inline)]
pub use crate::when::When;
