//! The syntax of rules: `[+|-|!]PATTERN[=MODE][@WHEN]`.

#[cfg(test)]
mod tests;

use tagassert_core::mode::Mode;
use tagassert_core::table::Cause;
use tagassert_core::when::When;

use crate::error::{Error, Result};
use crate::origin::Origin;
use crate::pattern::Pattern;

/// What word processors make of `"` and `'`.
pub(crate) const CURLY_QUOTES: &[char] = &['“', '”', '„', '‘', '’', '‚'];

const QUOTES: &[char] = &['"', '\''];
const SIGNS: &[char] = &['+', '-', '!'];

#[derive(Debug)]
pub(crate) struct Rule {
    /// The rule as written.
    pub(crate) text: String,
    pub(crate) origin: Origin,
    pub(crate) pattern: Pattern,
    pub(crate) effect: Effect,
    pub(crate) when: When,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Off,
    /// On, in this mode or else in the tag's own.
    On(Option<Mode>),
}

/// The rules in a variable.
pub(crate) struct Override {
    pub(crate) rules: Vec<Rule>,
    /// Whether they follow the rules before them instead of replacing them.
    pub(crate) appends: bool,
}

impl Override {
    pub(crate) fn parse(name: &str, value: &str) -> Result<Self> {
        let value = value.trim();
        let unquoted = match value.as_bytes() {
            [first @ (b'"' | b'\''), .., last] if first == last => &value[1..value.len() - 1],
            _ => value,
        };
        let rules = Rule::parse_list(unquoted, &Origin::Variable(name.into()))?;
        let appends = rules
            .first()
            .is_some_and(|rule| rule.text.starts_with(SIGNS));
        Ok(Self { rules, appends })
    }
}

impl Rule {
    pub(crate) fn parse_list(text: &str, origin: &Origin) -> Result<Vec<Self>> {
        let rule = |text: &str| match parse(text) {
            Ok((pattern, effect, when)) => Ok(Self {
                text: text.to_owned(),
                origin: origin.clone(),
                pattern,
                effect,
                when,
            }),
            Err(why) => Err(Error::at(
                origin,
                format_args!("in the rule `{}`: {why}", brief(text)),
            )),
        };
        let mut rules = Vec::new();
        for text in &split(text) {
            if !text.is_empty() {
                rules.push(rule(text)?);
            }
        }
        Ok(rules)
    }

    /// The pattern as written.
    pub(crate) fn pattern_text(&self) -> &str {
        parts(&self.text).0
    }

    pub(crate) fn cause(&self) -> Cause {
        Cause {
            rule: self.text.clone(),
            origin: self.origin.to_string(),
        }
    }

    /// The state that the rule gives a module, which has no mode of its own.
    pub(crate) fn module_mode(&self) -> Option<Mode> {
        match self.effect {
            Effect::Off => None,
            Effect::On(mode) => Some(mode.unwrap_or_default()),
        }
    }
}

fn parse(text: &str) -> Result<(Pattern, Effect, When), String> {
    if text.contains(QUOTES) || text.contains(CURLY_QUOTES) {
        return Err("a rule cannot hold quotes; remove them".to_owned());
    }
    let is_exclusion = text.starts_with('-') || text.starts_with('!');
    let (pattern, mode, when) = parts(text);
    let (mode, when) = (
        mode.map(str::parse).transpose()?,
        when.map(str::parse).transpose()?,
    );
    let is_off = is_exclusion || pattern == "none";
    let fault = match pattern {
        "" => "the pattern is missing; write it right after the sign, as in `-heap` or `heap=warn`",
        _ if pattern.starts_with(SIGNS) => "a rule has at most one sign; remove the others",
        "none" if is_exclusion => "`none` takes no `-`; write `none` or `all`",
        _ if is_off && mode.is_some() => {
            "a rule that switches off has no mode; remove the `=` part"
        }
        _ if is_off && when.is_some() => "a rule that switches off never runs; remove the `@` part",
        "none" => return Ok((Pattern::Everything, Effect::Off, When::Always)),
        _ => {
            let effect = if is_off {
                Effect::Off
            } else {
                Effect::On(mode)
            };
            return Ok((Pattern::parse(pattern)?, effect, when.unwrap_or_default()));
        }
    };
    Err(fault.to_owned())
}

/// A rule's pattern, its mode, and what follows its `@`.
fn parts(text: &str) -> (&str, Option<&str>, Option<&str>) {
    fn cut(text: &str, separator: char) -> (&str, Option<&str>) {
        match outside_brackets(text).iter().find(|(_, c)| *c == separator) {
            Some(&(at, _)) => (text[..at].trim(), Some(text[at + 1..].trim())),
            None => (text, None),
        }
    }
    let (start, when) = cut(text.strip_prefix(SIGNS).unwrap_or(text), '@');
    let (pattern, mode) = cut(start, '=');
    (pattern, mode, when)
}

/// Splits at commas, semicolons and white space outside brackets. Space beside `=` does not split.
/// Some parts may be empty.
fn split(text: &str) -> Vec<&str> {
    let mut rules = Vec::new();
    let mut start = 0;
    let mut end_of_space = 0;
    for &(at, c) in &outside_brackets(text) {
        let splits = if c.is_whitespace() && at >= end_of_space {
            let after = text[at..].trim_start();
            end_of_space = text.len() - after.len();
            !text[..at].ends_with('=') && !after.starts_with('=')
        } else {
            c == ',' || c == ';'
        };
        if splits {
            rules.push(text[start..at].trim());
            start = at + c.len_utf8();
        }
    }
    rules.push(text[start..].trim());

    rules
}

/// The characters, with their offsets, that are neither escaped nor inside a regex's brackets.
fn outside_brackets(text: &str) -> Vec<(usize, char)> {
    let (mut groups, mut classes, mut escaped) = (0_usize, 0_usize, false);
    let mut outside = Vec::new();
    for (at, c) in text.char_indices() {
        match c {
            _ if escaped => escaped = false,
            '\\' => escaped = true,
            '[' => classes += 1,
            ']' => classes = classes.saturating_sub(1),
            _ if classes > 0 => {}
            '(' | '{' => groups += 1,
            ')' | '}' => groups = groups.saturating_sub(1),
            _ if groups == 0 => outside.push((at, c)),
            _ => {}
        }
    }
    outside
}

/// `text`, cut to a length that suits a message.
fn brief(text: &str) -> String {
    let start = format!("{text:.80}");
    if start.len() < text.len() {
        start + "..."
    } else {
        start
    }
}
