//! Asking Cargo about the workspace, and running its builds.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, anyhow, bail};
use cargo_metadata::{BuildScript, Message, Metadata, MetadataCommand, Package, PackageId, Target};
use glob::Pattern;
use tagassert_core::suggest;
use tagassert_core::table::{ID_VAR, Table};

use crate::args::Selection;
use crate::journal::Journal;
use crate::shell;

pub(crate) const FACADE: &str = "tagassert";
pub(crate) const BUILDER: &str = "tagassert-build";

pub(crate) fn command() -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.envs(shell::cargo_color().map(|color| ("CARGO_TERM_COLOR", color)));
    cargo
}

pub(crate) struct Workspace {
    pub(crate) metadata: Metadata,
    /// The members that the command line chose.
    pub(crate) selected: Vec<Package>,
}

impl Workspace {
    pub(crate) fn load(selection: &Selection) -> Result<Self> {
        let mut command = MetadataCommand::new();
        if let Some(path) = &selection.manifest_path {
            command.manifest_path(path);
        }
        let metadata = command.no_deps().exec().map_err(|error| match error {
            cargo_metadata::Error::CargoMetadata { stderr } => {
                anyhow!("{}", stderr.trim().trim_start_matches("error: "))
            }
            other => other.into(),
        })?;
        let members = metadata.packages.iter();
        let is_among =
            |specs: &[String], package: &Package| specs.iter().any(|it| names(it, package));
        let selected = if selection.workspace {
            members
                .filter(|it| !is_among(&selection.exclude, it))
                .collect()
        } else if selection.packages.is_empty() {
            metadata.workspace_default_packages()
        } else {
            members
                .filter(|it| is_among(&selection.packages, it))
                .collect()
        };
        let selected: Vec<_> = selected.into_iter().cloned().collect();
        Ok(Self { metadata, selected })
    }

    /// For commands that cannot work on a dependency.
    pub(crate) fn load_members(selection: &Selection) -> Result<Self> {
        let workspace = Self::load(selection)?;
        let members = &workspace.metadata.packages;
        for spec in selection.packages.iter().chain(&selection.exclude) {
            if !members.iter().any(|it| names(spec, it)) {
                let known: Vec<_> = members.iter().map(|it| it.name.as_str()).collect();
                let hint = suggest::hint(spec, &known);
                bail!("`{spec}` is not a member of this workspace{hint}");
            }
        }
        Ok(workspace)
    }

    /// For commands that change files. It reads the members again, since opening may undo a change.
    pub(crate) fn open_journal(&mut self, selection: &Selection) -> Result<Journal> {
        let journal = Journal::open(&self.metadata)?;
        *self = Self::load_members(selection)?;
        Ok(journal)
    }
}

/// The canonical directory of a package. Its manifest may be a link to somewhere else.
pub(crate) fn directory(package: &Package) -> Result<PathBuf> {
    let dir = package
        .manifest_path
        .as_std_path()
        .parent()
        .unwrap_or(Path::new("."));
    dir.canonicalize()
        .with_context(|| format!("cannot find {}", dir.display()))
}

/// Whether `spec`, which is `name`, `name@version` or a glob, stands for `package`.
fn names(spec: &str, package: &Package) -> bool {
    let name = spec.split('@').next().unwrap_or(spec);
    Pattern::new(name).is_ok_and(|it| it.matches(&package.name))
}

/// `feature`, and all that it enables.
pub(crate) fn features_under<'a>(package: &'a Package, feature: &'a str) -> BTreeSet<&'a str> {
    let (mut found, mut pending) = (BTreeSet::new(), vec![feature]);
    while let Some(feature) = pending.pop() {
        if found.insert(feature) {
            let enabled = package.features.get(feature).into_iter().flatten();
            pending.extend(enabled.map(String::as_str));
        }
    }
    found
}

/// A package whose build script configured tagassert.
pub(crate) struct Configured {
    pub(crate) id: PackageId,
    pub(crate) table: Table,
    /// The targets of it that were built.
    pub(crate) targets: Vec<Target>,
}

impl Configured {
    /// The name and the version, from an ID that ends in `#name@version` or `/name#version`.
    pub(crate) fn name_and_version(&self) -> (&str, &str) {
        let (url, fragment) = self.id.repr.rsplit_once('#').unwrap_or_default();
        let last_segment = || {
            url.split('?')
                .next()
                .and_then(|path| path.rsplit('/').next())
        };
        fragment
            .split_once('@')
            .unwrap_or_else(|| (last_segment().unwrap_or(url), fragment))
    }
}

pub(crate) struct Checked {
    /// By name. A package that is built for the host and the target with different results is
    /// here twice.
    pub(crate) packages: Vec<Configured>,
    pub(crate) succeeded: bool,
}

/// Runs `check`, a `cargo check` that prints JSON, and collects what its build scripts decided.
pub(crate) fn resolve(check: &mut Command) -> Result<Checked> {
    let mut child = check
        .arg("--keep-going")
        .stdout(Stdio::piped())
        .spawn()
        .context("cannot run Cargo")?;
    let stdout = BufReader::new(child.stdout.take().context("cannot read from Cargo")?);
    let mut tables = Vec::new();
    let mut targets: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for message in Message::parse_stream(stdout) {
        match message.context("cannot read from Cargo")? {
            Message::BuildScriptExecuted(script) => {
                tables.extend(table_of(&script).map(|table| (script.package_id, table)));
            }
            Message::CompilerArtifact(artifact) => {
                targets
                    .entry(artifact.package_id)
                    .or_default()
                    .push(artifact.target);
            }
            _ => {}
        }
    }
    let succeeded = child.wait().context("cannot wait for Cargo")?.success();

    let mut packages: Vec<Configured> = Vec::new();
    for (id, table) in tables {
        let table = table?;
        if !packages
            .iter()
            .any(|known| known.id == id && known.table == table)
        {
            let targets = targets.get(&id).cloned().unwrap_or_default();
            packages.push(Configured { id, table, targets });
        }
    }
    packages.sort_by(|a, b| (&a.table.package, &a.id).cmp(&(&b.table.package, &b.id)));
    match (packages.is_empty(), succeeded) {
        (true, true) => {
            bail!("no package in this build uses tagassert; run `cargo tagassert init`")
        }
        (true, false) => bail!("the build failed before any tags were resolved"),
        (false, _) => Ok(Checked {
            packages,
            succeeded,
        }),
    }
}

/// What `script` decided, if it configures tagassert.
pub(crate) fn table_of(script: &BuildScript) -> Option<Result<Table>> {
    let (_, id) = script.env.iter().find(|(name, _)| name == ID_VAR)?;
    Some(Table::load(&Table::path(script.out_dir.as_std_path(), id)).map_err(anyhow::Error::msg))
}
