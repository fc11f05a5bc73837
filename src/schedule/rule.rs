//! The rules that wake: `[+|-|!]GLOB[=MODE][@WHEN]`. They mean what they do in a build script.

use core::fmt::{self, Display};

use tagassert_rules::list;
use tagassert_rules::rule::{Parts, SyntaxError};
use tagassert_rules::when::{self, MAX_PERIOD};

use super::glob::Plain;
use super::trigger::{Name, Trigger};
use crate::Mode;

/// The most bytes of rules from each source.
pub(crate) const MAX_LEN: usize = if cfg!(feature = "std") { 1024 } else { 256 };

#[derive(Clone, Copy)]
pub(crate) struct Rule<'a> {
    glob: &'a str,
    /// `None` if the rule leaves sites asleep.
    pub(super) wish: Option<Wish>,
}

/// What a rule asks of the sites that it wakes.
#[derive(Clone, Copy)]
pub(super) struct Wish {
    /// The sites run on one visit in this many.
    pub(super) period: u32,
    pub(super) mode: Option<Mode>,
}

/// What is wrong with the text of some rules.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mistake {
    TooLong,
    Mode,
    Regex,
    Pattern,
    When,
}

impl Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLong => write!(
                f,
                "the rules are over the limit of {MAX_LEN} bytes; use `*`"
            ),
            Self::Mode => {
                f.write_str("only `=warn`, `=panic` or `=abort` can follow a name to wake")
            }
            Self::Regex => f.write_str("there are no regexes at run time, so write names and `*`"),
            Self::Pattern => {
                f.write_str("write a name after at most one sign, or `all` or `none` alone")
            }
            Self::When => write!(
                f,
                "only `@1/N`, for N from 1 to {MAX_PERIOD}, can follow a name to wake"
            ),
        }
    }
}

/// The rules of a list, as written.
pub(crate) fn split(rules: &str) -> impl Iterator<Item = &str> {
    list::split(list::unquote(rules))
}

/// The last of `rules` that speaks of `trigger`. A wrong one has been reported, and is passed over.
pub(super) fn last_match<'a>(rules: &'a str, trigger: &Trigger) -> Option<Rule<'a>> {
    let speaks = |rule: &Rule<'_>| rule.matches(trigger.name) && !rule.is_milder_than(trigger);
    split(rules).flat_map(Rule::parse).filter(speaks).last()
}

impl<'a> Rule<'a> {
    pub(crate) fn parse(text: &'a str) -> Result<Self, Mistake> {
        let parts = Parts::parse(text).map_err(|error| match error {
            SyntaxError::When(_) | SyntaxError::WhenWhileOff => Mistake::When,
            SyntaxError::ModeWhileOff => Mistake::Mode,
            _ => Mistake::Pattern,
        })?;
        let glob = parts.pattern;
        let is_special = |c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && !"_:*".contains(c);
        if Plain::of(glob).any(is_special) {
            return Err(Mistake::Regex);
        }
        let period = when::period(parts.when).filter(|_| !parts.is_off);
        let mode = (parts
            .mode
            .map(|word| Mode::named(word).ok_or(Mistake::Mode)))
        .transpose()?;
        let wish = period.map(|period| Wish { period, mode });
        Ok(Self { glob, wish })
    }

    /// Whether the rule asks for a mode that `trigger` cannot have: code that was built to stop cannot
    /// go on.
    pub(super) fn is_milder_than(self, trigger: &Trigger) -> bool {
        matches!(self.wish, Some(Wish { mode: Some(mode), .. }) if mode < trigger.mode)
    }

    /// Whether this is `none`, `-all` or `-*`, which need nothing to match.
    pub(crate) fn is_reset(self) -> bool {
        matches!(self.glob, "all" | "*") && self.wish.is_none()
    }

    pub(crate) fn matches(self, name: Name) -> bool {
        let glob = Plain::of(self.glob);
        self.glob == "all"
            || glob.matches(name.full())
            || matches!(name, Name::Tag(_, tag) if glob.matches(Plain::of(tag)))
    }
}
