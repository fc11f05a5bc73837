//! Splits one rule into its sign, pattern, mode and `@` part. The caller interprets the pattern and
//! the mode.

use core::fmt::{self, Display};

use crate::list::outside_brackets;
use crate::when::{self, MAX_PERIOD, When};

/// The signs that a rule can start with.
pub const SIGNS: [char; 3] = ['+', '-', '!'];

/// A rule, with its pattern and its mode as written.
#[derive(Clone, Copy, Debug)]
pub struct Parts<'a> {
    /// The pattern. For the rule `none`, this is `all`.
    pub pattern: &'a str,
    /// Whether the rule is `none`, or starts with `-` or `!`.
    pub is_off: bool,
    /// The text after `=`.
    pub mode: Option<&'a str>,
    /// How often the checks run, from the text after `@`.
    pub when: When,
}

/// A syntax error in a rule. It displays the cause and the fix.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "`fmt` spells each one out")]
pub enum SyntaxError<'a> {
    NoPattern,
    Signs,
    NegatedNone,
    ModeWhileOff,
    WhenWhileOff,
    When(&'a str),
}

impl<'a> Parts<'a> {
    /// Parses one rule.
    ///
    /// # Errors
    ///
    /// Fails if `text` does not have the syntax of a rule. The pattern and the mode are not
    /// validated.
    pub fn parse(text: &'a str) -> Result<Self, SyntaxError<'a>> {
        let (start, when) = cut(text.strip_prefix(SIGNS).unwrap_or(text), '@');
        let (pattern, mode) = cut(start, '=');
        let when = when
            .map(|word| when::parse(word).ok_or(SyntaxError::When(word)))
            .transpose()?;
        let is_exclusion = text.starts_with(['-', '!']);
        let is_off = is_exclusion || pattern == "none";
        match pattern {
            "" => Err(SyntaxError::NoPattern),
            _ if pattern.starts_with(SIGNS) => Err(SyntaxError::Signs),
            "none" if is_exclusion => Err(SyntaxError::NegatedNone),
            _ if is_off && mode.is_some() => Err(SyntaxError::ModeWhileOff),
            _ if is_off && when.is_some() => Err(SyntaxError::WhenWhileOff),
            _ => Ok(Self {
                pattern: if pattern == "none" { "all" } else { pattern },
                is_off,
                mode,
                when: when.unwrap_or(When::Always),
            }),
        }
    }
}

impl Display for SyntaxError<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoPattern => "the pattern is missing; write it right after the sign, as in `-heap` or `heap=warn`",
            Self::Signs => "a rule has at most one sign; remove the others",
            Self::NegatedNone => "`none` takes no `-`; write `none` or `all`",
            Self::ModeWhileOff => "a rule that disables checks has no mode; remove the `=` part",
            Self::WhenWhileOff => "a rule that disables checks cannot sample them or put them to sleep; remove the `@` part",
            Self::When(word) => {
                return write!(
                    f,
                    "`@{word}` is not valid; end the rule with `@asleep`, or with `@1/N` \
                     for N from 1 to {MAX_PERIOD}"
                );
            }
        })
    }
}

/// Splits a pattern of the form `MODULE:LINE`. A glob or a regex never has that form.
pub fn module_and_line(pattern: &str) -> Option<(&str, u32)> {
    let (module, line) = pattern.rsplit_once(':')?;
    let is_in_path = |c: char| !c.is_ascii() || c.is_ascii_alphanumeric() || "_:-#".contains(c);
    let is_path = !module.is_empty() && !module.ends_with(':') && pattern.chars().all(is_in_path);
    Some((module, line.parse().ok().filter(|_| is_path)?))
}

/// Returns the module if `pattern` has the form `MODULE:LINE`, and otherwise all of it.
pub fn without_line(pattern: &str) -> &str {
    module_and_line(pattern).map_or(pattern, |(module, _)| module)
}

fn cut(text: &str, separator: char) -> (&str, Option<&str>) {
    match outside_brackets(text).find(|&(_, c)| c == separator) {
        Some((at, _)) => (text[..at].trim(), Some(text[at + 1..].trim())),
        None => (text, None),
    }
}
