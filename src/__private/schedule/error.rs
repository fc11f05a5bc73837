//! What can be wrong with a wish to wake.

use core::fmt::{self, Debug, Display, Write};

use super::registry;
use super::rule::{Fault, MAX_LEN, Rule};
use crate::__private::buffer::Buffer;

/// Why [`wake`](crate::wake) has done nothing. It displays the cause and the fix.
#[derive(Clone)]
pub struct WakeError {
    /// Its start, if it is long.
    rule: Buffer<64>,
    cause: Cause,
}

#[derive(Clone, Copy)]
pub(crate) enum Cause {
    TooLate,
    TooLong,
    Wrong(Fault),
    WakesNothing,
}

impl WakeError {
    pub(crate) fn new(text: &str, cause: Cause) -> Self {
        let mut rule = Buffer::EMPTY;
        let _ = rule.write_str(text);
        Self { rule, cause }
    }

    /// What is the matter with one rule, if anything.
    pub(crate) fn of_rule(text: &str) -> Option<Self> {
        let rule = match Rule::parse(text) {
            Ok(rule) => rule,
            Err(fault) => return Some(Self::new(text, Cause::Wrong(fault))),
        };
        let mut wakes = rule.is_reset();
        registry::sleepers(&mut |source| wakes |= rule.matches(source.name))?;
        (!wakes).then(|| Self::new(text, Cause::WakesNothing))
    }
}

impl Display for WakeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rule = self.rule.as_str().escape_debug();
        match self.cause {
            Cause::TooLate => {
                return f.write_str("what is awake has been decided; call `wake` once, before any sleeping check is reached");
            }
            Cause::TooLong => {
                return write!(
                    f,
                    "the rules are over the limit of {MAX_LEN} bytes; use `*`"
                );
            }
            Cause::Wrong(fault) => write!(f, "in the rule `{rule}`: {fault}")?,
            Cause::WakesNothing => write!(f, "the rule `{rule}` matches nothing that is asleep")?,
        }
        registry::write_names(f)
    }
}

/// The same as `Display`, because this is what `?` in `main` and `unwrap` print.
impl Debug for WakeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl core::error::Error for WakeError {}
