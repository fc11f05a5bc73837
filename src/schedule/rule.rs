//! Parses and matches run-time rules, `[+|-|!]GLOB[=MODE][@WHEN]`. They mean the same as in a build
//! script, which the test `waking_agrees_with_the_resolver` guards.

use core::fmt::{self, Display};

use tagassert_rules::list;
use tagassert_rules::rule::{Parts, SyntaxError, module_and_line};
use tagassert_rules::when::{self, MAX_PERIOD};

use super::glob::Normalised;
use super::trigger::{Name, Trigger};
use crate::Mode;

/// The maximum length in bytes of the rules from each source.
pub(crate) const MAX_LEN: usize = if cfg!(feature = "std") { 1024 } else { 256 };

#[derive(Clone, Copy)]
pub(crate) struct Rule<'a> {
    glob: &'a str,
    /// What the rule requests, or `None` if it leaves checks asleep.
    pub(super) request: Option<Request>,
}

/// What a rule requests for the checks that it wakes.
#[derive(Clone, Copy)]
pub(super) struct Request {
    /// The checks run once in this many visits.
    pub(super) period: u32,
    pub(super) mode: Option<Mode>,
}

/// What is wrong with the text of some rules.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum InvalidRule {
    TooLong,
    Mode,
    Regex,
    Line,
    Pattern,
    When,
}

impl Display for InvalidRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLong => write!(
                f,
                "the rules are over the limit of {MAX_LEN} bytes; shorten them with `*` patterns"
            ),
            Self::Mode => f.write_str(
                "a mode must follow a rule that enables checks, and must be `=warn`, `=panic` or `=abort`",
            ),
            Self::Regex => f.write_str("there are no regexes at run time, so write names and `*`"),
            Self::Line => f.write_str("only ASSERT_TAGS can name a line, so name the check's module"),
            Self::Pattern => {
                f.write_str("write a name with at most one `+`, `-` or `!` before it, or just `all` or `none`")
            }
            Self::When => write!(
                f,
                "a rate must follow a rule that enables checks, and must be `@1/N` with N from 1 to {MAX_PERIOD}"
            ),
        }
    }
}

/// Splits a list into the texts of its rules.
pub(crate) fn split(rules: &str) -> impl Iterator<Item = &str> {
    list::split(list::unquote(rules))
}

/// Returns the last of `rules` that applies to `trigger`. Invalid rules have already been reported,
/// and are skipped.
pub(super) fn last_match<'a>(rules: &'a str, trigger: &Trigger) -> Option<Rule<'a>> {
    let applies = |rule: &Rule<'_>| rule.matches(trigger.name) && !rule.is_milder_than(trigger);
    split(rules).flat_map(Rule::parse).filter(applies).last()
}

impl<'a> Rule<'a> {
    pub(crate) fn parse(text: &'a str) -> Result<Self, InvalidRule> {
        let parts = Parts::parse(text).map_err(|error| match error {
            SyntaxError::When(_) | SyntaxError::WhenWhileOff => InvalidRule::When,
            SyntaxError::ModeWhileOff => InvalidRule::Mode,
            _ => InvalidRule::Pattern,
        })?;
        let glob = parts.pattern;
        let is_special = |c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && !"_:*".contains(c);
        if Normalised::of(glob).any(is_special) {
            return Err(InvalidRule::Regex);
        }
        if module_and_line(glob).is_some() {
            return Err(InvalidRule::Line);
        }
        let period = when::period(parts.when).filter(|_| !parts.is_off);
        let mode = match parts.mode {
            Some(word) => Some(Mode::named(word).ok_or(InvalidRule::Mode)?),
            None => None,
        };
        let request = period.map(|period| Request { period, mode });
        Ok(Self { glob, request })
    }

    /// Whether the rule requests a less strict mode than `trigger` was built with. That is
    /// impossible, because code that was compiled to diverge cannot continue.
    pub(super) fn is_milder_than(self, trigger: &Trigger) -> bool {
        matches!(self.request, Some(Request { mode: Some(mode), .. }) if mode < trigger.mode)
    }

    /// Whether this is `none`, `-all` or `-*`, which are valid even if they match nothing.
    pub(crate) fn is_reset(self) -> bool {
        matches!(self.glob, "all" | "*") && self.request.is_none()
    }

    pub(crate) fn matches(self, name: Name) -> bool {
        let glob = Normalised::of(self.glob);
        self.glob == "all"
            || glob.matches(name.full())
            || matches!(name, Name::Tag(_, tag) if glob.matches(Normalised::of(tag)))
    }
}
