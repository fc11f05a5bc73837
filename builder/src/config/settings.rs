//! The boolean settings, which can appear at the top of the file and in a tag's table.

use tagassert_core::table;

/// The settings as written. A field is `None` if its key is absent.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) typecheck: Option<bool>,
    pub(crate) operands: Option<bool>,
    pub(crate) stateless: Option<bool>,
}

impl Settings {
    /// Returns the setting called `key`.
    pub(super) fn named(&mut self, key: &str) -> Option<&mut Option<bool>> {
        match key {
            "typecheck" => Some(&mut self.typecheck),
            "operands" => Some(&mut self.operands),
            "stateless" => Some(&mut self.stateless),
            _ => None,
        }
    }

    /// Fills in the absent settings from `outer`.
    pub(crate) fn or(self, outer: Self) -> Self {
        Self {
            typecheck: self.typecheck.or(outer.typecheck),
            operands: self.operands.or(outer.operands),
            stateless: self.stateless.or(outer.stateless),
        }
    }

    pub(crate) fn or_defaults(self) -> table::Settings {
        table::Settings {
            typecheck: self.typecheck.unwrap_or(false),
            operands: self.operands.unwrap_or(true),
            stateless: self.stateless.unwrap_or(false),
        }
    }
}
