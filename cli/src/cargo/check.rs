//! Runs `cargo check`, and collects its errors and the table that each build script resolved.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};
use cargo_metadata::{Artifact, BuildScript, Message, PackageId, Target};
use tagassert_build::__private::refresh_unmatched;
use tagassert_core::table::{ID_VAR, Table};

use super::config::Config;
use super::release;
use super::workspace::Workspace;
use crate::output::child;

/// A package whose build script configured tagassert.
pub(crate) struct Configured {
    pub(crate) id: PackageId,
    pub(crate) table: Table,
    /// The package's targets that were built.
    pub(crate) targets: Vec<Target>,
}

impl Configured {
    /// Loads the table that `script` wrote. Returns `None` if the script does not configure
    /// tagassert.
    fn read(script: BuildScript, workspace: &Workspace) -> Result<Option<Self>> {
        let Some((_, table)) = script.env.iter().find(|(name, _)| name == ID_VAR) else {
            return Ok(None);
        };
        let path = Table::path(script.out_dir.as_std_path(), table);
        let table = release::load_table(&path, workspace)?;
        Ok(Some(Self {
            id: script.package_id,
            table,
            targets: Vec::new(),
        }))
    }

    /// Extracts the name and the version from an ID that ends in `#name@version` or
    /// `/name#version`.
    pub(crate) fn name_and_version(&self) -> (&str, &str) {
        let (url, fragment) = self.id.repr.rsplit_once('#').unwrap_or_default();
        let path = url.split_once('?').map_or(url, |(path, _)| path);
        let last_segment = path.rsplit_once('/').map_or(path, |(_, segment)| segment);
        fragment.split_once('@').unwrap_or((last_segment, fragment))
    }
}

/// The result of a `cargo check`.
pub(crate) struct Checked {
    /// The packages, sorted by name. A package appears twice if it is built for both the host and
    /// the target, with different tables.
    pub(crate) packages: Vec<Configured>,
    /// The errors that point at some code. This is empty if Cargo has rendered them itself.
    pub(crate) errors: Vec<Diagnostic>,
    /// The targets that were built, or were fresh.
    pub(crate) artifacts: Vec<Artifact>,
    pub(crate) succeeded: bool,
}

/// The flags under which [`command`] prints nothing but Cargo's own errors.
pub(crate) const QUIET: [&str; 2] = ["--quiet", "--message-format=json"];

/// Prepares a `cargo check` for [`collect`]. `flags` must select one of the JSON message formats.
pub(crate) fn command(flags: &[&str]) -> Command {
    let mut cargo = super::command();
    cargo.args(["check", "--keep-going"]).args(flags);
    cargo.stderr(Stdio::inherit());
    cargo
}

/// Turns denied lints into warnings, and keeps the user's other flags.
pub(crate) fn cap_lints(cargo: &mut Command, config: &Config) -> Result<()> {
    let targets = config.keys.build_target_for_config(None::<&str>)?;
    let mut flags = config.keys.rustflags(&targets[0])?.unwrap_or_default();
    flags.push("--cap-lints=warn");
    cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.encode()?);
    Ok(())
}

/// Runs `check`, and collects its errors and what its build scripts decided.
pub(crate) fn collect(check: &mut Command, workspace: &Workspace) -> Result<Checked> {
    let output = child::output(check)?;
    let mut packages: Vec<Configured> = Vec::new();
    let mut errors = Vec::new();
    let mut artifacts = Vec::new();
    for message in Message::parse_stream(&output.stdout[..]) {
        match message.context("cannot read from Cargo")? {
            Message::BuildScriptExecuted(script) => {
                let is_new = |new: &Configured| {
                    !packages
                        .iter()
                        .any(|known| known.id == new.id && known.table == new.table)
                };
                let new = Configured::read(script, workspace)?.filter(is_new);
                packages.extend(new);
            }
            Message::CompilerArtifact(artifact) => artifacts.push(artifact),
            Message::CompilerMessage(message) => errors.push(message.message),
            _ => {}
        }
    }
    errors.retain(|error| error.level == DiagnosticLevel::Error && !error.spans.is_empty());
    packages.sort_by(|a, b| (&a.table.package, &a.id).cmp(&(&b.table.package, &b.id)));
    for package in &mut packages {
        let own = artifacts
            .iter()
            .filter(|artifact| artifact.package_id == package.id);
        if let Some(artifact) = own.clone().next() {
            refresh_unmatched(&mut package.table, artifact.manifest_path.as_std_path());
        }
        package.targets = own.map(|artifact| artifact.target.clone()).collect();
    }
    let succeeded = output.status.success();
    Ok(Checked {
        packages,
        errors,
        artifacts,
        succeeded,
    })
}

impl Checked {
    /// Fails unless some package has resolved its tags.
    pub(crate) fn with_tags(self) -> Result<Self> {
        match (self.packages.is_empty(), self.succeeded) {
            (true, true) => {
                bail!("no package in this build uses tagassert; run `cargo tagassert init`")
            }
            (true, false) => {
                bail!("the build failed before tagassert's build script ran; fix the errors above")
            }
            (false, _) => Ok(self),
        }
    }
}
