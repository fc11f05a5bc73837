//! Where the source of the library comes from.
//!
//! Without `--path` or `--git`, it comes from where this program came from. There is no default
//! registry, because the name `tagassert` might belong to someone else there.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use toml_edit::InlineTable;

use super::checkout;
use crate::cargo::{self, release};

/// The name that the library's manifest uses for an [`Origin::Registry`].
const REGISTRY: &str = "tagassert";

#[derive(Debug, Hash, PartialEq, Eq)]
pub(crate) enum Origin {
    Checkout(PathBuf),
    Git { url: String, commit: Option<String> },
    Registry { index: String },
}

impl Origin {
    pub(crate) fn choose(path: Option<&Path>, git: Option<&str>) -> Result<Self> {
        if let Some(url) = git {
            return Ok(Self::Git {
                url: url.to_owned(),
                commit: None,
            });
        }
        if let Some(dir) = path {
            checkout::require_at(dir)?;
            return Ok(Self::Checkout(std::path::absolute(dir)?));
        }
        // After `cargo install --git`, this is Cargo's own checkout of the installed commit.
        let built_in = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("");
        if checkout::is_at(&built_in) {
            return Ok(Self::Checkout(built_in));
        }
        Self::recorded_by_cargo().with_context(|| {
            format!(
                "this command was built in {}, which no longer has tagassert's source; pass \
                 `--path` with a checkout of tagassert",
                built_in.display()
            )
        })
    }

    /// The git commit or the registry that `cargo install` has recorded beside its `bin` directory.
    pub(super) fn recorded_by_cargo() -> Option<Self> {
        let root = env::current_exe().ok()?.parent()?.parent()?.to_owned();
        let installed = cargo::read_toml(&root.join(".crates.toml"))?;
        let start = concat!(env!("CARGO_PKG_NAME"), " ", env!("CARGO_PKG_VERSION"), " (");
        let mut packages = installed.get("v1")?.as_table()?.iter();
        packages.find_map(|(id, _)| Self::parse(id.strip_prefix(start)?.strip_suffix(')')?))
    }

    /// Reads one of Cargo's source IDs.
    fn parse(source: &str) -> Option<Self> {
        match source.split_once('+')? {
            ("git", _) => release::git_commit(source).map(|(url, commit)| Self::Git {
                url: url.to_owned(),
                commit: Some(commit.to_owned()),
            }),
            ("registry", index) => Some(Self::Registry {
                index: index.to_owned(),
            }),
            ("sparse", _) => Some(Self::Registry {
                index: source.to_owned(),
            }),
            _ => None,
        }
    }

    /// The manifest entry for the dependency on tagassert.
    pub(crate) fn dependency(&self) -> InlineTable {
        match self {
            Self::Checkout(dir) => InlineTable::from_iter([("path", &*dir.to_string_lossy())]),
            Self::Git { url, commit } => {
                let mut entry = InlineTable::from_iter([("git", url)]);
                entry.extend(commit.as_ref().map(|commit| ("rev", commit)));
                entry
            }
            Self::Registry { .. } => {
                let version = concat!("=", env!("CARGO_PKG_VERSION"));
                InlineTable::from_iter([("version", version), ("registry", REGISTRY)])
            }
        }
    }

    /// The variable that Cargo needs to find the [`dependency`](Self::dependency).
    pub(crate) fn variable(&self) -> Option<(String, &str)> {
        let Self::Registry { index } = self else {
            return None;
        };
        let name = format!("CARGO_REGISTRIES_{}_INDEX", REGISTRY.to_uppercase());
        Some((name, index))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_source_id_names_a_commit_or_a_registry() {
        let registry = |index: &str| {
            Some(Origin::Registry {
                index: index.to_owned(),
            })
        };
        let git = Origin::Git {
            url: "file:///r".to_owned(),
            commit: Some("abc".to_owned()),
        };
        for (source, expected) in [
            ("git+file:///r?branch=main#abc", Some(git)),
            ("registry+file:///index", registry("file:///index")),
            ("sparse+file:///index", registry("sparse+file:///index")),
            ("path+file:///r/cli", None),
        ] {
            assert_eq!(Origin::parse(source), expected);
        }
    }
}
