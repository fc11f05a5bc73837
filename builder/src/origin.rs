//! Where a tag or a rule was written.

use std::env;
use std::fmt::{self, Display};
use std::panic::Location;
use std::path::Path;
use std::rc::Rc;

use tagassert_core::RULES_VAR;

/// Displays in the form that starts an error message.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    Environment,
    File {
        path: Rc<Path>,
        line: usize,
        column: usize,
    },
    /// A place in the build script.
    Code(String),
}

impl Origin {
    #[track_caller]
    pub(crate) fn caller() -> Self {
        let caller = Location::caller();
        // Outside the workspace, rustc is given an absolute path. Scripts run in the package.
        let package = env::current_dir().unwrap_or_default();
        let file = Path::new(caller.file());
        let file = file.strip_prefix(package).unwrap_or(file);
        Self::Code(format!(
            "{}:{}:{}",
            file.display(),
            caller.line(),
            caller.column()
        ))
    }
}

impl Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Environment => f.write_str(RULES_VAR),
            Self::File { path, line, column } => write!(f, "{}:{line}:{column}", path.display()),
            Self::Code(place) => f.write_str(place),
        }
    }
}

/// A name that refers to something else, which must exist.
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub(crate) name: String,
    pub(crate) origin: Origin,
}
