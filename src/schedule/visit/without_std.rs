//! The fast path of a visit without `std`, where there are no thread-locals and perhaps no
//! compare-and-swap.
//!
//! A switch cannot find the call sites, so each one checks that its decision was made under the
//! current rules. The test `a_bare_program_links_reports_and_switches` guards that.

use core::ptr;
use core::sync::atomic::Ordering::Relaxed;

use super::Admission;
use crate::schedule::budget::{Budget, Weight};
use crate::schedule::decision;
use crate::schedule::site::Schedule;

/// The word of [`Schedule::own`] that holds the [`checksum`] of the weight.
const CHECKSUM: usize = 0;
/// The words that hold the [`Budget`]. All cores share them, but a race only changes the rate a
/// little.
const LEFT: usize = 1;
const RANDOM: usize = 2;

/// Combines a weight with the generation of the rules that gave it, so that halves of two racing
/// decisions are not mistaken for one. For a sleeping check, the result is the generation itself.
#[inline]
fn checksum(weight: Weight, generation: usize) -> usize {
    const ODD: usize = 0x9E37_79B9;
    weight.0.wrapping_mul(ODD).wrapping_add(generation)
}

/// Does nothing, because each call site notices the new generation itself.
pub(crate) fn forget_decisions(_generation: usize) {}

pub(super) fn runs_first_visits() -> bool {
    true
}

impl Schedule {
    /// Decides whether the check runs on this visit.
    #[inline]
    pub fn visit(&'static self) -> Admission {
        if self.own[CHECKSUM].load(Relaxed) == decision::generation() {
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
        let weight = Weight(self.weight.load(Relaxed));
        let generation = decision::generation();
        if self.own[CHECKSUM].load(Relaxed) == checksum(weight, generation) {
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
        self.own[CHECKSUM].store(checksum(weight, generation), Relaxed);
        weight
    }
}

/// Never constructed. Without `std`, only the `_` checks written inside a sampled block know that
/// they are in one.
pub enum Inside {}

impl Admission {
    /// Enters a block that has been admitted.
    #[must_use]
    pub fn enter(self) -> Option<Inside> {
        None
    }

    /// Like [`enter`](Self::enter). Without `std`, a block cannot mark the thread.
    #[must_use]
    pub fn enter_unless_async<Here>(self) -> Option<Inside> {
        None
    }
}
