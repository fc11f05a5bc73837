//! The rules that say what is awake: those of `wake`, then those of `ASSERT_WAKE`, then those of
//! `switch`. The first two are fixed once for the process.
//!
//! A site never waits for a thread that it may have interrupted. One that meets a call of `wake` half
//! done wins, and the call is too late.

#[cfg(feature = "std")]
mod environment;
pub(crate) mod switched;
mod text;
#[cfg(feature = "std")]
pub(crate) mod variable;

use tagassert_rules::when;

pub(super) use self::switched::generation;
use self::text::Once;
use super::rule::{self, MAX_LEN, Wish};
use super::trigger::Trigger;

/// The rules of `wake`. The first visit to a site closes them.
pub(crate) static FROM_CODE: Once = Once::new();

/// On one visit in how many `trigger` makes its site run, if at all.
pub(super) fn period(trigger: &Trigger) -> Option<u32> {
    when::period(trigger.when?).or_else(|| {
        let wish = wish(trigger)?;
        Some(if trigger.is_stateless { wish.period } else { 1 })
    })
}

/// What the rules ask of `trigger`; `None` if it sleeps on.
pub(super) fn wish(trigger: &Trigger) -> Option<Wish> {
    let mut room = [0; MAX_LEN];
    if trigger.is_stateless
        && let Some(rule) = rule::last_match(switched::get(&mut room), trigger)
    {
        return rule.wish;
    }
    fixed_wish(trigger)
}

/// What the rules of `wake` and of the variable ask of `trigger`, before any switch.
pub(super) fn fixed_wish(trigger: &Trigger) -> Option<Wish> {
    let mut room = [0; MAX_LEN];
    #[cfg(feature = "std")]
    if let Some(rule) = rule::last_match(variable::RULES.get(&mut room), trigger) {
        return rule.wish;
    }
    rule::last_match(FROM_CODE.get(&mut room), trigger)?.wish
}
