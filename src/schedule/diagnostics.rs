//! Warnings about rules that no call can refuse, or that apply only in part.

use core::sync::atomic::{AtomicBool, Ordering::SeqCst};

use super::decision::variable;
use super::error::WakeError;
use super::registry;
use super::rule::{self, MAX_LEN, Rule};
use crate::report::stderr;

/// Reads `ASSERT_WAKE`, and reports once what is wrong with it.
pub(crate) fn judge_variable() {
    static IS_JUDGED: AtomicBool = AtomicBool::new(false);
    variable::read();
    if IS_JUDGED.swap(true, SeqCst) {
        return;
    }
    let mut room = [0; MAX_LEN];
    let rules = variable::RULES.get(&mut room);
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

/// Says which of `rules` ask for a rate that cannot be had.
pub(crate) fn warn_of_rates(origin: &str, rules: &str) {
    let sampling = rule::split(rules).flat_map(Rule::parse);
    for rule in sampling.filter(|it| it.wish.is_some_and(|wish| wish.period > 1)) {
        let mut sleepers = registry::sleepers().into_iter().flatten();
        if let Some(trigger) = sleepers.find(|it| !it.is_stateless && rule.matches(it.name)) {
            let name = trigger.name;
            stderr::print(format_args!(
                "warning: {origin}: `{name}` runs in full, as does all that is not `stateless`"
            ));
        }
    }
}
