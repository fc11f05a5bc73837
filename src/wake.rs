//! The public functions that wake and switch checks at run time. [`crate::schedule`] does the work.

use crate::schedule::decision::{self, switched};
#[cfg(feature = "std")]
use crate::schedule::diagnostics;
use crate::schedule::error::{Cause, WakeError};
use crate::schedule::visit;

/// Wakes tags and modules that were built `@asleep`, in every package of the program.
///
/// `rules` have the syntax of `ASSERT_TAGS`, without regexes. For example, `heap@1/100` wakes
/// `heap` and samples its checks, and `heap=abort` makes them stricter than they were built. The
/// rules in the environment variable `ASSERT_WAKE` are applied after these.
///
/// Call this early in `main`. What is awake is decided only once: by this call, or else when the
/// first sleeping check is reached. That way, any state that your checks maintain is either
/// maintained from the start or not at all.
///
/// # Errors
///
/// Returns an error if that decision has already been made, or if a rule is invalid, wakes nothing,
/// or asks for a less strict mode than was built. A call that fails changes nothing.
///
/// # Examples
///
/// ```
/// if let Err(error) = tagassert::wake("audit, heap@1/100") {
///     eprintln!("{error}");
/// }
/// ```
pub fn wake(rules: &str) -> Result<(), WakeError> {
    WakeError::check_wake(rules)?;
    if !decision::FROM_CODE.set(rules) {
        return Err(WakeError::new("", Cause::TooLate));
    }
    #[cfg(feature = "std")]
    {
        diagnostics::warn_of_rates("`wake`", rules);
        diagnostics::validate_variable();
    }
    Ok(())
}

/// Turns sleeping checks on or off at any time while the program runs.
///
/// This affects the tags and modules that were built `@asleep` and are `stateless`.
///
/// `rules` are applied after those of [`wake`] and `ASSERT_WAKE`, and replace the rules of the
/// previous call. So `"none"` stops all such checks, and `""` restores the state in which the
/// program started. Each thread sees the change by the next time that it reaches a check.
///
/// # Errors
///
/// Returns an error if a rule is invalid, asks for a less strict mode than was built, matches
/// nothing that is `stateless`, or turns on a tag that implies a sleeping tag which maintains
/// state. A call that fails changes nothing.
///
/// # Examples
///
/// ```
/// fn set_checks(request: &str) -> String {
///     match tagassert::switch(request) {
///         Ok(()) => "done".to_owned(),
///         Err(error) => error.to_string(),
///     }
/// }
/// assert_eq!(set_checks("none"), "done");
/// ```
pub fn switch(rules: &str) -> Result<(), WakeError> {
    WakeError::check_switch(rules)?;
    if switched::replace(rules, visit::forget_decisions) {
        Ok(())
    } else {
        Err(WakeError::new("", Cause::Busy))
    }
}
