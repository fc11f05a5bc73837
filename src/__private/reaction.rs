//! The failure path, from a site's call to a [`Failure`].
//!
//! A site passes as little as it can, so that it stays small: its mode as a type, and all its
//! text as one [`Label`].

use core::convert::Infallible;
use core::fmt::{Arguments, Debug};
use core::panic::Location;

use super::buffer::Buffer;
use super::count::Count;
use super::label::Label;
use super::report;
use crate::failure::{Failure, Mode};

/// What a site does when it fails.
pub trait Reaction {
    /// Uninhabited if the site cannot go on, so that the compiler treats it as it does `assert!`.
    type Outcome;

    #[track_caller]
    fn react(self, details: Details<'_>) -> Self::Outcome;
}

/// What a site tells of its failure.
#[derive(Clone, Copy)]
pub struct Details<'a> {
    label: &'static str,
    message: Option<Arguments<'a>>,
    pub(crate) operands: Option<(&'a dyn Debug, &'a dyn Debug)>,
}

/// A message, or `()`, which costs a site nothing to pass.
pub trait Message: Copy {
    fn arguments(&self) -> Option<Arguments<'_>>;
}

impl Message for () {
    fn arguments(&self) -> Option<Arguments<'_>> {
        None
    }
}

impl Message for Arguments<'_> {
    fn arguments(&self) -> Option<Arguments<'_>> {
        Some(*self)
    }
}

/// The failure of a condition that has no operands to show.
#[cold]
#[inline(never)]
#[track_caller]
pub fn fail<X: Reaction>(reaction: X, label: &'static str, message: impl Message) -> X::Outcome {
    reaction.react(Details::new(label, message.arguments(), None))
}

/// [`Mode::Panic`]
pub struct Panic;

/// [`Mode::Abort`]
pub struct Abort;

/// [`Mode::Warn`], with the site's count.
pub struct Warn(pub &'static Count);

impl Reaction for Panic {
    type Outcome = Infallible;

    fn react(self, details: Details<'_>) -> Infallible {
        report::panic(&details.failure(&mut Names::default(), Mode::Panic, 1))
    }
}

impl Reaction for Abort {
    type Outcome = Infallible;

    fn react(self, details: Details<'_>) -> Infallible {
        report::abort(&details.failure(&mut Names::default(), Mode::Abort, 1))
    }
}

impl Reaction for Warn {
    type Outcome = ();

    fn react(self, details: Details<'_>) {
        report::warn(&details.failure(&mut Names::default(), Mode::Warn, self.0.increment()));
    }
}

/// Room to put the name of a site's module together.
type Names = Buffer<256>;

impl<'a> Details<'a> {
    pub(crate) fn new(
        label: &'static str,
        message: Option<Arguments<'a>>,
        operands: Option<(&'a dyn Debug, &'a dyn Debug)>,
    ) -> Self {
        Self {
            label,
            message,
            operands,
        }
    }

    #[track_caller]
    fn failure(self, names: &'a mut Names, mode: Mode, count: usize) -> Failure<'a> {
        let label = Label::read(self.label);
        // A buffer takes any text.
        let _ = label.write_module(names);
        let Self {
            operands, message, ..
        } = self;
        Failure {
            label,
            module: names.as_str(),
            operands,
            message,
            location: Location::caller(),
            mode,
            count,
        }
    }
}
