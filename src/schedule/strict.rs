//! The reaction of a check that was built asleep, whose mode a run-time rule can make stricter.

use core::num::NonZeroUsize;

use super::decision;
use super::trigger::Trigger;
use crate::report;
use crate::report::reaction::Reaction;
use crate::{Failure, Mode};

/// The reaction that the check was built with, and the triggers of its own tags. Tags that imply
/// those are left out, because an implied tag keeps its own mode.
#[derive(Clone, Copy)]
pub struct Strict<X>(pub X, pub &'static [Trigger]);

impl<X: Reaction> Reaction for Strict<X> {
    type Outcome = X::Outcome;

    fn mode(self) -> Mode {
        let asleep = self.1.iter().filter(|trigger| trigger.is_asleep());
        let requested = asleep.filter_map(|trigger| decision::request(trigger)?.mode);
        requested.fold(self.0.mode(), Mode::max)
    }

    fn count(self) -> NonZeroUsize {
        if self.mode() == Mode::Warn {
            self.0.count()
        } else {
            NonZeroUsize::MIN
        }
    }

    fn react(failure: &Failure<'_>) -> X::Outcome {
        match failure.mode {
            Mode::Warn => X::react(failure),
            Mode::Panic => report::panic(failure),
            _ => report::abort(failure),
        }
    }
}
