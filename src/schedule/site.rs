//! [`Schedule`], the static that each call site has, and how its weight follows from the rules.

use core::ptr;
use core::sync::atomic::{AtomicBool, AtomicPtr, AtomicU8, AtomicUsize};

use super::budget::Weight;
use super::decision;
use super::trigger::Trigger;

/// Evaluates a check's tag expression, given a function that says whether each of its terms runs.
pub type Expression = fn(&dyn Fn(usize) -> bool) -> bool;

/// The run-time state that decides how often one check runs.
pub struct Schedule {
    /// For each tag or module in the expression, the triggers that can make it run. Its own trigger
    /// comes first.
    pub(super) terms: &'static [&'static [Trigger]],
    holds: Expression,
    /// The [`Weight`] that was last decided.
    pub(super) weight: AtomicUsize,
    pub(super) has_run: AtomicBool,
    /// The next schedule in the registry.
    pub(super) next: AtomicPtr<Self>,
    /// Whether this schedule is outside the registry, being added, or inside.
    #[cfg_attr(not(target_has_atomic = "ptr"), allow(dead_code))]
    pub(super) stage: AtomicU8,
    /// The state that the call site must keep itself, because there are no thread-locals.
    #[cfg(not(feature = "std"))]
    pub(super) own: [AtomicUsize; 3],
}

impl Schedule {
    /// Creates a schedule whose weight is undecided.
    ///
    /// # Safety
    ///
    /// The schedule must be passed to `__at_load!`. Until an initialiser has run, a visit assumes
    /// that the program is being loaded, and reads the environment without its lock.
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

    /// Computes the weight under the current rules. It retries after a concurrent switch, so that
    /// it never mixes old and new rules.
    pub(super) fn decide(&self) -> Weight {
        loop {
            let before = decision::generation();
            let weight = self.weigh();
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
