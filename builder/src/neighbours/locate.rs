//! Where a locked package's source is.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::lockfile::User;
use crate::cargo;
use crate::manifest::{self, Manifest};

/// The packages that `dir` leads to through members and path dependencies, by name.
pub(super) fn local_packages(dir: &Path) -> BTreeMap<String, Manifest> {
    let mut packages = BTreeMap::new();
    let mut visited = BTreeSet::new();
    let mut pending = vec![dir.to_owned()];
    while let Some(dir) = pending.pop() {
        if let Ok(dir) = dir.canonicalize()
            && visited.insert(dir.clone())
        {
            let manifest = Manifest::read(&dir);
            pending.extend(manifest.linked_directories());
            packages.extend(manifest.name().map(|name| (name, manifest)));
        }
    }
    packages
}

/// Looks where Cargo unpacks registry and git packages, and in the project's `vendor`.
pub(super) fn downloaded(project: &Path, user: &User, source: &str) -> Option<Manifest> {
    let commit = source.rsplit_once('#').and_then(|(_, hash)| hash.get(..7));
    let glob = match commit {
        Some(commit) => format!("git/checkouts/*/{commit}"),
        None => format!("registry/src/*/{}", user.directory),
    };
    let vendor = project.join("vendor");
    (cargo::home()
        .iter()
        .flat_map(|home| manifest::expand(home, &glob)))
    .chain([&user.directory, &user.name, &user.name.replace('_', "-")].map(|it| vendor.join(it)))
    .find_map(|dir| local_packages(&dir).remove(&user.name))
}
