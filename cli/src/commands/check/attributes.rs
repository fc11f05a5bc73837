//! Finds the attributes that an optional library loses without its feature.

use cargo_metadata::Package;
use tagassert_core::form::Form;

use crate::cargo::FEATURE;
use crate::cargo::package::lib_and_bins;
use crate::output::shell;
use crate::source::sites::{self, Site};

/// Returns an error for each attribute that `cfg_attr` drops without the feature, where dropping it
/// does not disable its checks.
pub(super) fn dropped(package: &Package) -> Vec<String> {
    let message = |site: Site| {
        let fix = match site.form {
            Form::Scope => "name the tags in each check instead",
            Form::Assertion => "put the body in `asserting!`",
            Form::Only => "write `#[cfg(assert_tag = \"NAME\")]`",
            _ => return None,
        };
        let file = shell::relative(&site.file);
        let line = site.line;
        let name = site.form.name();
        Some(format!(
            "{file}:{line}: without the feature `{FEATURE}`, `#[{name}]` is ignored; {fix}"
        ))
    };
    let targets: Vec<_> = lib_and_bins(package).cloned().collect();
    let sites = sites::of(&targets).into_iter();
    sites
        .filter(|site| site.needs_feature)
        .filter_map(message)
        .collect()
}
