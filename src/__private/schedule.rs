//! Whether a site that is asleep or sampled runs on this visit. Nothing here allocates or waits, so
//! the site can stand anywhere.

mod countdown;
pub(crate) mod decision;
pub(crate) mod error;
mod glob;
pub(crate) mod registry;
pub(crate) mod rule;

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};
#[cfg(feature = "std")]
pub use std::thread_local;

pub use self::countdown::{Countdown, Inside};
pub use self::rule::Name;
use crate::When;

/// The period of a site that does not run.
const NEVER: u32 = 0;
const UNDECIDED: u32 = u32::MAX;

/// Whether a site's tag expression holds, given which of its terms run.
type Expression = fn(&dyn Fn(usize) -> bool) -> bool;

/// How often one site runs.
pub struct Schedule {
    /// For each term of the expression, all that can make it run.
    terms: &'static [&'static [Source]],
    holds: Expression,
    /// It runs on one visit in this many. Threads that race to decide it get the same.
    period: AtomicU32,
}

/// A tag or a module, or a sleeping tag that implies a tag.
pub struct Source {
    /// What rules match.
    pub name: Name,
    /// `None` for a module that is off.
    pub when: Option<When>,
    /// Whether it can be woken at a rate.
    pub is_stateless: bool,
}

/// What a site does on one visit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Admission {
    /// Nothing.
    Skip,
    /// It runs, as it does each time.
    Run,
    /// It runs, this time.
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
        // Else the optimiser may evaluate a cheap condition on the visits that are skipped too.
        core::hint::black_box(());
        true
    }
}

impl Schedule {
    /// A schedule that is yet to be decided.
    #[must_use]
    pub const fn new(terms: &'static [&'static [Source]], holds: Expression) -> Self {
        Self {
            terms,
            holds,
            period: AtomicU32::new(UNDECIDED),
        }
    }

    /// For a site inside a block that has been sampled already.
    pub fn admit_unsampled(&self) -> Admission {
        if self.period() == NEVER {
            Admission::Skip
        } else {
            Admission::Run
        }
    }

    #[inline]
    fn period(&self) -> u32 {
        match self.period.load(Relaxed) {
            UNDECIDED => self.decide(),
            period => period,
        }
    }

    #[cold]
    fn decide(&self) -> u32 {
        let period = if (self.holds)(&|_| false) {
            1
        } else if (self.holds)(&|term| least_period(self.terms[term]) != UNDECIDED) {
            let mut least = UNDECIDED;
            for term in self.terms {
                least = least.min(least_period(term));
            }
            least
        } else {
            NEVER
        };
        self.period.store(period, Relaxed);
        period
    }
}

/// [`UNDECIDED`], which is higher than any period, if none of `sources` runs.
fn least_period(sources: &[Source]) -> u32 {
    let mut least = UNDECIDED;
    for source in sources {
        least = least.min(source.period().unwrap_or(UNDECIDED));
    }
    least
}

impl Source {
    fn period(&self) -> Option<u32> {
        let woken = || decision::period(self.name).map(|it| if self.is_stateless { it } else { 1 });
        tagassert_rules::when::period(self.when?).or_else(woken)
    }
}
