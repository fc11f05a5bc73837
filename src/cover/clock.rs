//! Measures the time that a check takes, excluding any checks that run inside it.
//!
//! Reading the clock takes longer than a cheap check does. So only a sample of the short runs is
//! timed, and each timed run also stands for the untimed runs before it.
//!
//! The system can pause the thread during a run, for far longer than the check takes. Two rules
//! keep that out of the result. A long run stands only for itself, and the runs after it are all
//! timed. And for a very long run, we ask the system how much of it the thread spent on the CPU.

use core::cell::Cell;
use core::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use tagassert_rules::counts::{NANOSECONDS, OVERHEAD, SPARE, TIMED, WAITED, WAITS};

use super::cpu_clock;
use super::storage::Shard;

/// A run of at least this many nanoseconds is long.
const LONG: i64 = 2_000;

/// A run of at least this many nanoseconds may include a pause.
const VERY_LONG: i64 = 20_000;

/// How many runs are timed at first, and after a long one. A check that is slow only now and then
/// has all its slow runs timed, if they are no further apart than this.
const BURST: i64 = 1_000;

/// One in this many short runs is timed. It is a prime, so that few loops fall in step with the
/// timing.
const STRIDE: i64 = 251;

/// The word of a shard that counts the runs since the last timed one. Threads that share a shard
/// can upset its sampling, but not its sum.
const UNTIMED: usize = SPARE;
/// The word of a shard that counts the timed runs since the last long one.
const STREAK: usize = SPARE + 1;

std::thread_local! {
    /// The time that this thread has spent in checks.
    static SPENT: Cell<Spent> = const { Cell::new(Spent { running: 0, waiting: 0 }) };
    /// The last reading of both clocks. The CPU's is too slow to read at the start of every run.
    static CHECKPOINT: Cell<Option<Checkpoint>> = const { Cell::new(None) };
}

/// Nanoseconds on the CPU, and off it.
#[derive(Clone, Copy)]
struct Spent {
    running: i64,
    waiting: i64,
}

#[derive(Clone, Copy)]
struct Checkpoint {
    time: Instant,
    cpu: Option<i64>,
}

#[derive(Clone, Copy)]
pub(super) struct Timing {
    /// Two successive readings of the clock, which show what a reading costs here.
    before: Instant,
    start: Instant,
    checkpoint: Checkpoint,
    spent: Spent,
    runs: i64,
}

/// Returns the number of runs that this run stands for, or `None` if it is not in the sample.
#[inline]
pub(super) fn sample(shard: &Shard) -> Option<i64> {
    let runs = shard[UNTIMED].load(Relaxed) + 1;
    // The gap grows slowly, so that a check with few runs has enough of them timed.
    let is_timed = runs > (shard[STREAK].load(Relaxed) - BURST).min(STRIDE - 1);
    shard[UNTIMED].store(if is_timed { 0 } else { runs }, Relaxed);
    is_timed.then_some(runs)
}

pub(super) fn stop_sampling(shard: &Shard) {
    shard[UNTIMED].store(i64::MIN, Relaxed);
}

#[inline]
pub(super) fn start(shard: &Shard, runs: i64) -> Timing {
    let now = Instant::now();
    let recent = CHECKPOINT
        .get()
        .filter(|last| between(last.time, now) < VERY_LONG);
    Timing {
        runs,
        spent: SPENT.get(),
        checkpoint: recent.unwrap_or_else(|| take_checkpoint(shard, now)),
        before: Instant::now(),
        start: Instant::now(),
    }
}

#[inline(never)]
pub(super) fn stop(shard: &Shard, timing: &Timing) {
    let end = Instant::now();
    let reading = between(timing.before, timing.start).min(LONG / 10);
    let elapsed = between(timing.start, end) - reading;
    let waited = if elapsed < VERY_LONG {
        0
    } else {
        time_off_cpu(timing.checkpoint, take_checkpoint(shard, end)).clamp(0, elapsed)
    };

    let spent = SPENT.get();
    let (runs, streak) = if elapsed < LONG {
        (timing.runs, shard[STREAK].load(Relaxed) + 1)
    } else {
        (1, 0)
    };
    let running = (elapsed - waited - (spent.running - timing.spent.running)).saturating_mul(runs);
    let waiting = waited - (spent.waiting - timing.spent.waiting);
    SPENT.set(Spent {
        running: spent.running.saturating_add(running),
        waiting: spent.waiting + waiting,
    });
    shard[STREAK].store(streak, Relaxed);
    shard[NANOSECONDS].fetch_add(running, Relaxed);
    shard[TIMED].fetch_add(1, Relaxed);
    // A timed run reads the clock four times, and its other work takes about as long as a fifth.
    shard[OVERHEAD].fetch_add(5 * reading, Relaxed);
    if waited > elapsed / 10 * 9 && waited > 0 {
        shard[WAITS].fetch_add(1, Relaxed);
        shard[WAITED].fetch_add(waiting, Relaxed);
    }
}

/// Reads both clocks. `now` is the time just before this call.
fn take_checkpoint(shard: &Shard, now: Instant) -> Checkpoint {
    let checkpoint = Checkpoint {
        cpu: cpu_clock::nanoseconds(),
        time: now,
    };
    CHECKPOINT.set(Some(checkpoint));
    add_overhead(shard, now, LONG);
    checkpoint
}

/// Counts the time since `start` as overhead. Any nanoseconds beyond `limit` are taken to be a
/// pause.
pub(super) fn add_overhead(shard: &Shard, start: Instant, limit: i64) {
    shard[OVERHEAD].fetch_add(between(start, Instant::now()).min(limit), Relaxed);
}

/// Returns the nanoseconds that `work` takes.
pub(super) fn time(work: impl FnOnce()) -> i64 {
    let start = Instant::now();
    work();
    between(start, Instant::now())
}

fn time_off_cpu(first: Checkpoint, second: Checkpoint) -> i64 {
    match (first.cpu, second.cpu) {
        (Some(before), Some(after)) => between(first.time, second.time) - (after - before),
        _ => 0,
    }
}

fn between(start: Instant, end: Instant) -> i64 {
    (end - start).as_nanos().try_into().unwrap_or(i64::MAX)
}
