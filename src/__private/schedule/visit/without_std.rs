//! A visit where there is no thread-local state, and perhaps no compare-and-swap.
//!
//! A switch cannot find the sites, so each one checks that its decision is by the present rules.

use core::ptr;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::budget::{Budget, Weight};
use super::{Admission, Schedule, decision};

/// A site's decision, and its budget. All cores share that; a race only changes the rate a little.
pub(super) struct State {
    weight: AtomicUsize,
    /// See [`seal`].
    seal: AtomicUsize,
    left: AtomicUsize,
    random: AtomicUsize,
}

impl State {
    pub(super) const fn new() -> Self {
        Self {
            weight: AtomicUsize::new(Weight::ASLEEP.0),
            seal: AtomicUsize::new(0),
            left: AtomicUsize::new(0),
            random: AtomicUsize::new(0),
        }
    }

    #[inline]
    fn draw(&self, weight: Weight) -> bool {
        let mut budget = Budget {
            left: self.left.load(Relaxed),
            random: self.random.load(Relaxed),
        };
        let is_sample = budget.draw(weight, || ptr::from_ref(self).addr());
        self.left.store(budget.left, Relaxed);
        self.random.store(budget.random, Relaxed);
        is_sample
    }
}

/// Ties a weight to the rules that gave it, so that the halves of two racing decisions do not pass
/// for one. For a site that sleeps, it is the generation itself.
#[inline]
fn seal(weight: Weight, generation: usize) -> usize {
    const ODD: usize = 0x9E37_79B9;
    weight.0.wrapping_mul(ODD).wrapping_add(generation)
}

/// The sites see the new generation for themselves.
pub(crate) fn forget_decisions(_generation: usize) {}

pub(super) fn owes_first_visits() -> bool {
    true
}

impl Schedule {
    /// Counts a visit.
    #[inline]
    pub fn visit(&'static self) -> Admission {
        if self.state.seal.load(Relaxed) == decision::generation() {
            Admission::Skip
        } else {
            self.visit_awake()
        }
    }

    #[inline(never)]
    fn visit_awake(&'static self) -> Admission {
        self.admit(|weight| self.state.draw(weight))
    }

    #[inline]
    pub(super) fn weight(&self) -> Weight {
        let (weight, generation) = (
            Weight(self.state.weight.load(Relaxed)),
            decision::generation(),
        );
        if self.state.seal.load(Relaxed) == seal(weight, generation) {
            weight
        } else {
            self.remember(generation)
        }
    }

    #[cold]
    fn remember(&self, generation: usize) -> Weight {
        decision::fix();
        let weight = self.decide();
        self.state.weight.store(weight.0, Relaxed);
        self.state.seal.store(seal(weight, generation), Relaxed);
        weight
    }
}

/// Never made: only the `_` sites in a block's own text know of it.
pub enum Inside {}

impl Admission {
    /// For a block that has been admitted.
    #[must_use]
    pub fn enter(self) -> Option<Inside> {
        None
    }

    /// The same.
    #[must_use]
    pub fn enter_unless_async<Here>(self) -> Option<Inside> {
        None
    }
}
