//! Parses lists of rules, and compiles their patterns. The syntax itself is in `tagassert-rules`,
//! which running programs share.

#[cfg(test)]
mod tests;

use tagassert_core::rules::list;
use tagassert_core::rules::rule::{Parts, SIGNS};
use tagassert_core::table::Cause;
use tagassert_core::when::When;
use tagassert_core::{Mode, RULES_VAR, suggest};

use crate::error::{Error, Result};
use crate::origin::Origin;
use crate::pattern::Pattern;

/// The characters that word processors substitute for `"` and `'`.
pub(crate) const CURLY_QUOTES: &[char] = &['“', '”', '„', '‘', '’', '‚'];

const QUOTES: &[char] = &['"', '\''];

#[derive(Debug)]
pub(crate) struct Rule {
    /// The rule as written.
    pub(crate) text: String,
    pub(crate) origin: Origin,
    pub(crate) pattern: Pattern,
    pub(crate) is_on: bool,
    /// If this is `None`, a tag keeps the mode that it was declared with.
    pub(crate) mode: Option<Mode>,
    pub(crate) when: When,
}

/// The rules in a variable.
pub(crate) struct Override {
    pub(crate) rules: Vec<Rule>,
    /// Whether they follow the rules before them instead of replacing them.
    pub(crate) appends: bool,
}

impl Override {
    pub(crate) fn parse(name: &str, value: &str) -> Result<Self> {
        let rules = Rule::parse_list(list::unquote(value), &Origin::Variable(name.into()))?;
        let appends = rules
            .first()
            .is_some_and(|rule| rule.text.starts_with(SIGNS));
        Ok(Self { rules, appends })
    }
}

impl Rule {
    pub(crate) fn parse_list(text: &str, origin: &Origin) -> Result<Vec<Self>> {
        let rule = |text: &str| {
            let blame = |why| Error::at(origin, format!("in the rule `{}`: {why}", brief(text)));
            Self::parse(text, origin).map_err(blame)
        };
        list::split(text).map(rule).collect()
    }

    fn parse(text: &str, origin: &Origin) -> Result<Self, String> {
        if text.contains(QUOTES) || text.contains(CURLY_QUOTES) {
            return Err("a rule cannot contain quotes; remove them".to_owned());
        }
        let parts = Parts::parse(text).map_err(|error| error.to_string())?;
        let mode = parts.mode.map(parse_mode).transpose()?;
        let pattern = Pattern::parse(parts.pattern)?;
        if pattern.line().is_some() && !matches!(origin, Origin::Variable(_)) {
            return Err(format!(
                "only {RULES_VAR} can name a line, because line numbers go stale; give that check a \
                 tag, and name the tag here"
            ));
        }
        Ok(Self {
            text: text.to_owned(),
            origin: origin.clone(),
            pattern,
            is_on: !parts.is_off,
            mode,
            when: parts.when,
        })
    }

    /// The pattern as written.
    pub(crate) fn pattern_text(&self) -> &str {
        Parts::parse(&self.text).map_or("", |parts| parts.pattern)
    }

    pub(crate) fn cause(&self) -> Cause {
        Cause {
            rule: self.text.clone(),
            origin: self.origin.to_string(),
        }
    }

    /// Returns the state that the rule gives a module, which has no mode of its own.
    pub(crate) fn module_mode(&self) -> Option<Mode> {
        self.is_on.then_some(self.mode.unwrap_or(Mode::Panic))
    }
}

pub(crate) fn parse_mode(word: &str) -> Result<Mode, String> {
    Mode::named(word).ok_or_else(|| {
        let hint = suggest::hint(word, &Mode::ALL.map(Mode::name));
        format!("`{word}` is not a mode (`panic`, `warn` or `abort`){hint}")
    })
}

/// Truncates `text` to a length that suits a message.
fn brief(text: &str) -> String {
    let start = format!("{text:.80}");
    if start.len() < text.len() {
        start + "..."
    } else {
        start
    }
}
