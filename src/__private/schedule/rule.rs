//! The rules that wake: `[+|-|!]GLOB[@WHEN]`. They mean what they do in a build script.

use core::fmt::{self, Display, Write};

use tagassert_rules::list;
use tagassert_rules::rule::{self, Parts};
use tagassert_rules::when::{self, MAX_PERIOD};

use super::glob::Plain;

/// The most bytes of rules from each source.
pub(crate) const MAX_LEN: usize = if cfg!(feature = "std") { 1024 } else { 256 };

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
pub(crate) fn split(rules: &str) -> impl Iterator<Item = &str> {
    list::split(list::unquote(rules))
}

impl<'a> Rule<'a> {
    pub(crate) fn parse(text: &'a str) -> Result<Self, Fault> {
        if text.contains('=') {
            return Err(Fault::Mode);
        }
        let Parts {
            pattern: glob,
            is_off,
            when,
            ..
        } = Parts::parse(text).map_err(|fault| match fault {
            rule::Fault::When(_) | rule::Fault::WhenWhileOff => Fault::When,
            _ => Fault::Pattern,
        })?;
        let is_special = |c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && !"_:*".contains(c);
        if Plain::of(glob).any(is_special) {
            return Err(Fault::Regex);
        }
        let period = when::period(when).filter(|_| !is_off);
        Ok(Self { glob, period })
    }

    /// Whether this is `none`, which needs nothing to match.
    pub(crate) fn is_reset(self) -> bool {
        self.glob == "all" && self.period.is_none()
    }

    pub(crate) fn matches(self, name: Name) -> bool {
        let glob = Plain::of(self.glob);
        self.glob == "all"
            || glob.matches(name.full())
            || matches!(name, Name::Tag(_, tag) if glob.matches(Plain::of(tag)))
    }
}
