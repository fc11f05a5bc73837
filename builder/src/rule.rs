//! The syntax of rules: `[+|-|!]PATTERN[=MODE]`.

use tagassert_core::mode::Mode;
use tagassert_core::table::Cause;

use crate::error::{Error, Result};
use crate::origin::Origin;
use crate::pattern::Pattern;

/// What word processors make of `"` and `'`.
pub(crate) const CURLY_QUOTES: [char; 6] = ['“', '”', '„', '‘', '’', '‚'];

const QUOTES: [char; 2] = ['"', '\''];
const SIGNS: [char; 3] = ['+', '-', '!'];

#[derive(Debug)]
pub(crate) struct Rule {
    /// The rule as written.
    pub(crate) text: String,
    pub(crate) origin: Origin,
    pub(crate) pattern: Pattern,
    pub(crate) effect: Effect,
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
        let unquoted = QUOTES
            .into_iter()
            .find_map(|quote| value.strip_prefix(quote)?.strip_suffix(quote))
            .unwrap_or(value);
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
            Ok((pattern, effect)) => Ok(Self {
                text: text.to_owned(),
                origin: origin.clone(),
                pattern,
                effect,
            }),
            Err(why) => Err(Error::at(
                origin,
                format_args!("in the rule `{}`: {why}", brief(text)),
            )),
        };
        split(text).into_iter().map(rule).collect()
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

fn parse(text: &str) -> Result<(Pattern, Effect), String> {
    if text.contains(QUOTES) || text.contains(CURLY_QUOTES) {
        return Err("a rule cannot hold quotes; remove them".to_owned());
    }
    let is_exclusion = text.starts_with(['-', '!']);
    let (pattern, mode) = parts(text);
    let mode = mode.map(str::parse).transpose()?;
    let fault = match pattern {
        "" => "the pattern is missing; write it right after the sign, as in `-heap` or `heap=warn`",
        _ if pattern.starts_with(SIGNS) => "a rule has at most one sign; remove the others",
        "none" if is_exclusion => "`none` takes no `-`; write `none` or `all`",
        _ if mode.is_some() && (is_exclusion || pattern == "none") => {
            "a rule that switches off has no mode; remove the `=` part"
        }
        "none" => return Ok((Pattern::Everything, Effect::Off)),
        _ if is_exclusion => return Ok((Pattern::parse(pattern)?, Effect::Off)),
        _ => return Ok((Pattern::parse(pattern)?, Effect::On(mode))),
    };
    Err(fault.to_owned())
}

/// A rule's pattern and mode.
fn parts(text: &str) -> (&str, Option<&str>) {
    let unsigned = text.strip_prefix(SIGNS).unwrap_or(text);
    match outside_brackets(unsigned).find(|&(_, c)| c == '=') {
        Some((at, _)) => (unsigned[..at].trim(), Some(unsigned[at + 1..].trim())),
        None => (unsigned, None),
    }
}

/// Splits at commas, semicolons and white space outside brackets. Space beside `=` does not split.
fn split(text: &str) -> Vec<&str> {
    let mut rules = Vec::new();
    let mut start = 0;
    let mut end_of_space = 0;
    for (at, c) in outside_brackets(text) {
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
    rules.retain(|rule| !rule.is_empty());
    rules
}

/// The characters, with their offsets, that are neither escaped nor inside a regex's brackets.
fn outside_brackets(text: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut groups, mut classes, mut escaped) = (0_usize, 0_usize, false);
    text.char_indices().filter(move |&(_, c)| {
        match c {
            _ if escaped => escaped = false,
            '\\' => escaped = true,
            '[' => classes += 1,
            ']' => classes = classes.saturating_sub(1),
            _ if classes > 0 => {}
            '(' | '{' => groups += 1,
            ')' | '}' => groups = groups.saturating_sub(1),
            _ => return groups == 0,
        }
        false
    })
}

/// `text`, cut to a length that suits a message.
fn brief(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(value: &str) -> Vec<String> {
        Override::parse("ASSERT_TAGS", value)
            .unwrap()
            .rules
            .into_iter()
            .map(|rule| rule.text)
            .collect()
    }

    #[test]
    fn separators_count_only_outside_brackets() {
        assert_eq!(texts(" a, b;c\td\u{a0}e,,\r\n"), ["a", "b", "c", "d", "e"]);
        assert_eq!(
            texts(r"(a|b)\d{1,2},[, ;(],x\,y"),
            [r"(a|b)\d{1,2}", "[, ;(]", r"x\,y"]
        );
        assert_eq!(texts("a  =  warn b= abort"), ["a  =  warn", "b= abort"]);
    }

    #[test]
    fn quotes_around_the_value_are_dropped() {
        assert_eq!(texts("\"a,b\" "), ["a", "b"]);
        assert_eq!(texts("'a'"), ["a"]);
        assert!(texts("\"\"").is_empty());
    }

    #[test]
    fn a_leading_sign_appends() {
        for (value, appends) in [
            ("+a", true),
            (" -a", true),
            ("\"!a\"", true),
            (",+a", true),
            ("a,+b", false),
            ("", false),
        ] {
            assert_eq!(
                Override::parse("ASSERT_TAGS", value).unwrap().appends,
                appends,
                "{value}"
            );
        }
    }

    #[test]
    fn errors_name_the_variable_the_rule_and_the_fix() {
        for (value, fix) in [
            ("a,- b", "`-`: the pattern is missing"),
            ("=warn", "the pattern is missing"),
            ("--a", "at most one sign"),
            ("-none", "write `none` or `all`"),
            ("-a=warn", "has no mode"),
            ("none=warn", "has no mode"),
            ("a=Warn", "did you mean `warn`?"),
            ("a=", "not a mode"),
            ("“a”", "cannot hold quotes"),
            ("\"a\",\"b\"", "cannot hold quotes"),
            ("(a", "`(a`: invalid regex: unclosed group"),
            ("a)|(b", "unopened group"),
            (r"\p{Greek}", "list the characters"),
            ("(a{1000}){1000}", "too large"),
            (
                &"(".repeat(40)
                    .chars()
                    .chain(")".repeat(40).chars())
                    .collect::<String>(),
                "nested",
            ),
            (&"a".repeat(1001), "limit of 1000 bytes"),
        ] {
            let error = Override::parse("ASSERT_TAGS", value)
                .err()
                .unwrap()
                .to_string();
            assert!(error.starts_with("ASSERT_TAGS: in the rule `"), "{error}");
            assert!(error.contains(fix), "{error}");
        }
    }

    #[test]
    fn no_string_causes_a_panic() {
        let pieces = [
            "a", "é", "ß", "::", "*", ".", "-", "+", "!", "=", "warn", ",", " ", "(", ")", "[",
            "]", "{", "}", "2", "\\", r"\w", r"\b", "(?i)", "(?-u)", "(?x)", "#", "|", "$", "^",
            "\"", "\n", "none", "all", "&&", "\0",
        ];
        let mut rng = fastrand::Rng::with_seed(3);
        let mut accepted = 0;
        for _ in 0..5000 {
            let value: String = (0..rng.usize(..7))
                .map(|_| pieces[rng.usize(..pieces.len())])
                .collect();
            match Override::parse("ASSERT_TAGS", &value) {
                Ok(_) => accepted += 1,
                Err(error) => assert_eq!(error.to_string().lines().count(), 1),
            }
        }
        assert!(accepted > 1000);
    }
}
