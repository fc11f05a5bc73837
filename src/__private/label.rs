//! A site's label: all that is constant in its report, packed into one string so that the site
//! stays small. This file alone knows the format.
//!
//! ```text
//! label  = { TAG " " } [ module ] "\n" CONDITION
//! module = PACKAGE "/" MODULE_PATH
//! ```

use core::fmt::{self, Write};

/// Writes a label: `__label!([TAG...] CONDITION)`, then the package's name if the site's module
/// is among its active tags.
#[doc(hidden)]
#[macro_export]
macro_rules! __label {
    ([$($tag:tt)*] $condition:tt $($package:tt)?) => {
        ::core::concat!($($tag, " ",)* $($package, "/", ::core::module_path!(),)? "\n", $condition)
    };
}

/// A label, read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Label {
    tags: &'static str,
    /// The package's name and the `module_path!()`.
    module: Option<(&'static str, &'static str)>,
    pub(crate) condition: &'static str,
}

impl Label {
    pub(crate) fn read(label: &'static str) -> Self {
        let (names, condition) = label.split_once('\n').unwrap_or(("", label));
        let (tags, module) = names.rsplit_once(' ').unwrap_or(("", names));
        Self {
            tags,
            module: module.split_once('/'),
            condition,
        }
    }

    /// The active declared tags.
    pub(crate) fn tags(self) -> impl Iterator<Item = &'static str> {
        self.tags.split_terminator(' ')
    }

    /// Writes the module's name, if it is among the active tags. The package's name takes the
    /// place of the target's, as it does in rules.
    pub(crate) fn write_module(self, out: &mut impl Write) -> fmt::Result {
        let Some((package, path)) = self.module else {
            return Ok(());
        };
        out.write_str(package)?;
        (path.split("::").skip(1))
            .try_for_each(|segment| write!(out, "::{}", segment.trim_start_matches("r#")))
    }
}
