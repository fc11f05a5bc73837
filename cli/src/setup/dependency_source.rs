//! Chooses where the new dependencies come from: the registry, the workspace, git or a path.

use std::path::{Path, PathBuf};

use anyhow::Result;
use toml_edit::InlineTable;

use super::manifest::Manifest;
use super::{Setup, checkout};
use crate::cargo::{BUILDER, FACADE};
use crate::source::files;

const VERSION: &str = concat!(
    env!("CARGO_PKG_VERSION_MAJOR"),
    ".",
    env!("CARGO_PKG_VERSION_MINOR")
);

pub(super) enum DependencySource {
    Registry,
    Workspace,
    Git(String),
    Path { checkout: PathBuf, relative: bool },
}

impl DependencySource {
    pub(super) fn choose(args: &Setup, root: &Manifest) -> Result<Self> {
        if let Some(url) = &args.git {
            return Ok(Self::Git(url.clone()));
        }
        if let Some(dir) = &args.path {
            checkout::require_at(dir)?;
            return Ok(Self::Path {
                checkout: dir.canonicalize()?,
                relative: dir.is_relative(),
            });
        }
        let is_shared = |name: &str| root.shared_dependency(name).is_some();
        Ok(if is_shared(FACADE) && is_shared(BUILDER) {
            Self::Workspace
        } else {
            Self::Registry
        })
    }

    /// Returns the entry for the package `name` in the manifest in `dir`.
    pub(super) fn entry(&self, name: &str, dir: &Path) -> InlineTable {
        // With a version beside the source, the user's package can still be published.
        let versioned =
            |key: &str, value: &str| InlineTable::from_iter([("version", VERSION), (key, value)]);
        match self {
            Self::Registry => InlineTable::from_iter([("version", VERSION)]),
            Self::Workspace => InlineTable::from_iter([("workspace", true)]),
            Self::Git(url) => versioned("git", url),
            Self::Path { checkout, relative } => {
                let mut path = checkout.clone();
                if name == BUILDER {
                    path.push("builder");
                }
                if *relative {
                    versioned("path", &files::link(&path, dir))
                } else {
                    versioned("path", &path.to_string_lossy())
                }
            }
        }
    }
}
