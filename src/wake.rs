//! Waking and switching the checks that were built asleep.

use crate::schedule::decision::{self, switched};
#[cfg(feature = "std")]
use crate::schedule::diagnostics;
use crate::schedule::error::{Cause, WakeError};
use crate::schedule::visit;

/// Wakes tags and modules that were built `@asleep`, in every package of the program.
///
/// `rules` are written as in `ASSERT_TAGS`, without regexes. `heap@1/100` wakes and samples, and
/// `heap=abort` makes a check stricter than it was built. The rules in the variable `ASSERT_WAKE`
/// follow them.
///
/// What is awake is decided once: by this call, or else by the first sleeping site that is reached.
/// So state that checks keep is kept whole or not at all. Call this early in `main`.
///
/// # Errors
///
/// It is too late, or a rule is wrong, wakes nothing or asks for a milder mode. Nothing is decided by
/// a call that fails.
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
        diagnostics::judge_variable();
    }
    Ok(())
}

/// Switches the tags and modules that were built `@asleep` and are `stateless`, at any time.
///
/// `rules` follow those of [`wake`] and `ASSERT_WAKE`, and replace those of the last call. So `"none"`
/// stops all such checks, and `""` goes back to how the program started. Every thread obeys by its
/// next visit.
///
/// # Errors
///
/// A rule is wrong, asks for a milder mode, reaches nothing that is `stateless`, or switches on a tag
/// that implies sleeping state. A call that fails changes nothing.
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
    let got_turn = switched::replace(rules, visit::forget_decisions);
    (got_turn.then_some(())).ok_or_else(|| WakeError::new("", Cause::Busy))
}
