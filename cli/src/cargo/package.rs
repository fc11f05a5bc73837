//! Answers questions about a package from Cargo's metadata.

use std::path::PathBuf;

use anyhow::{Context, Result};
use cargo_metadata::{Package, Target};
use tagassert_core::graph;

/// Returns the canonical directory of a package. This does not resolve the manifest itself, which
/// may be a symlink to another directory.
pub(crate) fn directory(package: &Package) -> Result<PathBuf> {
    let dir = package.manifest_path.with_file_name("");
    dir.canonicalize()
        .with_context(|| format!("cannot find {dir}"))
}

/// Returns `feature` and everything that it enables, directly or indirectly.
pub(crate) fn features_under<'a>(package: &'a Package, feature: &'a str) -> Vec<&'a str> {
    let enabled = |feature: &&str| package.features.get(*feature).into_iter().flatten();
    graph::reach([feature], |feature| enabled(feature).map(String::as_str))
}

pub(crate) fn library(package: &Package) -> Option<&Target> {
    lib_and_bins(package).find(|target| !target.is_bin())
}

/// Returns the library and the binaries, which are built without the dev-dependencies.
pub(crate) fn lib_and_bins(package: &Package) -> impl Iterator<Item = &Target> {
    package
        .targets
        .iter()
        .filter(|target| is_lib_or_bin(target))
}

pub(crate) fn is_lib_or_bin(target: &Target) -> bool {
    !(target.is_custom_build() || target.is_test() || target.is_bench() || target.is_example())
}
