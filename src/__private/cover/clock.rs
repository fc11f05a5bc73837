//! The time of a site, without that of the sites inside it.
//!
//! Reading the clock takes longer than a cheap check. So of a site's short runs only a sample is
//! timed, and each stands for those before it that were not.

use core::cell::Cell;
use core::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::time::Instant;

/// A run of this many nanoseconds has the next one timed too.
const LONG: i64 = 2_000;

/// A prime, so that few loops fall in step with it.
const STRIDE: i64 = 61;

std::thread_local! {
    /// The nanoseconds that this thread has spent in sites.
    static SPENT: Cell<i64> = const { Cell::new(0) };
}

/// Threads that share a clock can upset its sampling, but not its sum.
#[repr(C)]
pub(super) struct Clock {
    /// One sample can be negative, when the estimate for an inner site is too high.
    nanoseconds: AtomicI64,
    /// The runs since the last timed one.
    untimed: AtomicI64,
    /// How many of them there may be.
    allowance: AtomicI64,
}

#[derive(Clone, Copy)]
pub(super) struct Timing {
    start: Instant,
    spent: i64,
    runs: i64,
}

impl Clock {
    pub(super) const fn new() -> Self {
        Self {
            nanoseconds: AtomicI64::new(0),
            untimed: AtomicI64::new(0),
            allowance: AtomicI64::new(0),
        }
    }

    /// `None` if this run is not in the sample.
    pub(super) fn start(&self) -> Option<Timing> {
        let runs = self.untimed.load(Relaxed) + 1;
        let is_timed = runs > self.allowance.load(Relaxed);
        self.untimed.store(if is_timed { 0 } else { runs }, Relaxed);
        is_timed.then(|| Timing {
            runs,
            spent: SPENT.get(),
            start: Instant::now(),
        })
    }

    pub(super) fn stop(&self, Timing { start, spent, runs }: Timing) {
        let elapsed = (since(start) - overhead()).max(0);
        let own = (elapsed - (SPENT.get() - spent)).saturating_mul(runs);
        self.nanoseconds.fetch_add(own, Relaxed);
        SPENT.set(SPENT.get().saturating_add(own));
        // Slowly, so that a site with few runs has enough of them timed.
        let allowance = if elapsed < LONG {
            (runs + 1).min(STRIDE - 1)
        } else {
            0
        };
        self.allowance.store(allowance, Relaxed);
    }
}

/// What it takes to time nothing.
fn overhead() -> i64 {
    static OVERHEAD: AtomicI64 = AtomicI64::new(-1);
    if OVERHEAD.load(Relaxed) < 0 {
        let least = (0..32).map(|_| since(Instant::now())).min();
        OVERHEAD.store(least.unwrap_or_default(), Relaxed);
    }
    OVERHEAD.load(Relaxed)
}

fn since(start: Instant) -> i64 {
    start.elapsed().as_nanos().try_into().unwrap_or(i64::MAX)
}
