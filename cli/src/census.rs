//! How many sites in a package's source name each tag.

use std::collections::BTreeMap;

use cargo_metadata::Target;
use tagassert_core::form::Form;

use crate::sites;

#[derive(Default)]
pub(crate) struct Census {
    /// The count for each tag, and under `_` the count for all the modules.
    by_tag: BTreeMap<String, usize>,
    /// By each module's path after the package's name.
    pub(crate) by_module: BTreeMap<String, usize>,
}

impl Census {
    pub(crate) fn count(targets: &[Target]) -> Self {
        let mut census = Self::default();
        for site in (sites::of(targets).into_iter()).filter(|it| it.form != Form::Scope) {
            for module in (site.modules.into_iter()).filter(|_| site.names.contains("_")) {
                *census.by_module.entry(module).or_default() += 1;
            }
            for name in site.names {
                *census.by_tag.entry(name).or_default() += 1;
            }
        }
        census
    }

    pub(crate) fn of_tag(&self, name: &str) -> usize {
        self.by_tag.get(name).copied().unwrap_or_default()
    }

    pub(crate) fn of_modules(&self) -> usize {
        self.of_tag("_")
    }
}
