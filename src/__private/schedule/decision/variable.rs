//! `ASSERT_WAKE`

use core::ffi::CStr;
use core::fmt::Display;
use core::str;
use core::sync::atomic::Ordering;

use super::{MAX_LEN, OPEN, Rules};
use crate::__private::schedule::error::{Cause, WakeError};
use crate::__private::schedule::registry;
use crate::__private::schedule::rule::{self, Rule};
use crate::__private::stderr;

const NAME: &CStr = c"ASSERT_WAKE";

/// Reads the variable, the first time, and reports what is wrong in it.
pub(super) fn rules() -> &'static Rules {
    static RULES: Rules = Rules::new();
    let warn =
        |problem: &dyn Display| stderr::print(format_args!("warning: ASSERT_WAKE: {problem}"));
    if RULES.state.load(Ordering::Acquire) == OPEN {
        with_value(|value| match str::from_utf8(value) {
            Ok(text) if text.len() <= MAX_LEN => {
                if RULES.publish(OPEN, text) {
                    for rule in rule::split(text) {
                        if let Some(error) = WakeError::of_rule(rule) {
                            warn(&error);
                        }
                    }
                    warn_of_rates("ASSERT_WAKE", text);
                }
            }
            _ if !RULES.publish(OPEN, "") => {}
            Ok(_) => warn(&WakeError::new("", Cause::TooLong)),
            Err(_) => {
                warn(&"the value is not UTF-8, so it wakes nothing; set it from a UTF-8 terminal");
            }
        });
    }
    &RULES
}

/// Says which of `rules` ask for a rate that cannot be had.
pub(super) fn warn_of_rates(origin: &str, rules: &str) {
    for text in rule::split(rules) {
        let Ok(
            rule @ Rule {
                period: Some(2..), ..
            },
        ) = Rule::parse(text)
        else {
            continue;
        };
        let mut first = None;
        registry::sleepers(&mut |source| {
            if first.is_none() && !source.is_stateless && rule.matches(source.name) {
                first = Some(source.name);
            }
        });
        if let Some(name) = first {
            stderr::print(format_args!(
                "warning: {origin}: `{name}` runs in full, as does all that is not `stateless`"
            ));
        }
    }
}

/// `std::env` allocates, and the first sleeping site may be in the allocator.
#[cfg(any(unix, windows))]
#[expect(unsafe_code, reason = "only C reads a variable without allocating")]
fn with_value(read: impl FnOnce(&[u8])) {
    unsafe extern "C" {
        fn getenv(name: *const core::ffi::c_char) -> *const core::ffi::c_char;
    }
    // SAFETY: the name is a C string, and so is a value. Whoever changes the environment has
    // promised that no other thread reads it meanwhile.
    let value = unsafe {
        let value = getenv(NAME.as_ptr());
        if value.is_null() {
            c""
        } else {
            CStr::from_ptr(value)
        }
    };
    read(value.to_bytes());
}

#[cfg(not(any(unix, windows)))]
fn with_value(read: impl FnOnce(&[u8])) {
    let value = NAME.to_str().ok().and_then(std::env::var_os);
    read(value.unwrap_or_default().as_encoded_bytes());
}
