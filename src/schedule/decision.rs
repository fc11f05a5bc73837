//! Stores the rules that say what is awake, and applies them to a trigger.
//!
//! The rules of `wake` come first, then those of `ASSERT_WAKE`, then those of `switch`. The first
//! two are fixed once for the whole process; the test `waking_is_decided_once_and_anywhere` guards
//! that.
//!
//! A check never waits for another thread, because it may have interrupted that thread. If a check
//! finds a call of `wake` half done, the check wins and the call fails as too late.

#[cfg(feature = "std")]
mod environment;
pub(crate) mod switched;
mod text;
#[cfg(feature = "std")]
pub(crate) mod variable;

use tagassert_rules::when;

pub(super) use self::switched::generation;
use self::text::Once;
use super::rule::{self, MAX_LEN, Request};
use super::trigger::Trigger;

/// The rules of `wake`. They can no longer be set after the first visit to any check.
pub(crate) static FROM_CODE: Once = Once::new();

/// Returns `N` if `trigger` makes its check run once in `N` visits, and `None` if it never does.
pub(super) fn period(trigger: &Trigger) -> Option<u32> {
    when::period(trigger.when?).or_else(|| {
        let request = request(trigger)?;
        Some(if trigger.is_stateless {
            request.period
        } else {
            1
        })
    })
}

/// Returns what the rules request for `trigger`, or `None` if it stays asleep.
pub(super) fn request(trigger: &Trigger) -> Option<Request> {
    let mut buffer = [0; MAX_LEN];
    if trigger.is_stateless
        && let Some(rule) = rule::last_match(switched::get(&mut buffer), trigger)
    {
        return rule.request;
    }
    fixed_request(trigger)
}

/// Like [`request`], but ignores the rules of `switch`.
pub(super) fn fixed_request(trigger: &Trigger) -> Option<Request> {
    let mut buffer = [0; MAX_LEN];
    #[cfg(feature = "std")]
    if let Some(rule) = rule::last_match(variable::RULES.get(&mut buffer), trigger) {
        return rule.request;
    }
    rule::last_match(FROM_CODE.get(&mut buffer), trigger)?.request
}
