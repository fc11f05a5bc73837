//! Lists the schedules of all call sites in the program, in a linked list that only grows.
//!
//! The initialisers add them all at load time. On a target without initialisers, each call site
//! adds itself on its first visit. Another version of tagassert, or a `cdylib`, has its own list.

#![cfg_attr(
    not(feature = "std"),
    allow(dead_code, reason = "without `std`, only initialisers add call sites")
)]

use core::sync::atomic::{AtomicBool, AtomicPtr, Ordering::SeqCst};
use core::{fmt, iter, ptr};

use super::initialiser::HAS_LOADER;
use super::site::Schedule;
use super::trigger::Trigger;

/// The values of [`Schedule::stage`].
const OUTSIDE: u8 = 0;
const JOINING: u8 = 1;
const INSIDE: u8 = 2;

static FIRST: AtomicPtr<Schedule> = AtomicPtr::new(ptr::null_mut());

/// Whether an initialiser has run.
static IS_LOADED: AtomicBool = AtomicBool::new(false);

/// Returns whether the calling initialiser is the first.
#[cfg(target_has_atomic = "ptr")]
pub(super) fn mark_loaded() -> bool {
    HAS_LOADER && !IS_LOADED.swap(true, SeqCst)
}

/// Whether the program is still being loaded. A check can conclude that if no initialiser has run,
/// because it has one of its own.
pub(super) fn is_loading() -> bool {
    HAS_LOADER && !IS_LOADED.load(SeqCst)
}

/// Whether the list contains every call site. Without `std`, a program may have its own entry point
/// and never run its initialisers.
fn is_complete() -> bool {
    HAS_LOADER && (cfg!(feature = "std") || !is_loading())
}

/// Adds `schedule`, and returns whether it is now in the list. It is not while another thread is
/// still adding it.
#[cfg(target_has_atomic = "ptr")]
pub(super) fn add(schedule: &'static Schedule) -> bool {
    let Schedule { next, stage, .. } = schedule;
    if let Err(stage) = stage.compare_exchange(OUTSIDE, JOINING, SeqCst, SeqCst) {
        return stage == INSIDE;
    }
    let _ = FIRST.fetch_update(SeqCst, SeqCst, |first| {
        next.store(first, SeqCst);
        Some(ptr::from_ref(schedule).cast_mut())
    });
    stage.store(INSIDE, SeqCst);
    true
}

#[expect(unsafe_code, reason = "there is no atomic reference")]
pub(super) fn schedules() -> impl Iterator<Item = &'static Schedule> {
    // SAFETY: each pointer is null, or `add` has made it from a `&'static Schedule`. We rely on the
    // static staying mapped, which is not so if a Rust `dylib` with sleeping checks is unloaded.
    let follow = |link: &AtomicPtr<Schedule>| unsafe { link.load(SeqCst).as_ref() };
    iter::successors(follow(&FIRST), move |schedule| follow(&schedule.next))
}

/// Returns the triggers of each term of each call site, or `None` if the list is incomplete.
pub(super) fn terms() -> Option<impl Iterator<Item = &'static [Trigger]>> {
    is_complete().then(|| schedules().flat_map(|schedule| schedule.terms).copied())
}

/// Returns each trigger that was built asleep, including duplicates.
pub(super) fn sleepers() -> Option<impl Iterator<Item = &'static Trigger>> {
    Some(terms()?.flatten().filter(|trigger| trigger.is_asleep()))
}

/// Appends the names that can be woken to an error message.
pub(super) fn write_names(f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if !is_complete() {
        return Ok(());
    }
    // There is no buffer to sort the names in, so each step searches for the next greater name.
    let names = || sleepers().into_iter().flatten().map(|trigger| trigger.name);
    let after = |last| names().filter(|&name| Some(name) > last).min();
    let Some(first) = after(None) else {
        return f.write_str("; nothing in this build is asleep");
    };
    write!(f, "; this build can wake {first}")?;
    for name in iter::successors(after(Some(first)), |&last| after(Some(last))) {
        write!(f, ", {name}")?;
    }
    Ok(())
}
