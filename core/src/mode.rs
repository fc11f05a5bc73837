//! What a failed check does.

use std::fmt::{self, Display};
use std::str::FromStr;

use crate::suggest;

/// A failure mode. Later variants are stricter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    /// Report and go on.
    Warn,
    /// Panic.
    #[default]
    Panic,
    /// Report and abort.
    Abort,
}

impl Mode {
    /// Every mode, mildest first.
    pub const ALL: [Self; 3] = [Self::Warn, Self::Panic, Self::Abort];

    /// The word for this mode in rules and in the file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Warn => "warn",
            Self::Panic => "panic",
            Self::Abort => "abort",
        }
    }
}

impl Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Mode {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        (Self::ALL.into_iter().find(|mode| mode.name() == word)).ok_or_else(|| {
            let hint = suggest::hint(word, &Self::ALL.map(Self::name));
            format!("`{word}` is not a mode (`panic`, `warn` or `abort`){hint}")
        })
    }
}
