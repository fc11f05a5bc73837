//! The reason why a check cannot be rewritten, with the location of the code that prevents it.

use super::place::Place;

#[derive(Clone)]
pub(crate) struct Cause {
    /// The code that prevents the rewrite, or `None` if that is the check itself.
    pub(crate) place: Option<Place>,
    pub(crate) problem: String,
    pub(crate) remedy: Remedy,
    /// The name in the check that depends on the code at `place`.
    pub(crate) through: Option<String>,
}

/// The advice that is printed after a problem. Its wording depends on whether the package has
/// tagassert behind a feature.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Remedy {
    /// The text of the problem already includes any advice.
    None,
    /// The check is under `debug_assertions`.
    ChangeCfg,
    /// The check reads state that is only maintained under `debug_assertions`.
    ChangeCfgOrAllow,
    /// The check is in an exported macro.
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

    /// Returns the cause for a check that is only tokens in another macro's input.
    pub(crate) fn quoted() -> Self {
        Self::new(
            "the check is inside a macro such as `quote!` or `stringify!`, so this crate does not compile it",
        )
    }

    /// Returns the cause for a check whose `#[cfg]` may hide code that a release build rejects.
    pub(crate) fn unverified() -> Self {
        Self::new(
            "no build has shown that the check always compiles without its `#[cfg(debug_assertions)]`; \
             if it does, write `if cfg!(debug_assertions)` instead and migrate again",
        )
    }

    /// Returns the cause for a check that is under the `cfg` at `guard`.
    pub(crate) fn under(guard: Place) -> Self {
        Self::new("this code is under `debug_assertions`")
            .at(guard)
            .with(Remedy::ChangeCfg)
    }

    /// Returns the problem followed by the advice. If tagassert is optional, checks with a named
    /// tag are compiled out of the builds of the library's users, so the advice does not suggest a
    /// tag.
    pub(crate) fn text(&self, is_optional: bool) -> String {
        let change_cfg = if is_optional {
            "write `any(debug_assertions, feature = \"assertions\")` in its `cfg` and migrate again"
        } else {
            "replace `debug_assertions` with `assert_tag = \"NAME\"` and give the checks that tag"
        };
        let problem = &self.problem;
        match self.remedy {
            Remedy::None => problem.clone(),
            Remedy::ChangeCfg => format!("{problem}; to control its checks, {change_cfg}"),
            Remedy::ChangeCfgOrAllow => {
                format!("{problem}; {change_cfg}, or pass `--allow-debug-state`")
            }
            Remedy::CallFunction if is_optional => {
                format!("{problem}; move the check into a function that the macro calls")
            }
            Remedy::CallFunction => format!(
                "{problem}; move the check into an `#[assertion]` function that the macro calls"
            ),
        }
    }
}
