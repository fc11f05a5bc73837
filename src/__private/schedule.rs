//! Whether a site that is asleep or sampled runs on this visit. A visit neither allocates nor waits
//! for another, so the site can stand anywhere.

mod budget;
pub(crate) mod decision;
pub(crate) mod error;
mod glob;
mod loader;
pub(crate) mod registry;
pub(crate) mod rule;
mod strict;
#[cfg_attr(feature = "std", path = "schedule/visit/with_std.rs")]
#[cfg_attr(not(feature = "std"), path = "schedule/visit/without_std.rs")]
pub(crate) mod visit;

use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use self::budget::Weight;
pub use self::rule::Name;
pub use self::strict::Strict;
pub use self::visit::Inside;
use crate::{Mode, When};

/// Defines a site's schedule, and gives a reference to it: `__schedule!(TERMS, HOLDS)`.
#[doc(hidden)]
#[macro_export]
macro_rules! __schedule {
    ($terms:expr, $holds:expr) => {{
        static __TAGASSERT_SCHEDULE: $crate::__private::schedule::Schedule = {
            let (terms, holds): (&[&[_]], $crate::__private::schedule::Expression) =
                ($terms, $holds);
            // SAFETY: the initialiser follows.
            unsafe { $crate::__private::schedule::Schedule::new(terms, holds) }
        };
        $crate::__at_load!(__TAGASSERT_SCHEDULE);
        &__TAGASSERT_SCHEDULE
    }};
}

/// Whether a site's tag expression holds, given which of its terms run.
pub type Expression = fn(&dyn Fn(usize) -> bool) -> bool;

/// How often one site runs.
pub struct Schedule {
    /// For each term of the expression, all that can make it run. The term itself comes first.
    terms: &'static [&'static [Source]],
    holds: Expression,
    state: visit::State,
    link: registry::Link,
    has_run: AtomicBool,
}

/// A tag or a module, or a sleeping tag that implies a tag.
pub struct Source {
    /// What rules match.
    pub name: Name,
    /// `None` for a module that is off.
    pub when: Option<When>,
    /// As it was built.
    pub mode: Mode,
    /// Whether it can be sampled and switched: it is `stateless`, as is all that it implies on the
    /// way to the site.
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
    ///
    /// # Safety
    ///
    /// It must be given to `__at_load!`. Until an initialiser has run, a visit takes the program to be
    /// loading, and reads the environment without its lock.
    #[must_use]
    #[expect(unsafe_code, reason = "see above")]
    pub const unsafe fn new(terms: &'static [&'static [Source]], holds: Expression) -> Self {
        Self {
            terms,
            holds,
            state: visit::State::new(),
            link: registry::Link::new(),
            has_run: AtomicBool::new(false),
        }
    }

    /// For a site inside a block that has been sampled already.
    pub fn admit_unsampled(&'static self) -> Admission {
        if self.weight() == Weight::ASLEEP {
            Admission::Skip
        } else {
            Admission::Run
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

    /// Threads that race for it may each get it.
    #[inline]
    fn is_first_visit(&self) -> bool {
        if self.has_run.load(Relaxed) {
            return false;
        }
        self.has_run.store(true, Relaxed);
        visit::owes_first_visits()
    }

    /// What the rules say now, with none of one switch and some of the next.
    fn decide(&self) -> Weight {
        loop {
            let (before, weight) = (decision::generation(), self.weigh());
            if decision::generation() == before {
                return weight;
            }
        }
    }

    fn weigh(&self) -> Weight {
        let period = |term: &[Source]| term.iter().filter_map(Source::period).min();
        if (self.holds)(&|_| false) {
            Weight::ALWAYS
        } else if (self.holds)(&|term| period(self.terms[term]).is_some()) {
            Weight::of(self.terms.iter().copied().filter_map(period).min())
        } else {
            Weight::ASLEEP
        }
    }
}

impl Source {
    /// One visit in how many it makes run, if any.
    fn period(&self) -> Option<u32> {
        tagassert_rules::when::period(self.when?).or_else(|| {
            let wish = decision::wish(self)?;
            Some(if self.is_stateless { wish.period } else { 1 })
        })
    }

    fn is_asleep(&self) -> bool {
        self.when == Some(When::Asleep)
    }
}
