//! Validates the rules of `wake` and `switch` against the program's checks, and describes what is
//! wrong with them.

use core::fmt::{self, Debug, Display, Write};

use super::rule::{self, InvalidRule, MAX_LEN, Rule};
use super::trigger::{Name, Trigger};
use super::{decision, registry};
use crate::buffer::Buffer;

/// The error that [`wake`](crate::wake) and [`switch`](crate::switch) return.
///
/// The call has changed nothing. The error's `Display` output gives the cause and how to fix it.
#[derive(Clone)]
pub struct WakeError {
    /// The rule, or the start of a long one.
    rule: Buffer<64>,
    cause: Cause,
}

#[derive(Clone, Copy)]
pub(crate) enum Cause {
    TooLate,
    TooLong,
    Busy,
    Invalid(InvalidRule),
    WakesNothing,
    Milder(&'static Trigger),
    OnlyState,
    /// A tag, and the sleeping tag with state that it implies.
    NeedsState(&'static Trigger, &'static Trigger),
}

impl WakeError {
    pub(crate) fn new(text: &str, cause: Cause) -> Self {
        let mut rule = Buffer::EMPTY;
        let _ = rule.write_str(text);
        Self { rule, cause }
    }

    /// Validates the rules of a call of `wake`.
    pub(crate) fn check_wake(rules: &str) -> Result<(), Self> {
        Self::check_each(rules, Self::check)
    }

    /// Validates the rules of a call of `switch`.
    pub(crate) fn check_switch(rules: &str) -> Result<(), Self> {
        Self::check_each(rules, |text| {
            Self::check_among(text, |trigger| trigger.is_stateless)
        })?;
        match missing_state(rules) {
            Some(cause) => Err(Self::new("", cause)),
            None => Ok(()),
        }
    }

    fn check_each(rules: &str, check: impl Fn(&str) -> Result<(), Self>) -> Result<(), Self> {
        if rules.len() > MAX_LEN {
            return Err(Self::new("", Cause::TooLong));
        }
        rule::split(rules).try_for_each(check)
    }

    /// Validates one rule of `wake` or `ASSERT_WAKE`.
    pub(super) fn check(text: &str) -> Result<(), Self> {
        Self::check_among(text, |_| true)
    }

    /// Validates one rule, which can affect only the triggers for which `can_reach` holds.
    fn check_among(text: &str, can_reach: fn(&Trigger) -> bool) -> Result<(), Self> {
        let error = |cause| Self::new(text, cause);
        let rule = Rule::parse(text).map_err(|invalid| error(Cause::Invalid(invalid)))?;
        let Some(sleepers) = registry::sleepers().filter(|_| !rule.is_reset()) else {
            return Ok(());
        };
        let mut matches = false;
        let mut reaches = false;
        for trigger in sleepers.filter(|trigger| rule.matches(trigger.name)) {
            if can_reach(trigger) && rule.is_milder_than(trigger) {
                return Err(error(Cause::Milder(trigger)));
            }
            matches = true;
            reaches = reaches || can_reach(trigger);
        }
        match (matches, reaches) {
            (_, true) => Ok(()),
            (true, _) => Err(error(Cause::OnlyState)),
            _ => Err(error(Cause::WakesNothing)),
        }
    }
}

/// Finds a tag that `rules` would switch on while a tag with state that it implies stays asleep.
/// Its checks would read state that is not maintained, and could fail on correct code.
fn missing_state(rules: &str) -> Option<Cause> {
    #[cfg(feature = "std")]
    decision::variable::read();
    let can_switch = |name: Name| {
        registry::sleepers()
            .is_some_and(|mut all| all.any(|trigger| trigger.name == name && trigger.is_stateless))
    };
    let is_switched_on = |trigger: &&Trigger| {
        rule::last_match(rules, trigger).is_some_and(|rule| rule.request.is_some())
            && can_switch(trigger.name)
    };
    registry::terms()?.find_map(|term| {
        let (state, implying) = term
            .split_first()
            .filter(|(first, _)| first.is_asleep() && !first.is_stateless)?;
        let tag = implying.iter().find(is_switched_on)?;
        let stays_asleep = term
            .iter()
            .all(|trigger| decision::fixed_request(trigger).is_none());
        stays_asleep.then_some(Cause::NeedsState(tag, state))
    })
}

impl Display for WakeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rule = self.rule.as_str().escape_debug();
        match self.cause {
            Cause::TooLate => f.write_str("it is too late to wake checks; call `wake` once, before any sleeping check is reached"),
            Cause::TooLong => InvalidRule::TooLong.fmt(f),
            Cause::Busy => f.write_str("another call of `switch` is still in progress; try again"),
            Cause::Invalid(invalid) => {
                write!(f, "in the rule `{rule}`: {invalid}")?;
                registry::write_names(f)
            }
            Cause::WakesNothing => {
                write!(f, "the rule `{rule}` matches nothing that is asleep")?;
                registry::write_names(f)
            }
            Cause::Milder(Trigger { name, mode, .. }) => write!(
                f,
                "the rule `{rule}` does not wake `{name}`, which was built to {}: a mode can only be made stricter, so build with `=warn@asleep`",
                mode.name(),
            ),
            Cause::OnlyState => write!(
                f,
                "the rule `{rule}` matches only checks that may maintain state, which cannot be switched; set `stateless = true` if they maintain none, or start the program with the rule in `ASSERT_WAKE`",
            ),
            Cause::NeedsState(Trigger { name: tag, .. }, Trigger { name: state, .. }) => write!(
                f,
                "`{tag}` implies `{state}`, which is asleep and not `stateless`; leave `{tag}` out, or start the program with `{state}` in `ASSERT_WAKE`",
            ),
        }
    }
}

/// Prints the same text as `Display`, because `unwrap` and a `?` in `main` print the `Debug`
/// output.
impl Debug for WakeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl core::error::Error for WakeError {}
