//! The rules that wake: `[+|-|!]GLOB[@WHEN]`. They mean what they do in a build script.

use core::fmt::{self, Display, Write};

use super::glob::Plain;

/// The highest `N` in `1/N`.
const MAX_PERIOD: u32 = 1_000_000_000;

/// A tag or a module of a package.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Name {
    /// The package's name and the tag's.
    Tag(&'static str, &'static str),
    /// The package's name and the `module_path!()`.
    Module(&'static str, &'static str),
}

impl Name {
    /// With the package's name first.
    fn full(self) -> Plain<'static> {
        Plain(match self {
            Self::Tag(package, tag) => [package, "::", tag],
            Self::Module(package, path) => match path.split_once(':') {
                Some((_, rest)) => [package, ":", rest],
                None => [package, "", ""],
            },
        })
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for c in self.full() {
            f.write_char(c)?;
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Rule<'a> {
    glob: &'a str,
    /// It makes sites run on one visit in this many; `None` if it leaves them asleep.
    pub(super) period: Option<u32>,
}

#[derive(Clone, Copy)]
pub(crate) enum Fault {
    Mode,
    Regex,
    Pattern,
    When,
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mode => f.write_str("a mode is chosen in the build, so remove the `=` part"),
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
pub(crate) struct Split<'a>(&'a str);

pub(crate) fn split(rules: &str) -> Split<'_> {
    let rules = rules.trim();
    Split(match rules.as_bytes() {
        [first @ (b'"' | b'\''), .., last] if first == last => &rules[1..rules.len() - 1],
        _ => rules,
    })
}

impl<'a> Iterator for Split<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let (mut start, mut end) = (0, 0);
        for c in self.0.chars() {
            if c == ',' || c == ';' || c.is_whitespace() {
                if start < end {
                    break;
                }
                start += c.len_utf8();
            }
            end += c.len_utf8();
        }
        let rule = &self.0[start..end];
        self.0 = &self.0[end..];
        (start < end).then_some(rule)
    }
}

impl<'a> Rule<'a> {
    pub(crate) fn parse(text: &'a str) -> Result<Self, Fault> {
        let has_sign = |text: &str| matches!(text.as_bytes(), [b'+' | b'-' | b'!', ..]);
        let unsigned = if has_sign(text) { &text[1..] } else { text };
        let (glob, when) = match unsigned.split_once('@') {
            Some((glob, when)) => (glob, Some(when)),
            None => (unsigned, None),
        };
        let is_exclusion = matches!(text.as_bytes(), [b'-' | b'!', ..]);
        if text.as_bytes().contains(&b'=') {
            return Err(Fault::Mode);
        }
        if glob.is_empty() || has_sign(glob) || (glob == "none" && is_exclusion) {
            return Err(Fault::Pattern);
        }
        for c in Plain::of(glob) {
            if c.is_ascii() && !c.is_ascii_alphanumeric() && !matches!(c, '_' | ':' | '*') {
                return Err(Fault::Regex);
            }
        }
        let period = match (when, is_exclusion || glob == "none") {
            (None, true) | (Some("asleep"), false) => None,
            (None | Some("always"), false) => Some(1),
            (Some(rate), false) => match rate.split_once('/') {
                Some(("1", period)) => match period.parse() {
                    Ok(period @ 1..=MAX_PERIOD) => Some(period),
                    _ => return Err(Fault::When),
                },
                _ => return Err(Fault::When),
            },
            (Some(_), true) => return Err(Fault::When),
        };
        Ok(Self { glob, period })
    }

    /// Whether this is `none`, which needs nothing to match.
    pub(crate) fn is_reset(self) -> bool {
        self.glob == "none"
    }

    pub(crate) fn matches(self, name: Name) -> bool {
        let glob = Plain::of(self.glob);
        matches!(self.glob, "all" | "none")
            || glob.matches(name.full())
            || matches!(name, Name::Tag(_, tag) if glob.matches(Plain::of(tag)))
    }
}
