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
        let shell_dir = cargo::shell_dir().unwrap_or_else(|| build.manifest_dir.clone());
        for start in &[&build.out_dir, &shell_dir, &build.manifest_dir] {
            for dir in start.ancestors() {
                let path = dir.join("Cargo.lock");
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
    let (mut users, mut lists_us) = (Vec::new(), false);
    for entry in text.split("[[package]]") {
        let Some(user) = user(entry) else { continue };
        if !lists_us
            && name::of_package(&user.name) == build.package
            && user.version == build.version
        {
            lists_us = true;
        } else {
            users.push(user);
        }
    }
    lists_us.then_some(users)
}

fn user(entry: &str) -> Option<User> {
    // A dependency is `"name"`, or `"name version"` where several versions are locked.
    let starts = [
        "\n \"tagassert\"",
        "\n \"tagassert ",
        "\n \"tagassert-build",
    ];
    if !starts.iter().any(|start| entry.contains(start)) {
        return None;
    }
    let field = |key| skim::value(entry, key).map(str::to_owned);
    Some(User {
        name: field("name")?,
        version: field("version")?,
        source: field("source"),
    })
}
