//! The reaction of a site that was built asleep, which a rule can make stricter.

use core::num::NonZeroUsize;

use super::decision;
use super::trigger::Trigger;
use crate::report;
use crate::report::reaction::Reaction;
use crate::{Failure, Mode};

/// The reaction that the site was built with, and its own tags: an implied tag keeps its mode.
#[derive(Clone, Copy)]
pub struct Strict<X>(pub X, pub &'static [Trigger]);

impl<X: Reaction> Reaction for Strict<X> {
    type Outcome = X::Outcome;

    fn mode(self) -> Mode {
        let asleep = self.1.iter().filter(|it| it.is_asleep());
        (asleep.filter_map(|it| decision::wish(it)?.mode)).fold(self.0.mode(), Mode::max)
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
