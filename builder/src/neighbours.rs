//! The other packages of this build that use tagassert.
//!
//! Cargo tells a build script nothing about them, so they are found through `Cargo.lock`. What is
//! found never changes a tag's state: it only decides whether an unknown name is reported.

mod locate;
mod lockfile;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use tagassert_core::{CONFIG_FILE, module_tree};

use self::lockfile::User;
use crate::cargo::{self, Build};
use crate::config::Config;
use crate::manifest::{self, Manifest};
use crate::package::Package;

#[derive(Default)]
pub(crate) struct Neighbourhood {
    pub(crate) packages: Vec<Neighbour>,
    /// The names of the users whose source was not found.
    pub(crate) unread: Vec<String>,
    /// Whether any project that builds this package was found.
    pub(crate) found_project: bool,
}

pub(crate) struct Neighbour {
    pub(crate) package: Package,
    /// Whether it is a workspace member or a path dependency.
    pub(crate) is_local: bool,
    /// The canonical paths of its configuration files.
    files: Vec<PathBuf>,
}

impl Neighbourhood {
    pub(crate) fn discover(build: &Build) -> Self {
        let mut found = Self::default();
        let mut seen = BTreeSet::new();
        for project in possible_projects(build) {
            let Some(users) = lockfile::other_users(&project, &build.package) else {
                continue;
            };
            found.found_project = true;
            let local = locate::local_packages(&project);
            for user in users.into_iter().filter(|user| seen.insert(user.clone())) {
                let manifest = match &user.source {
                    None => local.get(&user.name).cloned(),
                    Some(source) => locate::downloaded(&project, &user, source),
                };
                match manifest {
                    Some(manifest) => found.packages.push(Neighbour::read(&user, manifest)),
                    None => found.unread.push(user.name),
                }
            }
        }
        found
    }
}

/// The directories in which Cargo may have been asked to build this package: above the package,
/// the target directory or the shell, or beside the package, its parent or its grandparent.
fn possible_projects(build: &Build) -> BTreeSet<PathBuf> {
    // Cargo hides the warnings of a downloaded package.
    if cargo::home().is_some_and(|home| build.manifest_dir.starts_with(home)) {
        return BTreeSet::new();
    }
    let starts = [build.manifest_dir.clone(), build.out_dir.clone()].into_iter();
    let nearby = build
        .manifest_dir
        .ancestors()
        .skip(1)
        .take(3)
        .flat_map(manifest::children);
    (starts.chain(cargo::shell_dir()))
        .flat_map(|start| start.ancestors().map(Path::to_owned).collect::<Vec<_>>())
        .chain(nearby)
        .collect()
}

impl Neighbour {
    /// Its build script cannot be run from here, so every string in it counts as a possible
    /// argument of `Builder::file` or `Builder::tag`.
    fn read(user: &User, manifest: Manifest) -> Self {
        let (paths, mut tags): (Vec<_>, Vec<_>) = module_tree::strings(&manifest.build_script())
            .into_iter()
            .chain([CONFIG_FILE.to_owned()])
            .partition(|text| Path::new(text).extension().is_some_and(|it| it == "toml"));
        let files: Vec<_> = paths
            .iter()
            .filter_map(|path| manifest.dir.join(path).canonicalize().ok())
            .collect();
        let configs = files
            .iter()
            .filter_map(|file| Config::read(&manifest.dir, file).ok());
        tags.extend(configs.flat_map(|config| config.tags).map(|tag| tag.name));
        Self {
            package: Package::new(&user.name, tags.iter().map(String::as_str), manifest),
            is_local: user.source.is_none(),
            files,
        }
    }

    pub(crate) fn reads(&self, file: &Path) -> bool {
        file.canonicalize()
            .is_ok_and(|file| self.files.contains(&file))
    }
}
