//! [`Failure`], which describes a failed check to a handler and formats its report.

use core::fmt::{self, Arguments, Debug, Display};
use core::iter;
use core::panic::Location;

use crate::Mode;
use crate::kind::Kind;
use crate::operands::shown::Shown;
use crate::report::label::Label;

/// A failed check, as it is passed to the handler that [`set_handler`](crate::set_handler)
/// installs.
///
/// Its `Display` output is the failure report, without the location:
///
/// ```text
/// assertion failed [heap]: parent <= child
///   left: 9
///  right: 4
/// slot 3 is out of order
/// ```
#[derive(Debug)]
pub struct Failure<'a> {
    pub(crate) label: Label,
    /// The module's name, or empty unless the module is among the check's enabled tags.
    pub(crate) module: &'a str,
    pub(crate) operands: Option<&'a [Shown; 2]>,
    pub(crate) message: Option<Arguments<'a>>,
    pub(crate) location: &'static Location<'static>,
    pub(crate) mode: Mode,
    pub(crate) count: usize,
}

impl<'a> Failure<'a> {
    /// Returns what kind of check failed.
    #[must_use]
    pub fn kind(&self) -> Kind {
        self.label.kind()
    }

    /// Returns the check's enabled tags.
    ///
    /// If a module rule enabled the check, its module comes last, as `my_pkg::path::to::module`.
    pub fn tags(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let module = Some(self.module).filter(|name| !name.is_empty());
        self.label
            .tags()
            .map(|tag| -> &'a str { tag })
            .chain(module)
    }

    /// Returns the tags, separated by commas.
    pub(crate) fn tag_list(&self) -> impl Display {
        fmt::from_fn(|f| {
            let separators = iter::once("").chain(iter::repeat(", "));
            for (separator, tag) in separators.zip(self.tags()) {
                write!(f, "{separator}{tag}")?;
            }
            Ok(())
        })
    }

    /// Returns the source text of the condition, which is empty for [`tag_fail!`](crate::tag_fail).
    #[must_use]
    pub fn condition(&self) -> &'static str {
        self.label.condition
    }

    /// Returns the left and right operands, if a comparison failed.
    ///
    /// For [`tag_assert_matches!`](crate::tag_assert_matches), these are the value and the pattern.
    /// They print as they do in the report, and ignore formatting flags such as `{:#?}`. With
    /// `operands = false` in `assertions.toml`, this returns `None`.
    #[must_use]
    pub fn operands(&self) -> Option<(&'a dyn Debug, &'a dyn Debug)> {
        let [left, right] = self.operands?;
        Some((left, right))
    }

    /// Returns the check's message, if it has one.
    #[must_use]
    pub fn message(&self) -> Option<Arguments<'a>> {
        self.message
    }

    /// Returns the location of the check, or of the caller if the check is in a `#[track_caller]`
    /// function.
    #[must_use]
    pub fn location(&self) -> &'static Location<'static> {
        self.location
    }

    /// Returns the check's mode, which says what happens after the handler returns.
    #[must_use]
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// Returns how many times this check has failed, including this time.
    ///
    /// Failures are counted only in [`Mode::Warn`]. In the other modes this is always 1.
    #[must_use]
    pub fn count(&self) -> usize {
        self.count
    }
}

impl Display for Failure<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.label.heading)?;
        if self.tags().next().is_some() {
            write!(f, " [{}]", self.tag_list())?;
        }
        if self.kind() != Kind::Unreachable {
            write!(f, ": {}", self.condition())?;
        }
        if let Some([left, right]) = self.operands {
            write!(
                f,
                "\n  left: {left:?}\n right: {right:?}{}",
                right.difference
            )?;
        }
        if let Some(message) = self.message {
            write!(f, "\n{message}")?;
        }
        Ok(())
    }
}
