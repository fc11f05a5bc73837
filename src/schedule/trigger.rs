//! What rules can name.

use core::fmt::{self, Display, Write};

use super::glob::Plain;
use crate::{Mode, When};

/// What can make a site run: its tag, its module, or a sleeping tag that implies its tag.
pub struct Trigger {
    /// What rules match.
    pub name: Name,
    /// `None` for a module that is off.
    pub when: Option<When>,
    /// The mode that the trigger was built with.
    pub mode: Mode,
    /// Whether the trigger can be sampled and switched: it is `stateless`, as is all that it implies on
    /// the way to the site.
    pub is_stateless: bool,
}

impl Trigger {
    pub(super) fn is_asleep(&self) -> bool {
        self.when == Some(When::Asleep)
    }
}

/// A tag or a module of a package.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Name {
    /// The package's name and the tag's.
    Tag(&'static str, &'static str),
    /// The package's name and the `module_path!()`.
    Module(&'static str, &'static str),
}

impl Name {
    /// The name as rules spell it, with the package's name first.
    pub(super) fn full(self) -> Plain<'static> {
        Plain(match self {
            Self::Tag(package, tag) => [package, "::", tag],
            Self::Module(package, path) => match path.split_once(':') {
                Some((_, rest)) => [package, ":", rest],
                None => [package, "", ""],
            },
        })
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.full().try_for_each(|c| f.write_char(c))
    }
}
