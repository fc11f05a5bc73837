//! A counter for every target, also those whose atomics can only load and store.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// How often a site has failed.
#[derive(Default)]
pub struct Count(AtomicUsize);

impl Count {
    /// A count of zero.
    #[must_use]
    pub const fn new() -> Self {
        Self(AtomicUsize::new(0))
    }

    /// Returns the new count.
    pub(crate) fn increment(&self) -> usize {
        cfg_if::cfg_if! {
            if #[cfg(target_has_atomic = "ptr")] {
                self.0.fetch_add(1, Relaxed).wrapping_add(1)
            } else {
                // A race can lose a count or repeat a report, but the first is never missed.
                let count = self.0.load(Relaxed).wrapping_add(1);
                self.0.store(count, Relaxed);
                count
            }
        }
    }
}
