//! The counters of each check, in a build for `cargo tagassert cover`. They never allocate, because
//! the check may be inside an allocator.

mod clock;
mod storage;

use core::cell::Cell;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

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
    pub fn visit(&self) -> Visit {
        let mut visit = self.visit_untimed();
        visit.timing = clock::start(visit.shard);
        visit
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
        let shard = self.shard();
        Visit {
            shard,
            timing: clock::start(shard),
        }
    }

    fn shard(&self) -> &'static Shard {
        static THREADS: AtomicUsize = AtomicUsize::new(0);
        std::thread_local!(static SHARD: Cell<Option<usize>> = const { Cell::new(None) });

        let shard = SHARD.get().unwrap_or_else(|| {
            let shard = (THREADS.fetch_add(1, Relaxed) + std::process::id() as usize) % SHARDS;
            SHARD.set(Some(shard));
            shard
        });
        &self.0.shards()[shard]
    }
}

impl Visit {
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
        if let Some(timing) = self.timing.take() {
            clock::stop(self.shard, timing);
        }
    }
}

impl Drop for Visit {
    fn drop(&mut self) {
        self.stop();
    }
}
