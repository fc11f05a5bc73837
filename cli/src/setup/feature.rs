//! The entries that put tagassert behind a library's feature.

use anyhow::{Result, ensure};
use cargo_metadata::semver::Version;
use cargo_metadata::{DependencyKind, Metadata, Package};
use toml_edit::{Array, InlineTable};

use super::Plan;
use super::dependencies::{self, STD_FEATURES};
use super::manifest::Manifest;
use super::supplier::Supplier;
use crate::cargo::{self, BUILDER, FACADE};
use crate::optional::{self, FEATURE};

/// The first Cargo that reads `dep:`.
const DEP_PREFIX: Version = Version::new(1, 60, 0);

/// The first rustc that compiles the stand-ins.
const STAND_INS: Version = Version::new(1, 53, 0);

/// For a manifest that has both dependencies, at least since we added them.
pub(super) fn add(plan: &mut Plan, package: &Package, manifest: &mut Manifest) -> Result<()> {
    let Package { name, .. } = package;
    ensure!(
        !cargo::features_under(package, "default").contains(FEATURE),
        "`{FEATURE}` is a default feature of {name}, so its users would build tagassert; rename it, \
         or take it out of `default`"
    );
    if package.features.contains_key(FEATURE) {
        (plan.warnings).push(format!(
            "{name}'s feature `{FEATURE}` now brings in tagassert too"
        ));
    }
    let is_before = |version| {
        package
            .rust_version
            .as_ref()
            .is_some_and(|it| *it < version)
    };
    if is_before(STAND_INS) {
        (plan.warnings).push(format!("the stand-ins in {name} need Rust {STAND_INS}"));
    }
    let prefix = if is_before(DEP_PREFIX) { "" } else { "dep:" };
    for (table, dependency) in [("dependencies", FACADE), ("build-dependencies", BUILDER)] {
        let key = dependencies::key(package, dependency);
        manifest.make_optional(table, key)?;
        manifest.add_to_feature(FEATURE, &format!("{prefix}{key}"))?;
    }
    // It would bring the dependency in. Even `tagassert?/std` would put it in users' lock files.
    let std = format!("{}/std", dependencies::key(package, FACADE));
    for feature in STD_FEATURES {
        manifest.remove_from_feature(feature, &std);
    }
    enable_for_tests(package, manifest)
}

fn enable_for_tests(package: &Package, manifest: &mut Manifest) -> Result<()> {
    let own = (package.dependencies.iter()).find(|it| {
        it.kind == DependencyKind::Development
            && it.target.is_none()
            && it.path.as_deref() == package.manifest_path.parent()
    });
    let Some(own) = own else {
        let mut entry = InlineTable::from_iter([("package", package.name.as_str()), ("path", ".")]);
        entry.insert("default-features", false.into());
        entry.insert("features", Array::from_iter([FEATURE]).into());
        // Under its own name, `--features NAME/FEATURE` would reach only the tests.
        let key = format!("{}-with-{FEATURE}", package.name);
        return manifest.add_dependency(&["dev-dependencies"], &key, entry);
    };
    let key = own.rename.as_deref().unwrap_or(&own.name);
    manifest.add_to_dependency("dev-dependencies", key, FEATURE)
}

/// Tests have `std`, so a `no_std` library's checks can report there.
pub(super) fn give_tests_std(
    package: &Package,
    manifest: &mut Manifest,
    mut entry: InlineTable,
    supplier: &Supplier,
) -> Result<()> {
    let has_entry = (package.dependencies.iter()).any(|it| {
        it.name == FACADE && (it.kind == DependencyKind::Development || it.rename.is_some())
    });
    if has_entry {
        return Ok(());
    }
    if matches!(supplier, Supplier::Workspace) {
        entry.insert("features", Array::from_iter(["std"]).into());
    }
    manifest.add_dependency(&["dev-dependencies"], FACADE, entry)
}

/// Keeps the tests' feature out of the workspace's other builds.
pub(super) fn separate_tests(
    plan: &mut Plan,
    workspace: &Metadata,
    root: &mut Manifest,
) -> Result<()> {
    if !optional::has_first_resolver(root.document(), workspace) {
        return Ok(());
    }
    ensure!(root.set_resolver("2"), optional::FIRST_RESOLVER);
    plan.warnings.push(format!(
        "Cargo.toml now has `resolver = \"2\"`, without which every build here would have the tests' \
         feature `{FEATURE}`"
    ));
    Ok(())
}
