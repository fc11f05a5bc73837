//! The rules that say what is awake: those of `wake`, then those of `ASSERT_WAKE`, then those of
//! `switch`. The first two are fixed once for the process.
//!
//! A site never waits for a thread that it may have interrupted. One that meets a call of `wake` half
//! done wins, and the call is too late.

pub(crate) mod switched;
mod text;
#[cfg(feature = "std")]
pub(super) mod variable;

pub(super) use self::switched::generation;
use self::text::Once;
#[cfg(feature = "std")]
pub(super) use self::variable::is_being_read;
use super::Source;
use super::rule::{self, MAX_LEN, Wish};

static FROM_CODE: Once = Once::new();

/// Fixes the rules, unless it is too late. `rules` must fit.
pub(crate) fn decide(rules: &str) -> bool {
    let is_in_time = FROM_CODE.set(rules);
    #[cfg(feature = "std")]
    if is_in_time {
        variable::warn_of_rates("`wake`", rules);
        variable::read();
        variable::judge();
    }
    is_in_time
}

/// Fixes the rules as they are, because a site has been reached.
pub(super) fn fix() {
    FROM_CODE.close();
    #[cfg(feature = "std")]
    if super::loader::is_pending() {
        variable::read_while_loading();
    } else {
        variable::read();
        variable::judge();
    }
}

/// What the rules ask of `source`; `None` if it sleeps on.
pub(super) fn wish(source: &Source) -> Option<Wish> {
    let mut room = [0; MAX_LEN];
    if source.is_stateless
        && let Some(rule) = rule::last_match(switched::get(&mut room), source)
    {
        return rule.wish;
    }
    fixed_wish(source)
}

/// The same, before any switch.
pub(super) fn fixed_wish(source: &Source) -> Option<Wish> {
    let mut room = [0; MAX_LEN];
    #[cfg(feature = "std")]
    if let Some(rule) = rule::last_match(variable::RULES.get(&mut room), source) {
        return rule.wish;
    }
    rule::last_match(FROM_CODE.get(&mut room), source)?.wish
}
