//! A failed check, as a handler sees it and as it is printed.

use core::fmt::{self, Arguments, Debug, Display};
use core::iter;
use core::panic::Location;

use crate::Mode;
use crate::kind::Kind;
use crate::operands::shown::Shown;
use crate::report::label::Label;

/// A failed check. [`set_handler`](crate::set_handler) receives it.
///
/// It displays as the report, without the location:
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
    /// Empty unless the site's module is among its active tags.
    pub(crate) module: &'a str,
    pub(crate) operands: Option<&'a [Shown; 2]>,
    pub(crate) message: Option<Arguments<'a>>,
    pub(crate) location: &'static Location<'static>,
    pub(crate) mode: Mode,
    pub(crate) count: usize,
}

impl<'a> Failure<'a> {
    /// What sort of check it is.
    #[must_use]
    pub fn kind(&self) -> Kind {
        self.label.kind()
    }

    /// The site's active tags. A module comes last, as `my_pkg::path::to::module`.
    pub fn tags(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let module = Some(self.module).filter(|name| !name.is_empty());
        self.label
            .tags()
            .map(|tag| -> &'a str { tag })
            .chain(module)
    }

    /// The tags, with commas between them.
    pub(crate) fn tag_list(&self) -> impl Display {
        fmt::from_fn(|f| {
            let separators = iter::once("").chain(iter::repeat(", "));
            (separators.zip(self.tags()))
                .try_for_each(|(separator, tag)| write!(f, "{separator}{tag}"))
        })
    }

    /// The source text of the condition; empty for [`tag_fail!`](crate::tag_fail).
    #[must_use]
    pub fn condition(&self) -> &'static str {
        self.label.condition
    }

    /// The left and right operands, if a comparison failed; or the value and the pattern of
    /// [`tag_assert_matches!`](crate::tag_assert_matches). They print as in the report, whatever
    /// the format's flags. There are none under `operands = false`.
    #[must_use]
    pub fn operands(&self) -> Option<(&'a dyn Debug, &'a dyn Debug)> {
        let [left, right] = self.operands?;
        Some((left, right))
    }

    /// The site's message, if it has one.
    #[must_use]
    pub fn message(&self) -> Option<Arguments<'a>> {
        self.message
    }

    /// Where the site is, or its caller inside a `#[track_caller]` function.
    #[must_use]
    pub fn location(&self) -> &'static Location<'static> {
        self.location
    }

    /// What happens once the handler returns.
    #[must_use]
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// How often this site has failed, this time included. Only [`Mode::Warn`] counts; in the
    /// other modes it is 1.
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
