//! Adding a process's counts to the run's file.
//!
//! A record is `RUNS FAILURES TRUTHS NANOSECONDS KEY` and a NUL, appended in one write, and the
//! command sums them. The first event of each kind is written at once, so it outlives an abort or a
//! kill. The others are written at exit.

use core::ffi::c_int;
use core::fmt::Write as _;
use core::ptr;
use core::sync::atomic::{AtomicBool, AtomicPtr, Ordering};
use std::fs::File;
use std::io::{IoSlice, Write as _};

use super::{Counter, Event};
use crate::__private::buffer::Buffer;

/// The last counter to have been used.
static LIST: AtomicPtr<Counter> = AtomicPtr::new(ptr::null_mut());

#[expect(unsafe_code, reason = "the standard library runs nothing at exit")]
unsafe extern "C" {
    safe fn atexit(callback: extern "C" fn()) -> c_int;
}

/// A counter's place in [`LIST`].
pub(super) struct Link {
    has_joined: AtomicBool,
    next: AtomicPtr<Counter>,
}

impl Link {
    pub(super) const fn new() -> Self {
        Self {
            has_joined: AtomicBool::new(false),
            next: AtomicPtr::new(ptr::null_mut()),
        }
    }

    pub(super) fn join(&self, counter: &'static Counter) {
        if self.has_joined.load(Ordering::Relaxed) || self.has_joined.swap(true, Ordering::Relaxed)
        {
            return;
        }
        let push = |last| {
            self.next.store(last, Ordering::Relaxed);
            Some(ptr::from_ref(counter).cast_mut())
        };
        if LIST
            .fetch_update(Ordering::AcqRel, Ordering::Acquire, push)
            .is_ok_and(<*mut _>::is_null)
        {
            atexit(write_the_rest);
        }
    }
}

/// Writes the first `event` of a shard.
#[cold]
pub(super) fn first(counter: &'static Counter, event: Event) {
    let mut events = [0; 3];
    events[event as usize] = 1;
    write(counter, events, 0);
    counter.link.join(counter);
}

extern "C" fn write_the_rest() {
    let mut next = LIST.load(Ordering::Acquire);
    // SAFETY: the list holds only null and `&'static Counter`s.
    #[expect(unsafe_code, reason = "there is no atomic reference")]
    while let Some(counter) = unsafe { next.as_ref() } {
        let rest = |event: usize| {
            let counts = counter
                .shards
                .iter()
                .map(|it| it.events[event].load(Ordering::Relaxed));
            counts.map(|count| count.saturating_sub(1)).sum()
        };
        let nanoseconds = counter.shards.iter().map(|it| it.clock.nanoseconds()).sum();
        write(counter, core::array::from_fn(rest), nanoseconds);
        next = counter.link.next.load(Ordering::Relaxed);
    }
}

fn write(counter: &Counter, [runs, failures, truths]: [u64; 3], nanoseconds: i64) {
    let mut numbers = Buffer::<96>::EMPTY;
    // Four numbers fit.
    let _ = write!(numbers, "{runs} {failures} {truths} {nanoseconds} ");
    let record = [numbers.as_str(), counter.key, "\0"].map(|it| IoSlice::new(it.as_bytes()));
    // Opened each time, because a test may close descriptors that it does not know.
    let file = File::options().append(true).open(counter.file);
    if file
        .and_then(|mut file| file.write_vectored(&record))
        .is_err()
    {
        let _ = writeln!(
            std::io::stderr(),
            "warning: tagassert cannot write its counts to {}",
            counter.file
        );
    }
}
