//! Recognises libraries that have tagassert behind the feature `assertions`, and chooses the flags
//! that build them with and without it.

use std::collections::BTreeSet;

use cargo_metadata::Package;

use super::command_line::CommandLine;
use super::options::{Build, Features, Selection};
use super::workspace::Workspace;
use super::{FACADE, FEATURE, package};
use crate::output::shell;

pub(crate) fn is_optional(package: &Package) -> bool {
    package.features.contains_key(FEATURE)
        && package
            .dependencies
            .iter()
            .any(|dependency| dependency.name == FACADE && dependency.optional)
}

/// Returns the selected packages that have tagassert behind the feature.
pub(crate) fn among(workspace: &Workspace) -> impl Iterator<Item = &Package> {
    workspace
        .selected
        .iter()
        .filter(|package| is_optional(package))
}

/// Returns `build` with the feature enabled for each selected package that has it.
pub(crate) fn switched_on(build: &Build, workspace: &Workspace) -> Build {
    let mut build = build.clone();
    build.features = with_feature(&build.features, among(workspace), workspace);
    build
}

/// Enables the feature in `command`, for each selected package that has it.
pub(crate) fn switch_on(command: &mut CommandLine, workspace: &Workspace) {
    if let Some(features) = feature_list(among(workspace), workspace) {
        command.add_features(&features);
    }
}

/// Returns `features` plus the feature `assertions` of each of `packages`.
pub(crate) fn with_feature<'a>(
    features: &Features,
    packages: impl Iterator<Item = &'a Package>,
    workspace: &Workspace,
) -> Features {
    let mut features = features.clone();
    features.features.extend(feature_list(packages, workspace));
    features
}

/// Returns the value of `--features` that enables the feature for `packages`, or `None` if there
/// are no packages.
fn feature_list<'a>(
    packages: impl Iterator<Item = &'a Package>,
    workspace: &Workspace,
) -> Option<String> {
    let mut names: BTreeSet<_> = packages.map(|package| &package.name).collect();
    if names.is_empty() {
        return None;
    }
    let Some(owner) = &workspace.feature_owner else {
        return Some(FEATURE.to_owned());
    };
    // Cargo could take `OWNER/assertions` for a dev-dependency of the owner on itself.
    let has_feature = names.remove(&owner.name)
        || (owner.features.contains_key(FEATURE) && workspace.selected.contains(owner));
    let own = has_feature.then(|| FEATURE.to_owned());
    let others = names.iter().map(|name| format!("{name}/{FEATURE}"));
    let features: Vec<_> = own.into_iter().chain(others).collect();
    Some(features.join(","))
}

/// Prints how to run the tests with the checks of `packages`, which have them behind the feature.
pub(crate) fn note_test_command<'a>(
    packages: impl Iterator<Item = &'a Package>,
    selection: &Selection,
    workspace: &Workspace,
) {
    if let Some(features) = feature_list(packages, workspace) {
        let command = [
            &["cargo", "test"],
            &selection.flags()[..],
            &["--features", &features],
        ]
        .concat();
        let words: Vec<_> = command.into_iter().map(shell::quote).collect();
        shell::note(format_args!(
            "`ASSERT_TAGS` takes effect only with the feature `{FEATURE}`; to test with it, run `{}`",
            words.join(" ")
        ));
    }
}

/// Returns the options that build `package` as its users would: alone, and with only those of
/// `features` that do not enable tagassert.
pub(crate) fn without_feature(
    package: &Package,
    selection: &Selection,
    features: &Features,
) -> (Selection, Features) {
    let own = format!("{}/", package.name);
    let named: Vec<_> = features
        .features
        .iter()
        .flat_map(|list| list.split([',', ' ']))
        .map(|feature| feature.strip_prefix(&own).unwrap_or(feature))
        .collect();
    let is_ours = |feature: &&str| *feature == FEATURE || feature.starts_with(FACADE);
    let kept = package
        .features
        .keys()
        .filter(|feature| features.all_features || named.contains(&feature.as_str()))
        .filter(|feature| {
            !package::features_under(package, feature)
                .iter()
                .any(is_ours)
        });
    let selection = Selection {
        packages: vec![format!("{}@{}", package.name, package.version)],
        manifest_path: selection.manifest_path.clone(),
        ..Selection::default()
    };
    let features = Features {
        features: kept.cloned().collect(),
        all_features: false,
        no_default_features: features.no_default_features,
    };
    (selection, features)
}

/// Whether `package` has a dev-dependency on itself, which may give all its tests the feature.
pub(crate) fn depends_on_itself(package: &Package) -> bool {
    package
        .dependencies
        .iter()
        .any(|dependency| dependency.path.as_deref() == package.manifest_path.parent())
}
