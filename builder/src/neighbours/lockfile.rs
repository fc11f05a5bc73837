//! Finds the `Cargo.lock` of this build, and lists the packages in it that depend on tagassert.

use std::env;
use std::path::{Path, PathBuf};

use tagassert_core::name;
use toml::Value;

use crate::cargo::Build;
use crate::manifest::{self, items, strings};

pub(super) struct Lockfile {
    pub(super) path: PathBuf,
    /// The packages that depend on tagassert, except the one that is being built.
    pub(super) users: Vec<User>,
    /// Whether the package that is being built comes from a registry or from git.
    pub(super) is_downloaded: bool,
}

pub(super) struct User {
    /// The package's name, as in its manifest.
    pub(super) name: String,
    pub(super) version: String,
    /// The registry or git source, or `None` for a local package.
    pub(super) source: Option<String>,
}

impl Lockfile {
    /// Searches upwards from the target directory, the shell's directory and the package, each time
    /// for the nearest lock file that lists the package. Cargo does not say which of them it uses.
    pub(super) fn find(build: &Build) -> Vec<Self> {
        let mut found: Vec<Self> = Vec::new();
        let shell_dir = env::var_os("PWD").map_or(build.manifest_dir.clone(), PathBuf::from);
        for start in &[&build.out_dir, &shell_dir, &build.manifest_dir] {
            for dir in start.ancestors() {
                let path = dir.join("Cargo.lock");
                if found.iter().any(|lockfile| lockfile.path == path) {
                    break;
                }
                if let Some(lockfile) = Self::read(path, build) {
                    found.push(lockfile);
                    break;
                }
            }
        }
        found
    }

    /// Reads the lock file at `path`. Returns `None` unless it lists the package that is being
    /// built.
    fn read(path: PathBuf, build: &Build) -> Option<Self> {
        let lockfile = manifest::read(&path);
        let mut users: Vec<_> = items(lockfile.get("package")).filter_map(user).collect();
        let is_us = |user: &User| {
            name::of_package(&user.name) == build.package && user.version == build.version
        };
        let own = users.remove(users.iter().position(is_us)?);
        Some(Self {
            path,
            users,
            is_downloaded: own.source.is_some(),
        })
    }

    pub(super) fn project(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }
}

fn user(entry: &Value) -> Option<User> {
    // A dependency is `name`, or `name version` where several versions are locked.
    strings(entry.get("dependencies")).find(|dependency| {
        matches!(
            dependency.split(' ').next(),
            Some("tagassert" | "tagassert-build")
        )
    })?;
    let field = |key| entry.get(key)?.as_str().map(str::to_owned);
    Some(User {
        name: field("name")?,
        version: field("version")?,
        source: field("source"),
    })
}
