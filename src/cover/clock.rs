//! Measures the time that a check takes, excluding any checks that run inside it.
//!
//! Reading the clock takes longer than a cheap check does. So only a sample of the short runs is
//! timed, and each timed run also stands for the untimed runs before it.

use core::cell::Cell;
use core::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::time::Instant;

use tagassert_rules::counts::{NANOSECONDS, SPARE};

use super::storage::Shard;

/// After a run of at least this many nanoseconds, the next run is timed too.
const LONG: i64 = 2_000;

/// One in this many short runs is timed. It is a prime, so that few loops fall in step with the timing.
const STRIDE: i64 = 61;

std::thread_local! {
    /// The nanoseconds that this thread has spent in checks.
    static SPENT: Cell<i64> = const { Cell::new(0) };
}

/// The word of a shard that counts the runs since the last timed one. Threads that share a shard can
/// upset its sampling, but not its sum.
const UNTIMED: usize = SPARE;
/// The word of a shard that says how many untimed runs are allowed before the next timed one.
const ALLOWANCE: usize = SPARE + 1;

#[derive(Clone, Copy)]
pub(super) struct Timing {
    start: Instant,
    spent: i64,
    runs: i64,
}

/// Starts the clock, or returns `None` if this run is not in the sample.
pub(super) fn start(shard: &Shard) -> Option<Timing> {
    let runs = shard[UNTIMED].load(Relaxed) + 1;
    let is_timed = runs > shard[ALLOWANCE].load(Relaxed);
    shard[UNTIMED].store(if is_timed { 0 } else { runs }, Relaxed);
    is_timed.then(|| Timing {
        runs,
        spent: SPENT.get(),
        start: Instant::now(),
    })
}

pub(super) fn stop(shard: &Shard, Timing { start, spent, runs }: Timing) {
    let elapsed = (since(start) - overhead()).max(0);
    let own = (elapsed - (SPENT.get() - spent)).saturating_mul(runs);
    shard[NANOSECONDS].fetch_add(own, Relaxed);
    SPENT.set(SPENT.get().saturating_add(own));
    // The allowance grows slowly, so that a check with few runs has enough of them timed.
    let allowance = if elapsed < LONG {
        (runs + 1).min(STRIDE - 1)
    } else {
        0
    };
    shard[ALLOWANCE].store(allowance, Relaxed);
}

/// Returns the cost of reading the clock, in nanoseconds.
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
