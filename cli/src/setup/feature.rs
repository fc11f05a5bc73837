//! The manifest edits for `--optional`, which put tagassert behind a library's feature.

use anyhow::{Result, ensure};
use cargo_metadata::Package;
use cargo_metadata::semver::Version;

use super::Plan;
use super::dependencies::{self, STD_FEATURES};
use super::manifest::Manifest;
use crate::cargo::{BUILDER, FACADE, FEATURE, package};

/// The first version of Cargo that supports `dep:`.
const DEP_PREFIX: Version = Version::new(1, 60, 0);

/// Puts both dependencies, which `manifest` must have by now, behind the feature.
pub(super) fn add(plan: &mut Plan, package: &Package, manifest: &mut Manifest) -> Result<()> {
    let Package { name, .. } = package;
    ensure!(
        !package::features_under(package, "default").contains(&FEATURE),
        "`{FEATURE}` is a default feature of {name}, so its users would build tagassert; rename it, \
         or remove it from `default`"
    );
    if package.features.contains_key(FEATURE) {
        plan.warnings.push(format!(
            "{name} already has a feature `{FEATURE}`, which now also enables tagassert"
        ));
    }
    let is_old = package
        .rust_version
        .as_ref()
        .is_some_and(|version| *version < DEP_PREFIX);
    let prefix = if is_old { "" } else { "dep:" };
    for (table, dependency) in [("dependencies", FACADE), ("build-dependencies", BUILDER)] {
        let key = dependencies::key(package, dependency);
        manifest.make_optional(table, key)?;
        manifest.add_to_feature(FEATURE, &format!("{prefix}{key}"))?;
    }
    // `tagassert/std` would enable the optional dependency. Even `tagassert?/std` would put it in
    // users' lock files.
    let std = format!("{}/std", dependencies::key(package, FACADE));
    for feature in STD_FEATURES {
        manifest.remove_from_feature(feature, &std);
    }
    Ok(())
}
