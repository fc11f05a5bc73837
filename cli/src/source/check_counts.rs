//! Counts the checks in a package's source, by tag and by module, for `list` and `check`.

use std::collections::BTreeMap;

use cargo_metadata::Target;
use tagassert_core::form::Form;

use super::sites;

#[derive(Default)]
pub(crate) struct CheckCounts {
    /// The count for each tag. The key `_` has the total for all modules.
    by_tag: BTreeMap<String, usize>,
    /// The count for each module, keyed by its path after the package's name.
    pub(crate) by_module: BTreeMap<String, usize>,
}

impl CheckCounts {
    pub(crate) fn count(targets: &[Target]) -> Self {
        let mut counts = Self::default();
        for site in sites::of(targets) {
            if site.form == Form::Scope {
                continue;
            }
            if site.names.contains("_") {
                for module in site.modules {
                    *counts.by_module.entry(module).or_default() += 1;
                }
            }
            for name in site.names {
                *counts.by_tag.entry(name).or_default() += 1;
            }
        }
        counts
    }

    pub(crate) fn of_tag(&self, name: &str) -> usize {
        self.by_tag.get(name).copied().unwrap_or_default()
    }

    pub(crate) fn of_modules(&self) -> usize {
        self.of_tag("_")
    }
}
