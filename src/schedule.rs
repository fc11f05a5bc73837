//! Decides whether a check that is asleep or sampled runs. A *visit* is one time that the program
//! reaches such a check.
//!
//! A sleeping check has to cost almost nothing, work inside an allocator and before `main`, and see
//! a `switch` by its next visit. The obvious design, a map of names behind a lock, would allocate,
//! block, and make all threads write to one cache line. Instead, each call site keeps its decision
//! in a static of its own, as a *weight*: the amount that a visit subtracts from the thread's
//! sampling budget. With `heap@asleep`, `tag_assert!(heap, a < b)` expands to:
//!
//! ```text
//! static SCHEDULE: Schedule = Schedule::new(&[&[Trigger { name: Tag("pkg", "heap"), .. }]], |runs|
//! runs(0));
//! #[link_section = ".init_array"] static AT_LOAD = || SCHEDULE.load();
//! if SCHEDULE.visit().runs() { the check }
//! ```
//!
//! 1. **Load** ([`loader`]). Each initialiser adds its call site to the [`registry`], and the first
//!    one copies `ASSERT_WAKE`. So every name is known before `main`, and a misspelt one can be
//!    reported.
//! 2. **First visit** ([`visit`]). The call site finds that its weight is undecided. It freezes the
//!    rules from `wake` and `ASSERT_WAKE` ([`decision`]), validates them ([`diagnostics`]), matches
//!    its triggers against them ([`site`]), and stores the result: asleep, always, or a rate.
//! 3. **Later visits** subtract the weight from the thread's [`budget`], and skip the check unless
//!    the budget runs out.
//! 4. **Switch** (`wake.rs`). The call validates its rules against the registry ([`error`]), stores
//!    them, and marks each call site as undecided, which sends it back to step 2.
//!
//! Each module below imports only from those above it. `tests/sleeping.rs`, `tests/switching.rs`
//! and `tests/hosting.rs` guard these steps, and `tests/waking_model.rs` checks that the rules mean
//! the same as in a build script.

mod budget;
mod glob;
mod initialiser;
pub(crate) mod trigger;

mod rule;

pub(crate) mod decision;

pub(crate) mod site;
pub(crate) mod strict;

mod registry;

#[cfg(all(feature = "std", any(feature = "_try", tagassert_beside_try)))]
pub mod other_copy;

pub(crate) mod error;

#[cfg(feature = "std")]
pub(crate) mod diagnostics;

pub(crate) mod visit;

#[cfg(target_has_atomic = "ptr")]
mod loader;
