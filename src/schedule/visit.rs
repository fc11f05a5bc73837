//! Decides whether a check runs on one visit. The fast path differs with and without `std`, and is
//! in the `platform` module.

#[cfg_attr(feature = "std", path = "visit/with_std.rs")]
#[cfg_attr(not(feature = "std"), path = "visit/without_std.rs")]
mod platform;

use core::sync::atomic::Ordering::Relaxed;

pub(crate) use self::platform::forget_decisions;
#[cfg(all(unix, feature = "std"))]
pub(super) use self::platform::watch_forks;
use super::budget::Weight;
use super::site::Schedule;

/// Whether a check runs on one visit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Admission {
    /// The check is skipped.
    Skip,
    /// The check runs, as it does on every visit.
    Run,
    /// The check runs, because this visit is in the sample.
    Sample,
}

impl Admission {
    /// Whether the check runs.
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
    /// Decides a visit inside a block that has already been sampled.
    pub fn admit_unsampled(&'static self) -> Admission {
        match self.weight() {
            Weight::ASLEEP => Admission::Skip,
            _ => Admission::Run,
        }
    }

    /// Decides a visit. `draw` says whether a visit of the given weight is in the sample.
    #[inline]
    fn admit(&'static self, draw: impl FnOnce(Weight) -> bool) -> Admission {
        match self.weight() {
            Weight::ASLEEP => Admission::Skip,
            Weight::ALWAYS => Admission::Run,
            weight if self.is_first_visit() || draw(weight) => Admission::Sample,
            _ => Admission::Skip,
        }
    }

    /// Whether the check runs because this is its first visit. Threads that race here may each get
    /// `true`.
    #[inline]
    fn is_first_visit(&self) -> bool {
        if self.has_run.load(Relaxed) {
            return false;
        }
        self.has_run.store(true, Relaxed);
        platform::runs_first_visits()
    }
}
