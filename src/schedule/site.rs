//! A site's static, and the weight that the rules give it.

use core::ptr;
use core::sync::atomic::{AtomicBool, AtomicPtr, AtomicU8, AtomicUsize};

use super::budget::Weight;
use super::decision;
use super::trigger::Trigger;

/// Whether a site's tag expression holds, given which of its terms run.
pub type Expression = fn(&dyn Fn(usize) -> bool) -> bool;

/// How often one site runs.
pub struct Schedule {
    /// For each term of the expression, all that can make it run. The term itself comes first.
    pub(super) terms: &'static [&'static [Trigger]],
    holds: Expression,
    /// The [`Weight`] that was last decided.
    pub(super) weight: AtomicUsize,
    pub(super) has_run: AtomicBool,
    /// The next site in the registry.
    pub(super) next: AtomicPtr<Self>,
    /// How far this one has come in joining the registry.
    #[cfg_attr(not(target_has_atomic = "ptr"), allow(dead_code))]
    pub(super) stage: AtomicU8,
    /// What a site has to keep for itself where threads keep nothing.
    #[cfg(not(feature = "std"))]
    pub(super) own: [AtomicUsize; 3],
}

impl Schedule {
    /// A schedule that is yet to be decided.
    ///
    /// # Safety
    ///
    /// The schedule must be given to `__at_load!`. Until an initialiser has run, a visit takes the program to be
    /// loading, and reads the environment without its lock.
    #[must_use]
    #[expect(unsafe_code, reason = "see above")]
    pub const unsafe fn new(terms: &'static [&'static [Trigger]], holds: Expression) -> Self {
        Self {
            terms,
            holds,
            weight: AtomicUsize::new(Weight::undecided(0).0),
            has_run: AtomicBool::new(false),
            next: AtomicPtr::new(ptr::null_mut()),
            stage: AtomicU8::new(0),
            #[cfg(not(feature = "std"))]
            own: [const { AtomicUsize::new(0) }; _],
        }
    }

    /// What the rules say now, with none of one switch and some of the next.
    pub(super) fn decide(&self) -> Weight {
        loop {
            let (before, weight) = (decision::generation(), self.weigh());
            if decision::generation() == before {
                return weight;
            }
        }
    }

    fn weigh(&self) -> Weight {
        let period = |term: &[Trigger]| term.iter().filter_map(decision::period).min();
        if (self.holds)(&|_| false) {
            Weight::ALWAYS
        } else if (self.holds)(&|term| period(self.terms[term]).is_some()) {
            Weight::of(self.terms.iter().copied().filter_map(period).min())
        } else {
            Weight::ASLEEP
        }
    }
}
