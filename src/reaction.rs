//! The failure path, from a site's call to a [`Failure`].
//!
//! A site passes as little as it can, so that it stays small: its mode as a type, and all its
//! text as one string. That string is the active tags joined by `", "`, a line break, and the
//! condition. A module, which comes last among the tags, is written `PACKAGE/MODULE_PATH`.

use core::convert::Infallible;
use core::fmt::{Arguments, Debug};
use core::panic::Location;

use crate::buffer::Buffer;
use crate::count::Count;
use crate::failure::{Failure, Mode};
use crate::report;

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
    site: &'static str,
    message: Option<Arguments<'a>>,
    pub(crate) operands: Option<(&'a dyn Debug, &'a dyn Debug)>,
    /// False if the module in `site` has turned out to be off.
    names_module: bool,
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
pub fn fail<X: Reaction>(reaction: X, site: &'static str, message: impl Message) -> X::Outcome {
    reaction.react(Details::new(site, message.arguments(), None))
}

/// [`Mode::Panic`]
pub struct Panic;

/// [`Mode::Abort`]
pub struct Abort;

/// [`Mode::Warn`], with the site's count.
pub struct Warn(pub &'static Count);

/// For a site whose mode depends on its module. The fields hold the codes of `module_state`.
pub struct ByModule {
    /// The state of the site's module.
    pub module: u8,
    /// The strictest mode among the site's active tags.
    pub tags: u8,
    /// The site's count, in case it warns.
    pub count: &'static Count,
}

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

impl Reaction for ByModule {
    type Outcome = ();

    fn react(self, details: Details<'_>) {
        let details = Details {
            names_module: self.module != 0,
            ..details
        };
        match self.module.max(self.tags) {
            1 => Warn(self.count).react(details),
            3 => report::abort(&details.failure(&mut Names::default(), Mode::Abort, 1)),
            _ => report::panic(&details.failure(&mut Names::default(), Mode::Panic, 1)),
        }
    }
}

/// Room for a site's tags, where the module's name has to be put together.
type Names = Buffer<256>;

impl<'a> Details<'a> {
    pub(crate) fn new(
        site: &'static str,
        message: Option<Arguments<'a>>,
        operands: Option<(&'a dyn Debug, &'a dyn Debug)>,
    ) -> Self {
        Self {
            site,
            message,
            operands,
            names_module: true,
        }
    }

    #[track_caller]
    fn failure(self, names: &'a mut Names, mode: Mode, count: usize) -> Failure<'a> {
        let (tags, condition) = self.site.split_once('\n').unwrap_or(("", self.site));
        let tags = match tags.split_once('/') {
            None => tags,
            Some((start, _)) if !self.names_module => {
                start.rsplit_once(", ").unzip().0.unwrap_or("")
            }
            // The package's name takes the place of the target's, as it does in rules.
            Some((start, module_path)) => {
                names.push(start);
                for segment in module_path.split("::").skip(1) {
                    names.push("::");
                    names.push(segment.trim_start_matches("r#"));
                }
                names.as_str()
            }
        };
        let Self {
            operands, message, ..
        } = self;
        Failure {
            tags,
            condition,
            operands,
            message,
            location: Location::caller(),
            mode,
            count,
        }
    }
}
