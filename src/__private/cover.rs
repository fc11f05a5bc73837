//! A site's counters, in a build for `cargo tagassert cover`. They never allocate, since the site
//! may be in an allocator.

mod clock;
mod output;

use core::cell::Cell;
use core::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use self::clock::{Clock, Timing};
use self::output::Link;

/// Threads take turns at this many copies of a site's counts, so that they seldom share a cache line.
const SHARDS: usize = 16;

/// What identifies a site: its entry, then what only rustc knows. `cargo tagassert` reads it.
#[doc(hidden)]
#[macro_export]
macro_rules! __site_key {
    ($entry:tt) => {
        ::core::concat!(
            $entry,
            " ",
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
    ($entry:tt $file:tt) => {{
        static __TAGASSERT_COUNTER: $crate::__private::cover::Counter =
            $crate::__private::cover::Counter::new($file, $crate::__site_key!($entry));
        &__TAGASSERT_COUNTER
    }};
}

/// What is counted, in the order of the numbers in the file.
#[derive(Clone, Copy)]
enum Event {
    Run,
    Failure,
    /// The condition of a `tag_sometimes!` was true.
    Truth,
}

/// All that a site has counted in this process.
pub struct Counter {
    /// The file for the counts.
    file: &'static str,
    key: &'static str,
    shards: [Shard; SHARDS],
    link: Link,
}

#[repr(align(128))]
struct Shard {
    events: [AtomicU64; 3],
    clock: Clock,
}

/// One run of a site, until it is dropped.
pub struct Visit {
    counter: &'static Counter,
    shard: &'static Shard,
    timing: Option<Timing>,
}

impl Counter {
    /// A counter for the site `key` that reports to `file`.
    #[must_use]
    pub const fn new(file: &'static str, key: &'static str) -> Self {
        Self {
            file,
            key,
            shards: [const {
                Shard {
                    events: [const { AtomicU64::new(0) }; _],
                    clock: Clock::new(),
                }
            }; _],
            link: Link::new(),
        }
    }

    /// Counts a run, and times it.
    pub fn visit(&'static self) -> Visit {
        let mut visit = self.visit_untimed();
        visit.timing = visit.shard.clock.start();
        visit
    }

    /// Counts a run that may wait at an `.await`, where a clock would time other tasks.
    pub fn visit_untimed(&'static self) -> Visit {
        let visit = self.unseen_visit();
        visit.count(Event::Run);
        visit
    }

    /// Times work that is part of a later run.
    pub fn prepare(&'static self) -> Visit {
        let mut visit = self.unseen_visit();
        self.link.join(self);
        visit.timing = visit.shard.clock.start();
        visit
    }

    fn unseen_visit(&'static self) -> Visit {
        static THREADS: AtomicUsize = AtomicUsize::new(0);
        std::thread_local!(static SHARD: Cell<Option<usize>> = const { Cell::new(None) });

        let shard = SHARD.get().unwrap_or_else(|| {
            let shard = THREADS.fetch_add(1, Relaxed) % SHARDS;
            SHARD.set(Some(shard));
            shard
        });
        Visit {
            counter: self,
            shard: &self.shards[shard],
            timing: None,
        }
    }
}

impl Visit {
    /// The condition was false. Reporting that is not the check's time.
    pub fn failed(&mut self) {
        self.stop();
        self.count(Event::Failure);
    }

    /// The condition of a `tag_sometimes!` was true.
    pub fn held(&mut self) {
        self.stop();
        self.count(Event::Truth);
    }

    fn count(&self, event: Event) {
        if self.shard.events[event as usize].fetch_add(1, Relaxed) == 0 {
            output::first(self.counter, event);
        }
    }

    fn stop(&mut self) {
        if let Some(timing) = self.timing.take() {
            self.shard.clock.stop(timing);
        }
    }
}

impl Drop for Visit {
    fn drop(&mut self) {
        self.stop();
    }
}
