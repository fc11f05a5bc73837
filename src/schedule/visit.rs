//! What a site does on one visit.

#[cfg_attr(feature = "std", path = "visit/with_std.rs")]
#[cfg_attr(not(feature = "std"), path = "visit/without_std.rs")]
mod platform;

use core::sync::atomic::Ordering::Relaxed;

pub(crate) use self::platform::forget_decisions;
#[cfg(all(unix, feature = "std"))]
pub(super) use self::platform::watch_forks;
use super::budget::Weight;
use super::site::Schedule;

/// What a site does on one visit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Admission {
    /// Nothing.
    Skip,
    /// The site runs, as it does each time.
    Run,
    /// The site runs, this time.
    Sample,
}

impl Admission {
    /// Whether the site runs.
    #[inline]
    #[must_use]
    pub fn runs(self) -> bool {
        if matches!(self, Self::Skip) {
            return false;
        }
        // Without this barrier, the optimiser may evaluate a cheap condition on the visits that are
        // skipped too.
        core::hint::black_box(());
        true
    }
}

impl Schedule {
    /// Counts a visit from inside a block that has been sampled already.
    pub fn admit_unsampled(&'static self) -> Admission {
        match self.weight() {
            Weight::ASLEEP => Admission::Skip,
            _ => Admission::Run,
        }
    }

    /// `draw` says whether a visit of some weight is a sample.
    #[inline]
    fn admit(&'static self, draw: impl FnOnce(Weight) -> bool) -> Admission {
        match self.weight() {
            Weight::ASLEEP => Admission::Skip,
            Weight::ALWAYS => Admission::Run,
            weight if self.is_first_visit() || draw(weight) => Admission::Sample,
            _ => Admission::Skip,
        }
    }

    /// Threads that race for the first visit may each get one.
    #[inline]
    fn is_first_visit(&self) -> bool {
        if self.has_run.load(Relaxed) {
            return false;
        }
        self.has_run.store(true, Relaxed);
        platform::owes_first_visits()
    }
}
