//! Triggers: the tags and modules that run-time rules can name. The macros generate them as
//! constants.

use core::fmt::{self, Display, Write};

use super::glob::Normalised;
use crate::{Mode, When};

/// Something that can make a check run: its tag, its module, or a sleeping tag that implies its
/// tag.
pub struct Trigger {
    /// The name that rules are matched against.
    pub name: Name,
    /// How often the trigger was built to run, or `None` for a disabled module.
    pub when: Option<When>,
    /// The mode that the trigger was built with.
    pub mode: Mode,
    /// Whether the trigger can be sampled and switched. That requires it to be `stateless`, along
    /// with every tag in the chain of implications from it to the check.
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
    /// Returns the name as rules spell it, starting with the package's name.
    pub(super) fn full(self) -> Normalised<'static> {
        Normalised(match self {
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
