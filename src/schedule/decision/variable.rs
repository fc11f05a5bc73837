//! Keeps a copy of the rules in `ASSERT_WAKE`, which [`super::environment`] reads.

use super::environment::{self, Value};
use super::text::Once;
use crate::recursion::{Callee, Running};
use crate::report::stderr;

pub(in crate::schedule) static RULES: Once = Once::new();

/// Copies the variable at load time. An empty value is not kept, because the program may still set
/// it.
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

/// Whether the calling check is inside the allocator, called from [`read`]. Such a check stays
/// asleep for both the allocation and the deallocation, so that any state that it maintains is
/// consistent.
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
