//! How often a tag or a module that is compiled in runs.

use std::fmt::{self, Display};
use std::str::FromStr;

/// The highest `N` in `1/N`.
const MAX_PERIOD: u32 = 1_000_000_000;

/// What follows the `@` of a rule. Earlier values run more often.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum When {
    /// On every visit.
    #[default]
    Always,
    /// On about one visit in this many, which is more than 1.
    Sampled(u32),
    /// Only if the process wakes it.
    Asleep,
}

impl Display for When {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Always => f.write_str("always"),
            Self::Sampled(period) => write!(f, "1/{period}"),
            Self::Asleep => f.write_str("asleep"),
        }
    }
}

impl FromStr for When {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        match (word, word.strip_prefix("1/").map(str::parse)) {
            ("always", _) | (_, Some(Ok(1))) => Ok(Self::Always),
            ("asleep", _) => Ok(Self::Asleep),
            (_, Some(Ok(period @ 2..=MAX_PERIOD))) => Ok(Self::Sampled(period)),
            _ => Err(format!(
                "`@{word}` does not say when to run; end the rule with `@asleep`, or with `@1/N` for N from 1 to {MAX_PERIOD}"
            )),
        }
    }
}
