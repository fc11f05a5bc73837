//! A visit where there is no thread-local state, and perhaps no compare-and-swap.
//!
//! A switch cannot find the sites, so each one checks that its decision is by the present rules.

use core::ptr;
use core::sync::atomic::Ordering::Relaxed;

use super::Admission;
use crate::schedule::budget::{Budget, Weight};
use crate::schedule::decision;
use crate::schedule::site::Schedule;

/// The word of [`Schedule::own`] that has the [`seal`] of the site's weight.
const SEAL: usize = 0;
/// The words that have its [`Budget`]. All cores share them; a race only changes the rate a little.
const LEFT: usize = 1;
const RANDOM: usize = 2;

/// Ties a weight to the rules that gave it, so that the halves of two racing decisions do not pass
/// for one. For a site that sleeps, the seal is the generation itself.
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
        if self.own[SEAL].load(Relaxed) == decision::generation() {
            Admission::Skip
        } else {
            self.visit_awake()
        }
    }

    #[inline(never)]
    fn visit_awake(&'static self) -> Admission {
        self.admit(|weight| self.draw(weight))
    }

    #[inline]
    fn draw(&self, weight: Weight) -> bool {
        let mut budget = Budget {
            left: self.own[LEFT].load(Relaxed),
            random: self.own[RANDOM].load(Relaxed),
        };
        let is_sample = budget.draw(weight, || ptr::from_ref(self).addr());
        self.own[LEFT].store(budget.left, Relaxed);
        self.own[RANDOM].store(budget.random, Relaxed);
        is_sample
    }

    #[inline]
    pub(super) fn weight(&self) -> Weight {
        let (weight, generation) = (Weight(self.weight.load(Relaxed)), decision::generation());
        if self.own[SEAL].load(Relaxed) == seal(weight, generation) {
            weight
        } else {
            self.remember(generation)
        }
    }

    #[cold]
    fn remember(&self, generation: usize) -> Weight {
        decision::FROM_CODE.close();
        let weight = self.decide();
        self.weight.store(weight.0, Relaxed);
        self.own[SEAL].store(seal(weight, generation), Relaxed);
        weight
    }
}

/// Never made: only the `_` sites in a block's own text know of it.
pub enum Inside {}

impl Admission {
    /// Enters a block that has been admitted.
    #[must_use]
    pub fn enter(self) -> Option<Inside> {
        None
    }

    /// As [`enter`](Self::enter): without `std`, no block leaves a mark on the thread.
    #[must_use]
    pub fn enter_unless_async<Here>(self) -> Option<Inside> {
        None
    }
}
