//! A site's counters, in a build for `cargo tagassert cover`. They never allocate, since the site
//! may be in an allocator.

mod clock;
mod storage;

use core::cell::Cell;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use tagassert_rules::counts::{FAILURES, RUNS, SHARDS, TRUTHS};

use self::clock::Timing;
use self::storage::{Shard, Storage};

/// What identifies a site: its entry, then what only rustc knows. `cargo tagassert` reads it.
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

/// An item that makes rustc list the site; see `tagassert_core::cover`.
#[doc(hidden)]
#[macro_export]
macro_rules! __list_site {
    ($entry:tt) => {
        const _: ::core::option::Option<&::core::primitive::str> =
            ::core::option_env!($crate::__site_key!($entry));
    };
}

/// The site's [`Counter`].
#[doc(hidden)]
#[macro_export]
macro_rules! __counter {
    ($entry:tt $dir:tt) => {{
        static __TAGASSERT_COUNTER: $crate::__private::Counter =
            $crate::__private::Counter::new($dir, $crate::__site_key!($entry));
        &__TAGASSERT_COUNTER
    }};
}

/// A site's counts.
pub struct Counter(Storage);

/// One run of a site, until it is dropped.
pub struct Visit {
    shard: &'static Shard,
    timing: Option<Timing>,
}

impl Counter {
    /// A counter for the site `key`, with its file in `dir`.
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

    /// Counts a run that may wait at an `.await`, where a clock would time other tasks.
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
    /// The condition was false. Reporting that is not the check's time.
    pub fn failed(&mut self) {
        self.stop();
        self.shard[FAILURES].fetch_add(1, Relaxed);
    }

    /// The condition of a `tag_sometimes!` was true.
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
