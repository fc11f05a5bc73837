//! Why a site cannot be rewritten, and where the code is that stands in the way.

use std::path::PathBuf;
use std::rc::Rc;

use proc_macro2::Span;

/// A byte of a source file, as it was before any rewrite.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub(crate) file: Rc<PathBuf>,
    pub(crate) offset: usize,
}

impl Place {
    /// The start of `span`, which is in the same file.
    pub(crate) fn with(&self, span: Span) -> Self {
        Self {
            file: Rc::clone(&self.file),
            offset: span.byte_range().start,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Cause {
    /// The code that is in the way; `None` if the obstacle is the site itself.
    pub(crate) place: Option<Place>,
    pub(crate) problem: String,
    pub(crate) remedy: Remedy,
    /// The name in the site that leads to `place`.
    pub(crate) through: Option<String>,
}

/// The advice that follows a problem. Its words depend on whether the package has tagassert behind a
/// feature.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Remedy {
    /// The problem's text has any advice.
    None,
    /// The site stands under `debug_assertions`.
    Regate,
    /// The site reads state that is kept up only under `debug_assertions`.
    RegateOrAllow,
    /// The site is in an exported macro.
    CallFunction,
}

impl Cause {
    pub(crate) fn new(problem: impl Into<String>) -> Self {
        Self {
            place: None,
            problem: problem.into(),
            remedy: Remedy::None,
            through: None,
        }
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.place = Some(place);
        self
    }

    pub(crate) fn with(mut self, remedy: Remedy) -> Self {
        self.remedy = remedy;
        self
    }

    /// The cause for a site that stands under the `cfg` at `guard`.
    pub(crate) fn under(guard: Place) -> Self {
        Self::new("this code is under `debug_assertions`")
            .at(guard)
            .with(Remedy::Regate)
    }

    /// The problem and the advice. Where tagassert `is_optional`, a named tag is gone from users'
    /// builds, so the advice names none.
    pub(crate) fn text(&self, is_optional: bool) -> String {
        let regate = if is_optional {
            "write `any(debug_assertions, feature = \"assertions\")` in its `cfg` and migrate again"
        } else {
            "gate it with a tag"
        };
        let problem = &self.problem;
        match self.remedy {
            Remedy::None => problem.clone(),
            Remedy::Regate => format!("{problem}; to reach its checks, {regate}"),
            Remedy::RegateOrAllow => format!("{problem}; {regate}, or pass `--allow-debug-state`"),
            Remedy::CallFunction if is_optional => {
                format!("{problem}; have it call a function that has the check")
            }
            Remedy::CallFunction => format!("{problem}; have it call an `#[assertion]` function"),
        }
    }
}
