//! The sites of the program, across its packages, in a list that only grows.
//!
//! The loader adds them all; where there is none, each adds itself on its first visit. Another
//! version of tagassert, or a `cdylib`, has its own list.

#![cfg_attr(
    not(feature = "std"),
    allow(dead_code, reason = "only a loader adds sites then")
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

/// To a site, whether the program is still being loaded: the site's own initialiser is yet to run.
pub(super) fn is_loading() -> bool {
    HAS_LOADER && !IS_LOADED.load(SeqCst)
}

/// Whether the list has every site. Without `std`, a program may have its own entry point, and never
/// run its initialisers.
fn is_complete() -> bool {
    HAS_LOADER && (cfg!(feature = "std") || !is_loading())
}

/// Returns whether `schedule` is in the list now, which it is not while another thread is adding it.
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
    // SAFETY: each pointer is null, or `add` has made it from a `&'static Schedule`. This rests on
    // the static's staying mapped: whoever unloads a Rust `dylib` with sleeping sites breaks it.
    let follow = |link: &AtomicPtr<Schedule>| unsafe { link.load(SeqCst).as_ref() };
    iter::successors(follow(&FIRST), move |it| follow(&it.next))
}

/// Each term of each site; `None` where they cannot be known.
pub(super) fn terms() -> Option<impl Iterator<Item = &'static [Trigger]>> {
    is_complete().then(|| schedules().flat_map(|it| it.terms).copied())
}

/// Each trigger that was built asleep, with repeats.
pub(super) fn sleepers() -> Option<impl Iterator<Item = &'static Trigger>> {
    Some(terms()?.flatten().filter(|it| it.is_asleep()))
}

/// Ends a message with what can be woken.
pub(super) fn write_names(f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if !is_complete() {
        return Ok(());
    }
    // In order and each once, without room to sort them.
    let names = || sleepers().into_iter().flatten().map(|it| it.name);
    let after = |last| names().filter(|&it| Some(it) > last).min();
    let Some(first) = after(None) else {
        return f.write_str("; nothing in this build is asleep");
    };
    write!(f, "; this build can wake {first}")?;
    iter::successors(after(Some(first)), |&last| after(Some(last)))
        .try_for_each(|name| write!(f, ", {name}"))
}
