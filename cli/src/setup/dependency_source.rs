//! Chooses where the new dependencies come from: the registry, the workspace, git or a path.

use std::path::{Path, PathBuf};

use anyhow::Result;
use cargo_metadata::{Dependency, Metadata};
use toml_edit::InlineTable;

use super::manifest::Manifest;
use super::origin::Origin;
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
    /// The repository, and any `branch`, `tag` or `rev` with its value.
    Git {
        url: String,
        reference: Option<(String, String)>,
    },
    Path {
        checkout: PathBuf,
        relative: bool,
    },
}

impl DependencySource {
    pub(super) fn choose(args: &Setup, root: &Manifest, workspace: &Metadata) -> Result<Self> {
        if let Some(url) = &args.git {
            return Ok(Self::Git {
                url: url.clone(),
                reference: None,
            });
        }
        if let Some(dir) = &args.path {
            checkout::require_at(dir)?;
            return Ok(Self::Path {
                checkout: dir.canonicalize()?,
                relative: dir.is_relative(),
            });
        }
        let is_shared = |name: &str| root.shared_dependency(name).is_some();
        if is_shared(FACADE) && is_shared(BUILDER) {
            return Ok(Self::Workspace);
        }
        if root.patches(FACADE) {
            return Ok(Self::Registry);
        }
        let mut members = workspace.packages.iter();
        match members.find_map(|member| {
            member
                .dependencies
                .iter()
                .find(|entry| entry.name == FACADE)
        }) {
            Some(dependency) => Ok(Self::like(dependency)),
            None => Self::of_this_command(root),
        }
    }

    /// Returns the source of an existing dependency on tagassert.
    fn like(Dependency { path, source, .. }: &Dependency) -> Self {
        if let Some(path) = path {
            return Self::Path {
                checkout: path.into(),
                relative: true,
            };
        }
        let Some(location) = source
            .as_ref()
            .and_then(|source| source.repr.strip_prefix("git+"))
        else {
            return Self::Registry;
        };
        let (url, query) = location.split_once('?').unwrap_or((location, ""));
        let reference = query
            .split_once('=')
            .map(|(key, value)| (key.to_owned(), value.replace("%2F", "/")));
        Self::Git {
            url: url.to_owned(),
            reference,
        }
    }

    /// Returns the source that `try` uses. If this command was installed from git, that is the
    /// commit, and not Cargo's private checkout of it.
    fn of_this_command(root: &Manifest) -> Result<Self> {
        let origin = Origin::recorded_by_cargo().map_or_else(|| Origin::choose(None, None), Ok)?;
        Ok(match origin {
            Origin::Registry { .. } => Self::Registry,
            Origin::Git { url, commit } => Self::Git {
                url,
                reference: commit.map(|commit| ("rev".to_owned(), commit)),
            },
            Origin::Checkout(dir) => {
                let checkout = dir.canonicalize()?;
                // A checkout beside the workspace can be in the same place on another machine.
                let relative = root
                    .dir()
                    .parent()
                    .is_some_and(|parent| checkout.starts_with(parent));
                Self::Path { checkout, relative }
            }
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
            Self::Git { url, reference } => {
                let mut entry = versioned("git", url);
                entry.extend(reference.clone());
                entry
            }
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
