//! `ASSERT_WAKE`

mod environment;

use core::fmt::Display;
use core::sync::atomic::{AtomicBool, Ordering::SeqCst};

use self::environment::{Fault, Value};
use super::text::Once;
use crate::__private::running::{Callee, Running};
use crate::__private::schedule::error::{Cause, WakeError};
use crate::__private::schedule::registry;
use crate::__private::schedule::rule::{self, MAX_LEN, Rule};
use crate::__private::stderr;

pub(super) static RULES: Once = Once::new();

/// The variable as the program got it, unless it is empty and the program may yet set it.
#[cfg(unix)]
pub(in crate::__private::schedule) fn read_at_load() {
    environment::while_loading(|value| {
        if value != Ok("") {
            keep(value);
        }
    });
}

pub(super) fn read_while_loading() {
    environment::while_loading(keep);
}

pub(in crate::__private::schedule) fn read() {
    if RULES.is_open() {
        let _running = Running::start(Callee::Environment);
        environment::now(keep);
    }
}

/// Whether the site is in the allocator, which [`read`] has called. It sleeps through both the
/// allocation and its release, so that its state stays whole.
#[inline]
pub(in crate::__private::schedule) fn is_being_read() -> bool {
    Running::has(Callee::Environment)
}

fn keep(value: Value<'_>) {
    let is_first = RULES.agree(value.unwrap_or_default());
    match value {
        Err(Fault::TooLong) if is_first => warn(&WakeError::new("", Cause::TooLong)),
        Err(Fault::NotUnicode) if is_first => {
            warn(&"the value is not UTF-8, so it wakes nothing; set it from a UTF-8 terminal");
        }
        #[cfg(unix)]
        Err(Fault::Privileged) if is_first => warn(&"a setuid or setgid program ignores it"),
        _ => {}
    }
}

/// Reports, once, what is wrong with the rules that have been read.
pub(super) fn judge() {
    static IS_JUDGED: AtomicBool = AtomicBool::new(false);
    if IS_JUDGED.swap(true, SeqCst) {
        return;
    }
    let mut room = [0; MAX_LEN];
    let rules = RULES.get(&mut room);
    for text in rule::split(rules) {
        if let Err(error) = WakeError::check(text) {
            warn(&error);
        }
    }
    warn_of_rates("ASSERT_WAKE", rules);
}

fn warn(problem: &dyn Display) {
    stderr::print(format_args!("warning: ASSERT_WAKE: {problem}"));
}

/// Says which of `rules` ask for a rate that cannot be had.
pub(super) fn warn_of_rates(origin: &str, rules: &str) {
    let sampling = rule::split(rules).flat_map(Rule::parse);
    for rule in sampling.filter(|it| it.wish.is_some_and(|wish| wish.period > 1)) {
        let mut sleepers = registry::sleepers().into_iter().flatten();
        if let Some(source) = sleepers.find(|it| !it.is_stateless && rule.matches(it.name)) {
            let name = source.name;
            stderr::print(format_args!(
                "warning: {origin}: `{name}` runs in full, as does all that is not `stateless`"
            ));
        }
    }
}
