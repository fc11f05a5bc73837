//! What follows the `@` of a rule.

use core::fmt::{self, Display};

/// The highest `N` in `1/N`.
pub const MAX_PERIOD: u32 = 1_000_000_000;

/// How often a tag that is compiled in runs: what follows the `@` of its rule. Earlier values run
/// more often.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum When {
    /// On every visit.
    Always,
    /// `@1/N`: on a site's first visit, and then on about one in `N`.
    Sampled(u32),
    /// `@asleep`: only if the process wakes it.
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

/// Reads what [`When`] displays.
pub fn parse(word: &str) -> Option<When> {
    match (word, word.strip_prefix("1/").map(str::parse)) {
        ("always", _) | (_, Some(Ok(1))) => Some(When::Always),
        ("asleep", _) => Some(When::Asleep),
        (_, Some(Ok(period @ 2..=MAX_PERIOD))) => Some(When::Sampled(period)),
        _ => None,
    }
}

/// One visit in how many runs; `None` while asleep.
pub const fn period(when: When) -> Option<u32> {
    match when {
        When::Always => Some(1),
        When::Sampled(period) => Some(period),
        When::Asleep => None,
    }
}
