//! Where a tag or a rule was written.

use std::fmt::{self, Display};
use std::panic::Location;
use std::path::Path;
use std::rc::Rc;

/// The variable that holds rules.
pub(crate) const RULES_VAR: &str = "ASSERT_TAGS";

/// Displays in the form that starts an error message.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    Environment,
    File {
        path: Rc<Path>,
        line: usize,
        column: usize,
    },
    Code(&'static Location<'static>),
}

impl Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Environment => f.write_str(RULES_VAR),
            Self::File { path, line, column } => write!(f, "{}:{line}:{column}", path.display()),
            Self::Code(location) => location.fmt(f),
        }
    }
}

/// A name that refers to something else, which must exist.
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub(crate) name: String,
    pub(crate) origin: Origin,
}
