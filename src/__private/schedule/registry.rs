//! The sites of the program, across its packages, in a list that only grows.
//!
//! The loader adds them all; where there is none, each adds itself on its first visit. Another
//! version of tagassert, or a `cdylib`, has its own list.

#![cfg_attr(
    not(feature = "std"),
    allow(dead_code, reason = "only a loader adds sites then")
)]

use core::sync::atomic::{AtomicPtr, AtomicU8, Ordering::SeqCst};
use core::{fmt, iter, ptr};

use super::{Schedule, Source, loader};

/// The stages of a [`Link`].
const OUTSIDE: u8 = 0;
const JOINING: u8 = 1;
const INSIDE: u8 = 2;

static FIRST: AtomicPtr<Schedule> = AtomicPtr::new(ptr::null_mut());

/// A schedule's place in the list.
pub(super) struct Link {
    next: AtomicPtr<Schedule>,
    stage: AtomicU8,
}

impl Link {
    pub(super) const fn new() -> Self {
        Self {
            next: AtomicPtr::new(ptr::null_mut()),
            stage: AtomicU8::new(OUTSIDE),
        }
    }
}

/// Returns whether it is in the list now, which it is not while another thread is adding it.
#[cfg(target_has_atomic = "ptr")]
pub(super) fn add(schedule: &'static Schedule) -> bool {
    let Link { next, stage } = &schedule.link;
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
    // SAFETY: each pointer is null, or `add` has made it from a `&'static Schedule`. That rests on
    // the static's staying mapped: whoever unloads a Rust `dylib` with sleeping sites breaks it.
    let follow = |link: &AtomicPtr<Schedule>| unsafe { link.load(SeqCst).as_ref() };
    iter::successors(follow(&FIRST), move |it| follow(&it.link.next))
}

/// Each term of each site; `None` where they cannot be known.
pub(super) fn terms() -> Option<impl Iterator<Item = &'static [Source]>> {
    loader::has_found_all().then(|| schedules().flat_map(|it| it.terms).copied())
}

/// Each source that was built asleep, with repeats.
pub(super) fn sleepers() -> Option<impl Iterator<Item = &'static Source>> {
    Some(terms()?.flatten().filter(|it| it.is_asleep()))
}

/// Ends a message with what can be woken.
pub(super) fn write_names(f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if !loader::has_found_all() {
        return Ok(());
    }
    // In order and each once, without room to sort them.
    let after = |last| {
        sleepers()?
            .map(|it| it.name)
            .filter(|&it| Some(it) > last)
            .min()
    };
    let Some(first) = after(None) else {
        return f.write_str("; nothing in this build is asleep");
    };
    write!(f, "; this build can wake {first}")?;
    iter::successors(after(Some(first)), |&last| after(Some(last)))
        .try_for_each(|name| write!(f, ", {name}"))
}
