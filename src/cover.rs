//! The counters of each check, in a build for `cargo tagassert cover`. They never allocate, because
//! the check may be inside an allocator.

mod clock;
mod cpu_clock;
mod storage;

use core::cell::Cell;
use core::hint::black_box;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::OnceLock;

use tagassert_rules::counts::{FAILURES, RUNS, SHARDS, TRUTHS};

use self::clock::Timing;
use self::storage::{Shard, Storage};

/// Writes the key that identifies a call site to `cargo tagassert`: the entry from the macro,
/// followed by the location, which only rustc knows.
#[doc(hidden)]
#[macro_export]
macro_rules! __site_key {
    ($entry:tt) => {
        ::core::concat!(
            $entry,
            ::core::line!(),
            " ",
            ::core::column!(),
            " ",
            ::core::module_path!(),
            " ",
            ::core::file!()
        )
    };
}

/// Expands to an item that makes rustc list the call site; see `tagassert_core::cover`.
#[doc(hidden)]
#[macro_export]
macro_rules! __list_site {
    ($entry:tt) => {
        const _: ::core::option::Option<&::core::primitive::str> =
            ::core::option_env!($crate::__site_key!($entry));
    };
}

/// Expands to a reference to the call site's [`Counter`].
#[doc(hidden)]
#[macro_export]
macro_rules! __counter {
    ($entry:tt $dir:tt) => {{
        static __TAGASSERT_COUNTER: $crate::__private::Counter =
            $crate::__private::Counter::new($dir, $crate::__site_key!($entry));
        &__TAGASSERT_COUNTER
    }};
}

/// The counts of one call site.
pub struct Counter(Storage);

/// One run of a check, which ends when this is dropped.
pub struct Visit {
    shard: &'static Shard,
    timing: Option<Timing>,
}

impl Counter {
    /// Creates a counter for the call site `key`, whose file is in `dir`.
    #[must_use]
    pub const fn new(dir: &'static str, key: &'static str) -> Self {
        Self(Storage::new(dir, key))
    }

    /// Counts a run, and times it.
    #[inline(never)]
    pub fn visit(&self) -> Visit {
        let shard = self.shard();
        shard[RUNS].fetch_add(1, Relaxed);
        Visit::start(shard)
    }

    /// Counts a run without timing it. This is for a run with an `.await`, where the clock would
    /// include other tasks.
    pub fn visit_untimed(&self) -> Visit {
        let shard = self.shard();
        shard[RUNS].fetch_add(1, Relaxed);
        Visit {
            shard,
            timing: None,
        }
    }

    /// Times work that is part of a later run.
    pub fn prepare(&self) -> Visit {
        Visit::start(self.shard())
    }

    #[inline]
    fn shard(&self) -> &'static Shard {
        static THREADS: AtomicUsize = AtomicUsize::new(0);
        std::thread_local!(static SHARD: Cell<Option<usize>> = const { Cell::new(None) });

        let shard = SHARD.get().unwrap_or_else(|| {
            let shard = THREADS.fetch_add(1, Relaxed) + std::process::id() as usize;
            SHARD.set(Some(shard));
            shard
        });
        &self.0.shards(counting_time)[shard % SHARDS]
    }
}

/// Returns the nanoseconds that it takes to count a thousand runs. `cover --budget` subtracts them
/// from the program's time.
fn counting_time() -> i64 {
    static TIME: OnceLock<i64> = OnceLock::new();
    static COUNTER: Counter = Counter(Storage::in_memory());

    *TIME.get_or_init(|| {
        clock::stop_sampling(COUNTER.shard());
        let round = |_| clock::time(|| (0..250).for_each(|_| drop(black_box(&COUNTER).visit())));
        4 * (0..8).map(round).min().unwrap_or_default()
    })
}

impl Visit {
    /// Starts the clock if this run is in the sample. The other runs write only two words.
    #[inline]
    fn start(shard: &'static Shard) -> Self {
        match clock::sample(shard) {
            Some(runs) => Self::start_timed(shard, runs),
            None => Self {
                shard,
                timing: None,
            },
        }
    }

    #[inline(never)]
    fn start_timed(shard: &'static Shard, runs: i64) -> Self {
        Self {
            shard,
            timing: Some(clock::start(shard, runs)),
        }
    }

    /// Counts a failure. The clock stops first, so that reporting does not count as the check's
    /// time.
    pub fn failed(&mut self) {
        self.stop();
        self.shard[FAILURES].fetch_add(1, Relaxed);
    }

    /// Counts a run in which the condition of a `tag_sometimes!` was true.
    pub fn held(&mut self) {
        self.stop();
        self.shard[TRUTHS].fetch_add(1, Relaxed);
    }

    fn stop(&mut self) {
        if let Some(timing) = &self.timing {
            clock::stop(self.shard, timing);
            self.timing = None;
        }
    }
}

impl Drop for Visit {
    fn drop(&mut self) {
        self.stop();
    }
}
