//! `ASSERT_WAKE`

use super::environment::{self, Value};
use super::text::Once;
use crate::recursion::{Callee, Running};
use crate::report::stderr;

pub(in crate::schedule) static RULES: Once = Once::new();

/// Keeps the variable as the program got it, unless it is empty and the program may yet set it.
#[cfg(unix)]
pub(in crate::schedule) fn read_at_load() {
    environment::while_loading(|value| {
        if value != Ok("") {
            keep(value);
        }
    });
}

pub(in crate::schedule) fn read_while_loading() {
    environment::while_loading(keep);
}

pub(crate) fn read() {
    if RULES.is_open() {
        let _running = Running::start(Callee::Environment);
        environment::now(keep);
    }
}

/// Whether the calling site is in the allocator, which [`read`] has called. The site sleeps through both
/// the allocation and its release, so that its state stays whole.
#[inline]
pub(in crate::schedule) fn is_being_read() -> bool {
    Running::has(Callee::Environment)
}

fn keep(value: Value<'_>) {
    if RULES.agree(value.unwrap_or_default())
        && let Err(refusal) = value
    {
        stderr::print(format_args!("warning: ASSERT_WAKE: {refusal}"));
    }
}
