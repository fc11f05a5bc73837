//! Reads the table of a project that may use another release of the library.
//!
//! CI often installs the newest command beside a locked library. So the command reads the files of
//! every library since format 4 of the table, which `cli/tests/older_library.rs` guards.

use std::path::Path;

use anyhow::{Result, anyhow};
use cargo_metadata::{CargoOpt, MetadataCommand};
use tagassert_core::table::Table;

use super::BUILDER;
use super::workspace::Workspace;
use crate::output::shell;

pub(crate) fn load_table(path: &Path, workspace: &Workspace) -> Result<Table> {
    Table::load(path).map_err(|error| match advice(workspace) {
        Some(advice) => anyhow!(
            "cannot read {}, which is damaged or comes from a release of tagassert that this \
             command does not know; {advice}",
            path.display()
        ),
        None => anyhow!(error),
    })
}

/// Returns what to do if the workspace's library and this command do not work together.
pub(crate) fn advice(workspace: &Workspace) -> Option<String> {
    Some(format!(
        "update tagassert in this project, or install the command of its release:\n    \
         cargo install --force --locked {}",
        matching_install(workspace)?
    ))
}

/// Returns the arguments of `cargo install` for the command that matches the workspace's library.
fn matching_install(workspace: &Workspace) -> Option<String> {
    let metadata = MetadataCommand::new()
        .manifest_path(workspace.metadata.workspace_root.join("Cargo.toml"))
        .features(CargoOpt::AllFeatures)
        .other_options(["--locked".to_owned()])
        .exec()
        .ok()?;
    let builder = metadata
        .packages
        .iter()
        .find(|package| package.name == BUILDER)?;
    let checkout = builder.manifest_path.ancestors().nth(2)?;
    Some(
        match builder
            .source
            .as_ref()
            .map(|source| git_commit(&source.repr))
        {
            None => format!("--path {}", shell::quote(checkout.join("cli").as_str())),
            Some(Some((url, commit))) => {
                format!("--git {} --rev {commit} cargo-tagassert", shell::quote(url))
            }
            Some(None) => format!("cargo-tagassert@{}", builder.version),
        },
    )
}

/// Returns the URL and the commit in one of Cargo's source IDs, if it names a git repository.
pub(crate) fn git_commit(source: &str) -> Option<(&str, &str)> {
    let (location, commit) = source.strip_prefix("git+")?.rsplit_once('#')?;
    Some((location.split('?').next()?, commit))
}
