//! Records where a tag or a rule was written, for error messages and for `cargo tagassert list`.

use std::env;
use std::fmt::{self, Display};
use std::panic::Location;
use std::path::Path;
use std::rc::Rc;

use crate::paths;

/// A source location. It displays as the prefix of an error message.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    /// A variable, by its name.
    Variable(Rc<str>),
    File {
        path: Rc<Path>,
        line: usize,
        column: usize,
    },
    /// A place in the build script.
    Code(String),
}

impl Origin {
    /// Whether this is `ASSERT_TAGS`, which every package of the build sees.
    pub(crate) fn is_global(&self) -> bool {
        matches!(self, Self::Variable(name) if **name == *tagassert_core::RULES_VAR)
    }

    #[track_caller]
    pub(crate) fn caller() -> Self {
        let caller = Location::caller();
        // Outside the workspace, rustc is given an absolute path. Scripts run in the package.
        let package = env::current_dir().unwrap_or_default();
        let file = paths::relative(Path::new(caller.file()), &package);
        let line = caller.line();
        let column = caller.column();
        Self::Code(format!("{}:{line}:{column}", file.display()))
    }
}

impl Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(name) => f.write_str(name),
            Self::File { path, line, column } => write!(f, "{}:{line}:{column}", path.display()),
            Self::Code(place) => f.write_str(place),
        }
    }
}

/// A name that refers to something else, which must exist.
#[derive(Debug)]
pub(crate) struct Reference {
    pub(crate) name: String,
    pub(crate) origin: Origin,
}
