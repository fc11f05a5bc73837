//! Whether a site that is asleep or sampled runs on this visit.
//!
//! A sleeping site has to cost next to nothing, work inside an allocator and before `main`, and obey
//! `switch` by its next visit. The plain way, a map of names behind a lock, allocates, waits, and has
//! all threads write to one cache line. Instead, each site keeps its decision in a static of its own.
//! With `heap@asleep`, `tag_assert!(heap, a < b)` is:
//!
//! ```text
//! static SCHEDULE: Schedule = Schedule::new(&[&[Trigger { name: Tag("pkg", "heap"), .. }]], |runs| runs(0));
//! #[link_section = ".init_array"] static AT_LOAD = || SCHEDULE.load();
//! if SCHEDULE.visit().runs() { the check }
//! ```
//!
//! 1. **Load** ([`loader`]). The initialiser adds the site to the [`registry`], and the first one copies
//!    `ASSERT_WAKE`. So every name is known before `main`, and a wrong one can be reported.
//! 2. **First visit** ([`visit`]). The site finds its weight undecided. It fixes the rules of `wake` and
//!    of the variable for good ([`decision`]), has them judged ([`diagnostics`]), matches its triggers
//!    against them ([`site`]), and stores the result: asleep, always, or a rate.
//! 3. **Later visits** subtract the weight from the thread's [`budget`], and skip unless that runs out.
//! 4. **Switch** (`wake.rs`). The call checks its rules against the registry ([`error`]), stores them,
//!    and marks each site undecided, which sends the site back to step 2.
//!
//! Imports run one way: each module below uses only those above it. `tests/sleeping.rs`,
//! `tests/switching.rs` and `tests/hosting.rs` guard these steps, and `tests/waking_model.rs` compares
//! the rules with those of a build.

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
