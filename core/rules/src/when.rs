//! Sampling and sleeping, which a rule requests after its `@`.

use core::fmt::{self, Display};

/// The highest `N` in `1/N`.
pub const MAX_PERIOD: u32 = 1_000_000_000;

/// How often the checks of an enabled tag run. A rule sets this with `@1/N` or `@asleep`.
///
/// Values are ordered from the most frequent to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum When {
    /// The check runs every time that it is reached.
    Always,
    /// `@1/N`: the check runs the first time that it is reached, and then about one time in `N`.
    Sampled(u32),
    /// `@asleep`: the check is compiled in, but runs only if it is woken at run time.
    Asleep,
}

impl Display for When {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Always => f.pad("always"),
            Self::Sampled(period) => write!(f, "1/{period}"),
            Self::Asleep => f.pad("asleep"),
        }
    }
}

/// Parses the text that [`When`] displays as.
pub fn parse(word: &str) -> Option<When> {
    match (word, word.strip_prefix("1/").map(str::parse)) {
        ("always", _) | (_, Some(Ok(1))) => Some(When::Always),
        ("asleep", _) => Some(When::Asleep),
        (_, Some(Ok(period @ 2..=MAX_PERIOD))) => Some(When::Sampled(period)),
        _ => None,
    }
}

/// Returns `N` if the check runs one time in `N`, or `None` if it is asleep.
pub const fn period(when: When) -> Option<u32> {
    match when {
        When::Always => Some(1),
        When::Sampled(period) => Some(period),
        When::Asleep => None,
    }
}
