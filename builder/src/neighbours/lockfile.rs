//! Who uses tagassert, according to `Cargo.lock`.

use std::fs;
use std::path::{Path, PathBuf};

use tagassert_core::name;

use super::skim;
use crate::cargo::{self, Build};

pub(super) struct Lockfile {
    pub(super) path: PathBuf,
    /// Without the package that is being built.
    pub(super) users: Vec<User>,
}

pub(super) struct User {
    /// As in the manifest.
    pub(super) name: String,
    pub(super) version: String,
    /// `None` for a package at a path.
    pub(super) source: Option<String>,
}

impl Lockfile {
    /// The nearest one that lists the package above each of the target directory, the shell's
    /// directory and the package. Cargo does not say which of them it uses.
    pub(super) fn find(build: &Build) -> Vec<Self> {
        let mut found: Vec<Self> = Vec::new();
        let shell_dir = cargo::shell_dir();
        for start in [
            Some(&build.out_dir),
            shell_dir.as_ref(),
            Some(&build.manifest_dir),
        ]
        .into_iter()
        .flatten()
        {
            for path in start.ancestors().map(|dir| dir.join("Cargo.lock")) {
                if found.iter().any(|it| it.path == path) {
                    break;
                }
                if let Some(users) = other_users(&path, build) {
                    found.push(Self { path, users });
                    break;
                }
            }
        }
        found
    }

    pub(super) fn project(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }
}

/// `None` unless the lock file at `path` lists the package that is being built.
fn other_users(path: &Path, build: &Build) -> Option<Vec<User>> {
    let text = fs::read_to_string(path).ok()?;
    let mut users: Vec<_> = text.split("[[package]]").filter_map(user).collect();
    let is_ours =
        |it: &User| name::of_package(&it.name) == build.package && it.version == build.version;
    users.remove(users.iter().position(is_ours)?);
    Some(users)
}

fn user(entry: &str) -> Option<User> {
    let field = |key| skim::values(entry, key).next().map(str::to_owned);
    // A dependency is `"name"`, or `"name version"` where several versions are locked.
    (entry.split("\n \"tagassert").skip(1))
        .find(|rest| rest.starts_with(['"', ' ']) || rest.starts_with("-build"))?;
    Some(User {
        name: field("name")?,
        version: field("version")?,
        source: field("source"),
    })
}
