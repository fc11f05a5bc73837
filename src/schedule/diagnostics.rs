//! Prints warnings about rules for which no error can be returned: those in `ASSERT_WAKE`, and
//! those that apply only in part.

use core::sync::atomic::{AtomicBool, Ordering::SeqCst};

use super::decision::variable;
use super::error::WakeError;
use super::registry;
use super::rule::{self, MAX_LEN, Rule};
use crate::report::stderr;

/// Reads `ASSERT_WAKE`. The first call also warns about each invalid rule in it.
pub(crate) fn validate_variable() {
    static IS_VALIDATED: AtomicBool = AtomicBool::new(false);
    variable::read();
    if IS_VALIDATED.swap(true, SeqCst) {
        return;
    }
    let mut buffer = [0; MAX_LEN];
    let rules = variable::RULES.get(&mut buffer);
    for text in rule::split(rules) {
        #[cfg(any(feature = "_try", tagassert_beside_try))]
        if !super::other_copy::matches_here(text) && super::other_copy::matches_there(text) {
            continue;
        }
        if let Err(error) = WakeError::check(text) {
            stderr::print(format_args!("warning: ASSERT_WAKE: {error}"));
        }
    }
    warn_of_rates("ASSERT_WAKE", rules);
}

/// Warns about each of `rules` that asks to sample something which is not `stateless`.
pub(crate) fn warn_of_rates(origin: &str, rules: &str) {
    let is_sampling = |rule: &Rule<'_>| rule.request.is_some_and(|request| request.period > 1);
    for rule in rule::split(rules).flat_map(Rule::parse).filter(is_sampling) {
        let mut sleepers = registry::sleepers().into_iter().flatten();
        if let Some(trigger) =
            sleepers.find(|trigger| !trigger.is_stateless && rule.matches(trigger.name))
        {
            let name = trigger.name;
            stderr::print(format_args!(
                "warning: {origin}: `{name}` is not sampled and runs every time, because it is not `stateless`; set `stateless = true` if its checks maintain no state"
            ));
        }
    }
}
