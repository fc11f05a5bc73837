//! The mode of a check, which a rule sets after its `=`.

/// What a failed check does. Later variants are stricter.
///
/// A tag gets its mode from `on-failure` in `assertions.toml`, or from a rule such as
/// `heap=warn`. A check with several enabled tags uses the strictest of their modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Report the failure and continue. Each check reports its 1st, 2nd, 4th, 8th failure, and so
    /// on.
    Warn,
    /// Panic with the report. This is the default.
    Panic,
    /// Report the failure, then abort the process. Nothing can catch it.
    Abort,
}

#[doc(hidden)]
impl Mode {
    /// Every mode, mildest first.
    pub const ALL: [Self; 3] = [Self::Warn, Self::Panic, Self::Abort];

    /// Returns the word for this mode in rules and in the file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Warn => "warn",
            Self::Panic => "panic",
            Self::Abort => "abort",
        }
    }

    /// Returns the mode whose [`name`](Self::name) is `word`.
    pub fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|mode| mode.name() == word)
    }
}
