//! Adds `tagassert` and `tagassert-build` to the manifests of a package and its workspace.

use std::path::Path;

use anyhow::{Result, bail};
use cargo_metadata::{Dependency, DependencyKind, Package};
use tagassert_core::syntax::tokens;
use toml_edit::{Array, Item};

use super::dependency_source::DependencySource;
use super::manifest::Manifest;
use crate::cargo::{BUILDER, FACADE, package};

/// `tagassert`, `tagassert-build` and every package that they can depend on.
const DEPENDED_ON: &str = include_str!("depended_on.txt");

/// The usual names for a feature that links `std`.
pub(super) const STD_FEATURES: [&str; 3] = ["std", "use_std", "use-std"];

pub(super) fn refuse_a_cycle(Package { name, .. }: &Package) -> Result<()> {
    if DEPENDED_ON.lines().any(|line| line == name.as_str()) {
        bail!(
            "tagassert depends on {name}, so {name} cannot depend on tagassert: Cargo would reject \
             the dependency cycle once it is published"
        );
    }
    Ok(())
}

/// Finds the package's dependency on `name`, which is `tagassert` or `tagassert-build`.
pub(super) fn find<'a>(package: &'a Package, name: &str) -> Option<&'a Dependency> {
    let kind = if name == BUILDER {
        DependencyKind::Build
    } else {
        DependencyKind::Normal
    };
    package
        .dependencies
        .iter()
        .find(|dependency| dependency.name == name && dependency.kind == kind)
}

/// Returns the key under which the package depends on `name`, or is going to.
pub(super) fn key<'a>(package: &'a Package, name: &'a str) -> &'a str {
    find(package, name)
        .and_then(|dependency| dependency.rename.as_deref())
        .unwrap_or(name)
}

/// Whether the workspace's entry has the feature `std`.
pub(super) fn shares_std(root: &Manifest) -> bool {
    root.shared_dependency(FACADE)
        .is_none_or(|entry| entry.get("default-features").and_then(Item::as_bool) != Some(false))
}

/// Adds the entries that are missing from `[workspace.dependencies]`.
pub(super) fn share(
    root: &mut Manifest,
    dir: &Path,
    members: &[&Package],
    source: &DependencySource,
) -> Result<()> {
    for name in [FACADE, BUILDER] {
        if root.shared_dependency(name).is_none()
            && members.iter().any(|member| find(member, name).is_none())
        {
            let mut entry = source.entry(name, dir);
            // A member can add `std`, but cannot take it away.
            if name == FACADE && members.iter().copied().any(is_no_std) {
                entry.insert("default-features", false.into());
            }
            root.add_dependency(&["workspace", "dependencies"], name, entry)?;
        }
    }
    Ok(())
}

/// Adds the dependencies that the package lacks. Returns a warning if the user has to finish the
/// job.
pub(super) fn add(
    manifest: &mut Manifest,
    package: &Package,
    dir: &Path,
    source: &DependencySource,
    shares_std: bool,
    is_optional: bool,
) -> Result<Option<String>> {
    let is_no_std = is_no_std(package);
    let is_shared = matches!(source, DependencySource::Workspace);
    let existing = find(package, FACADE);
    let mut warning = None;
    if existing.is_none() {
        let mut entry = source.entry(FACADE, dir);
        if is_no_std && !is_shared {
            entry.insert("default-features", false.into());
        } else if is_no_std && shares_std {
            warning = Some(format!(
                "{} is `no_std`, so tagassert needs `default-features = false`; a member cannot \
                 set that, so set it under [workspace.dependencies]",
                package.name,
            ));
        } else if !is_no_std && is_shared && !shares_std {
            entry.insert("features", Array::from_iter(["std"]).into());
        }
        manifest.add_dependency(&["dependencies"], FACADE, entry)?;
    }
    if find(package, BUILDER).is_none() {
        let entry = source.entry(BUILDER, dir);
        manifest.add_dependency(&["build-dependencies"], BUILDER, entry)?;
    }

    // Without `std`, `warn` has nowhere to report.
    if is_no_std
        && !is_optional
        && existing
            .is_none_or(|dependency| !dependency.uses_default_features && !dependency.optional)
    {
        let key = key(package, FACADE);
        for feature in STD_FEATURES {
            if package.features.contains_key(feature) {
                manifest.add_to_feature(feature, &format!("{key}/std"))?;
            }
        }
    }
    Ok(warning)
}

/// Whether a library or binary has `#![no_std]`, perhaps in a `cfg_attr`.
pub(super) fn is_no_std(package: &Package) -> bool {
    package::lib_and_bins(package)
        .filter_map(|target| tokens::of_file(target.src_path.as_std_path()))
        .any(|file| tokens::mentions(tokens::split_inner_attributes(&file).0, "no_std"))
}
