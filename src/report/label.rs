//! Writes and parses a check's *label*: the constant parts of its report, packed into one string so
//! that the call site stays small. No other file depends on the format.
//!
//! ```text
//! label  = { TAG " " } [ module ] [ "\t" HEADING ] "\n" CONDITION
//! module = [ PACKAGE ] "/" MODULE_PATH
//! ```
//!
//! The package is present if the module is among the check's enabled tags. Otherwise only a `log`
//! record needs the module, so the module is left out unless that feature is enabled.

use core::fmt::{self, Write};

use crate::kind::Kind;

/// Writes a label. The arguments are `[TAG...] [HEADING] CONDITION`, followed by the package's name
/// if the module is among the check's enabled tags. `HEADING` is empty for most checks.
#[cfg(not(feature = "log"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __label {
    ([$($tag:tt)*] [$($($heading:tt)+)?] $condition:tt $($package:tt)?) => {
        ::core::concat!(
            $($tag, " ",)*
            $($package, "/", ::core::module_path!(),)?
            $("\t", $crate::__heading!($($heading)+),)?
            "\n",
            $condition
        )
    };
}

/// Writes a label that always has the module's path.
#[cfg(feature = "log")]
#[doc(hidden)]
#[macro_export]
macro_rules! __label {
    ([$($tag:tt)*] [$($($heading:tt)+)?] $condition:tt $($package:tt)?) => {
        ::core::concat!(
            $($tag, " ",)*
            $($package,)? "/", ::core::module_path!(),
            $("\t", $crate::__heading!($($heading)+),)?
            "\n",
            $condition
        )
    };
}

/// Writes the first words of a report.
#[doc(hidden)]
#[macro_export]
macro_rules! __heading {
    () => {
        "assertion failed"
    };
    (unreachable) => {
        "unexpected path taken"
    };
    (requires) => {
        "precondition failed"
    };
    (ensures) => {
        "postcondition failed"
    };
    (entry $method:tt) => {
        ::core::concat!("invariant failed on entry to ", $method)
    };
    (exit $method:tt) => {
        ::core::concat!("invariant failed on exit from ", $method)
    };
}

/// A parsed label.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Label {
    tags: &'static str,
    /// The package's name, or empty unless the module is among the check's enabled tags.
    package: &'static str,
    /// The check's `module_path!()`, if the label has it.
    pub(super) module_path: &'static str,
    pub(crate) heading: &'static str,
    pub(crate) condition: &'static str,
}

impl Label {
    pub(crate) fn read(label: &'static str) -> Self {
        let (names, condition) = label.split_once('\n').unwrap_or(("", label));
        let (names, heading) = names.split_once('\t').unwrap_or((names, __heading!()));
        let (tags, module) = names.rsplit_once(' ').unwrap_or(("", names));
        let (package, module_path) = module.split_once('/').unwrap_or_default();
        Self {
            tags,
            package,
            module_path,
            heading,
            condition,
        }
    }

    pub(crate) fn kind(self) -> Kind {
        const KINDS: &[(&str, Kind)] = &[
            (__heading!(unreachable), Kind::Unreachable),
            (__heading!(requires), Kind::Precondition),
            (__heading!(ensures), Kind::Postcondition),
            (__heading!(entry ""), Kind::InvariantOnEntry),
            (__heading!(exit ""), Kind::InvariantOnExit),
        ];
        let found = KINDS
            .iter()
            .find(|(start, _)| self.heading.starts_with(start));
        found.map_or(Kind::Assertion, |&(_, kind)| kind)
    }

    /// Returns the enabled tags, without the module.
    pub(crate) fn tags(self) -> impl Iterator<Item = &'static str> {
        self.tags.split_terminator(' ')
    }

    /// Writes the module's name, if it is among the enabled tags. The package's name replaces the
    /// crate's, as it does in module rules.
    pub(crate) fn write_module(self, out: &mut impl Write) -> fmt::Result {
        if self.package.is_empty() {
            return Ok(());
        }
        out.write_str(self.package)?;
        for segment in self.module_path.split("::").skip(1) {
            write!(out, "::{}", segment.trim_start_matches("r#"))?;
        }
        Ok(())
    }
}
