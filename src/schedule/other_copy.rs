//! The second copy of this crate that a program can have under `cargo tagassert try`.
//!
//! The instrumented crates use the command's copy, which has the feature `_try`. A package that has
//! adopted tagassert uses the project's copy, which the command compiles with the cfg
//! `tagassert_beside_try` and a dependency on its own. Each copy knows only its own checks, so it
//! asks the other before it warns that a rule in `ASSERT_WAKE` matches nothing.

use super::registry;
use super::rule::Rule;

/// Whether `rule` matches a check that is asleep in this copy.
#[must_use]
pub fn matches_here(rule: &str) -> bool {
    let mut sleepers = registry::sleepers().into_iter().flatten();
    Rule::parse(rule).is_ok_and(|rule| sleepers.any(|sleeper| rule.matches(sleeper.name)))
}

cfg_if::cfg_if! {
    if #[cfg(feature = "_try")] {
        /// The [`matches_here`] of the project's copy, once that has loaded a sleeping check.
        pub static PROJECT: std::sync::OnceLock<fn(&str) -> bool> = std::sync::OnceLock::new();

        pub(super) fn matches_there(rule: &str) -> bool {
            PROJECT.get().is_some_and(|matches| matches(rule))
        }
    } else {
        pub(super) fn introduce() {
            let _ = tagassert_try::__private::other_copy::PROJECT.set(matches_here);
        }

        pub(super) use tagassert_try::__private::other_copy::matches_here as matches_there;
    }
}
