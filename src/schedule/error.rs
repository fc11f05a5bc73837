//! What can be wrong with a wish to wake or to switch.

use core::fmt::{self, Debug, Display, Write};

use super::rule::{self, MAX_LEN, Mistake, Rule};
use super::trigger::{Name, Trigger};
use super::{decision, registry};
use crate::buffer::Buffer;

/// Why [`wake`](crate::wake) or [`switch`](crate::switch) has done nothing. It displays the cause
/// and the fix.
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
    Wrong(Mistake),
    WakesNothing,
    Milder(&'static Trigger),
    OnlyState,
    /// A tag, and the sleeping state that it implies.
    NeedsState(&'static Trigger, &'static Trigger),
}

impl WakeError {
    pub(crate) fn new(text: &str, cause: Cause) -> Self {
        let mut rule = Buffer::EMPTY;
        let _ = rule.write_str(text);
        Self { rule, cause }
    }

    /// Judges the rules of a call of `wake`.
    pub(crate) fn check_wake(rules: &str) -> Result<(), Self> {
        Self::check_each(rules, Self::check)
    }

    /// Judges those of a call of `switch`.
    pub(crate) fn check_switch(rules: &str) -> Result<(), Self> {
        Self::check_each(rules, |text| Self::check_among(text, |it| it.is_stateless))?;
        missing_state(rules).map_or(Ok(()), |cause| Err(Self::new("", cause)))
    }

    fn check_each(rules: &str, check: impl Fn(&str) -> Result<(), Self>) -> Result<(), Self> {
        if rules.len() > MAX_LEN {
            return Err(Self::new("", Cause::TooLong));
        }
        rule::split(rules).try_for_each(check)
    }

    /// Judges one rule that wakes.
    pub(super) fn check(text: &str) -> Result<(), Self> {
        Self::check_among(text, |_| true)
    }

    fn check_among(text: &str, can_reach: fn(&Trigger) -> bool) -> Result<(), Self> {
        let error = |cause| Self::new(text, cause);
        let rule = Rule::parse(text).map_err(|mistake| error(Cause::Wrong(mistake)))?;
        let Some(sleepers) = registry::sleepers().filter(|_| !rule.is_reset()) else {
            return Ok(());
        };
        let (mut matches, mut reaches) = (false, false);
        for trigger in sleepers.filter(|it| rule.matches(it.name)) {
            if can_reach(trigger) && rule.is_milder_than(trigger) {
                return Err(error(Cause::Milder(trigger)));
            }
            (matches, reaches) = (true, reaches || can_reach(trigger));
        }
        match (matches, reaches) {
            (_, true) => Ok(()),
            (true, _) => Err(error(Cause::OnlyState)),
            _ => Err(error(Cause::WakesNothing)),
        }
    }
}

/// A tag that `rules` would switch on while state that it implies sleeps, so that its checks could
/// fail for nothing.
fn missing_state(rules: &str) -> Option<Cause> {
    #[cfg(feature = "std")]
    decision::variable::read();
    let can_switch = |name: Name| {
        registry::sleepers().is_some_and(|mut all| all.any(|it| it.name == name && it.is_stateless))
    };
    let is_switched_on = |it: &&Trigger| {
        rule::last_match(rules, it).is_some_and(|rule| rule.wish.is_some()) && can_switch(it.name)
    };
    registry::terms()?.find_map(|term| {
        let (state, implying) = term
            .split_first()
            .filter(|(it, _)| it.is_asleep() && !it.is_stateless)?;
        let tag = implying.iter().find(is_switched_on)?;
        (term.iter().all(|it| decision::fixed_wish(it).is_none()))
            .then_some(Cause::NeedsState(tag, state))
    })
}

impl Display for WakeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rule = self.rule.as_str().escape_debug();
        match self.cause {
            Cause::TooLate => f.write_str("what is awake has been decided; call `wake` once, before any sleeping check is reached"),
            Cause::TooLong => Mistake::TooLong.fmt(f),
            Cause::Busy => f.write_str("another call of `switch` has been interrupted; try again"),
            Cause::Wrong(mistake) => {
                write!(f, "in the rule `{rule}`: {mistake}")?;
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
                "the rule `{rule}` reaches only what may keep state, which is never switched; set `stateless = true` if it keeps none, or start the program with it in `ASSERT_WAKE`",
            ),
            Cause::NeedsState(Trigger { name: tag, .. }, Trigger { name: state, .. }) => write!(
                f,
                "`{tag}` implies `{state}`, which is asleep and not `stateless`; leave `{tag}` out, or start the program with `{state}` in `ASSERT_WAKE`",
            ),
        }
    }
}

/// The same as `Display`, because this is what `?` in `main` and `unwrap` print.
impl Debug for WakeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl core::error::Error for WakeError {}
