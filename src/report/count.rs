//! A failure counter that works on every target, including those whose atomics can only load and
//! store.

use core::num::NonZeroUsize;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// How often a check has failed.
#[derive(Default)]
pub struct Count(AtomicUsize);

impl Count {
    /// Creates a count of zero.
    #[must_use]
    pub const fn new() -> Self {
        Self(AtomicUsize::new(0))
    }

    /// Returns the new count.
    pub(crate) fn increment(&self) -> NonZeroUsize {
        cfg_if::cfg_if! {
            if #[cfg(target_has_atomic = "ptr")] {
                let before = self.0.fetch_add(1, Relaxed);
            } else {
                // A race can lose a count or repeat a report, but the first is never missed.
                let before = self.0.load(Relaxed);
                self.0.store(before.wrapping_add(1), Relaxed);
            }
        }
        NonZeroUsize::MIN.saturating_add(before)
    }
}
