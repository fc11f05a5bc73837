//! The rules that wake: `[+|-|!]GLOB[@WHEN]`. They mean what they do in a build script.

use core::fmt::{self, Display};
use core::iter;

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
    /// The package, and the rest of the full name in two pieces.
    fn pieces(self) -> [&'static str; 3] {
        match self {
            Self::Tag(package, tag) => [package, "::", tag],
            Self::Module(package, path) => {
                [package, "", path.find("::").map_or("", |at| &path[at..])]
            }
        }
    }

    fn full(self) -> impl Iterator<Item = char> + Clone {
        self.pieces().into_iter().flat_map(plain)
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.full().try_for_each(|c| fmt::Write::write_char(f, c))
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

pub(crate) fn split(rules: &str) -> impl Iterator<Item = &str> {
    let rules = rules.trim();
    let unquoted = ['"', '\'']
        .into_iter()
        .find_map(|quote| rules.strip_prefix(quote)?.strip_suffix(quote));
    (unquoted
        .unwrap_or(rules)
        .split(|c: char| c == ',' || c == ';' || c.is_whitespace()))
    .filter(|rule| !rule.is_empty())
}

impl<'a> Rule<'a> {
    pub(crate) fn parse(text: &'a str) -> Result<Self, Fault> {
        const SIGNS: [char; 3] = ['+', '-', '!'];
        let unsigned = text.strip_prefix(SIGNS).unwrap_or(text);
        let (glob, when) = unsigned.split_once('@').unzip();
        let glob = glob.unwrap_or(unsigned);
        let is_exclusion = text.starts_with(['-', '!']);
        if text.contains('=') {
            return Err(Fault::Mode);
        }
        if glob.is_empty() || glob.starts_with(SIGNS) || (glob == "none" && is_exclusion) {
            return Err(Fault::Pattern);
        }
        if !plain(glob).all(|c| c.is_ascii_alphanumeric() || !c.is_ascii() || "_:*".contains(c)) {
            return Err(Fault::Regex);
        }
        let period = match (when, is_exclusion || glob == "none") {
            (None, true) | (Some("asleep"), false) => None,
            (None | Some("always"), false) => Some(1),
            (Some(rate), false) => {
                let period = rate.strip_prefix("1/").and_then(|it| it.parse().ok());
                Some(
                    period
                        .filter(|it| (1..=MAX_PERIOD).contains(it))
                        .ok_or(Fault::When)?,
                )
            }
            (Some(_), true) => return Err(Fault::When),
        };
        Ok(Self { glob, period })
    }

    /// Whether this is `none`, which needs nothing to match.
    pub(crate) fn is_reset(self) -> bool {
        self.glob == "none"
    }

    pub(crate) fn matches(self, name: Name) -> bool {
        matches!(self.glob, "all" | "none")
            || matches(plain(self.glob), name.full())
            || matches!(name, Name::Tag(_, tag) if matches(plain(self.glob), plain(tag)))
    }
}

/// `text` without `r#`, and with `_` for `-`.
fn plain(text: &str) -> impl Iterator<Item = char> + Clone {
    let mut rest = text;
    iter::from_fn(move || {
        let mut chars = rest.trim_start_matches("r#").chars();
        let c = chars.next()?;
        rest = chars.as_str();
        Some(if c == '-' { '_' } else { c })
    })
}

/// Whether `glob` matches all of `name`, or all of a prefix that ends at `::`.
fn matches(
    mut glob: impl Iterator<Item = char> + Clone,
    mut name: impl Iterator<Item = char> + Clone,
) -> bool {
    // Where to try again, with the last `*` taking one more character.
    let mut retry = None;
    loop {
        match glob.next() {
            Some('*') => retry = Some((glob.clone(), name.clone())),
            None if name.clone().next().is_none() || name.clone().take(2).eq("::".chars()) => {
                return true;
            }
            Some(c) if name.next() == Some(c) => {}
            _ => {
                let Some((after_star, rest)) = &mut retry else {
                    return false;
                };
                if rest.next().is_none() {
                    return false;
                }
                (glob, name) = (after_star.clone(), rest.clone());
            }
        }
    }
}
