//! Waking the checks that were built asleep.

use crate::__private::schedule::decision;
use crate::__private::schedule::error::{Cause, WakeError};
use crate::__private::schedule::rule::{self, MAX_LEN};

/// Wakes tags and modules that were built `@asleep`, in every package of the program.
///
/// `rules` are written as in `ASSERT_TAGS`, without regexes or modes; `heap@1/100` wakes and
/// samples. The rules in the variable `ASSERT_WAKE` follow them.
///
/// What is awake is decided once: by this call, or else by the first sleeping site that is reached.
/// So state that checks keep is kept whole or not at all. Call this early in `main`.
///
/// # Errors
///
/// It is too late, or a rule is wrong or wakes nothing. Nothing is decided by a call that fails.
///
/// ```
/// if let Err(error) = tagassert::wake("audit, heap@1/100") {
///     eprintln!("{error}");
/// }
/// ```
pub fn wake(rules: &str) -> Result<(), WakeError> {
    if rules.len() > MAX_LEN {
        return Err(WakeError::new("", Cause::TooLong));
    }
    for rule in rule::split(rules) {
        if let Some(error) = WakeError::of_rule(rule) {
            return Err(error);
        }
    }
    if decision::decide(rules) {
        Ok(())
    } else {
        Err(WakeError::new("", Cause::TooLate))
    }
}
