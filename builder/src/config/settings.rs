//! The switches that stand at the top of the file, and again in a tag's table.

use tagassert_core::table;

/// `None` where nothing is said.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) typecheck: Option<bool>,
    pub(crate) operands: Option<bool>,
    pub(crate) stateless: Option<bool>,
}

impl Settings {
    /// The switch called `key`.
    pub(super) fn named(&mut self, key: &str) -> Option<&mut Option<bool>> {
        match key {
            "typecheck" => Some(&mut self.typecheck),
            "operands" => Some(&mut self.operands),
            "stateless" => Some(&mut self.stateless),
            _ => None,
        }
    }

    /// These settings, and those of `outer` where they say nothing.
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
