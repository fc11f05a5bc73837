//! The interface to Cargo: loads the workspace's metadata, runs `cargo check`, and collects the
//! table that each build script resolved.

pub(crate) mod build_dir;
pub(crate) mod dep_info;
pub(crate) mod optional;
pub(crate) mod options;
pub(crate) mod toolchain;
pub(crate) mod unmatched;
pub(crate) mod variables;

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, anyhow, bail};
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};
use cargo_metadata::{
    Artifact, BuildScript, Edition, Message, Metadata, MetadataCommand, Package, PackageId, Target,
};
use glob::Pattern;
use tagassert_core::table::{ID_VAR, Table};
use tagassert_core::{graph, suggest};

use self::options::Selection;
use crate::edit::editable::TextFile;
use crate::output::{child, shell};

/// The package that users' code depends on.
pub(crate) const FACADE: &str = "tagassert";
/// The package that users' build scripts depend on.
pub(crate) const BUILDER: &str = "tagassert-build";

/// The feature that enables tagassert in a library where it is an optional dependency.
pub(crate) const FEATURE: &str = "assertions";

pub(crate) fn command() -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.envs(shell::cargo_color().map(|color| ("CARGO_TERM_COLOR", color)));
    cargo
}

pub(crate) struct Workspace {
    pub(crate) metadata: Metadata,
    /// The members that the command line selects.
    pub(crate) selected: Vec<Package>,
    /// The only member that `--features NAME` applies to, which is the one that Cargo starts from.
    /// `None` if it applies to all the selected members, as it does from resolver 2.
    pub(crate) feature_owner: Option<Package>,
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
        let is_among = |specs: &[String], package: &Package| {
            specs.iter().any(|spec| spec_matches(spec, package))
        };
        let defaults = metadata.workspace_default_packages();
        let is_selected = |package: &&Package| match &selection.packages[..] {
            _ if selection.workspace => !is_among(&selection.exclude, package),
            [] => defaults.contains(package),
            specs => is_among(specs, package),
        };
        let selected = metadata
            .packages
            .iter()
            .filter(is_selected)
            .cloned()
            .collect();
        let feature_owner = current_member(&metadata, selection)
            .filter(|_| has_first_resolver(&metadata))
            .cloned();
        Ok(Self {
            metadata,
            selected,
            feature_owner,
        })
    }

    /// Tells a new user where to start, unless a selected package depends on tagassert.
    pub(crate) fn note_if_unused(&self) {
        let mut dependencies = self
            .selected
            .iter()
            .flat_map(|package| &package.dependencies);
        let is_used = dependencies.any(|dependency| [FACADE, BUILDER].contains(&&*dependency.name));
        if !is_used && !self.selected.is_empty() {
            shell::note(
                "no selected package uses tagassert. For its `debug_assert!` calls:\n  \
                 `cargo tagassert try` runs the tests with them enabled, and changes no files\n  \
                 `cargo tagassert cover` shows which of them the tests never reach\n  \
                 `cargo tagassert migrate --keep-names` lets `ASSERT_TAGS` control them in every build",
            );
        }
    }

    /// Loads the workspace for a command that cannot work on a dependency.
    pub(crate) fn load_members(selection: &Selection) -> Result<Self> {
        let workspace = Self::load(selection)?;
        let members = &workspace.metadata.packages;
        for spec in selection.packages.iter().chain(&selection.exclude) {
            if !members.iter().any(|member| spec_matches(spec, member)) {
                let known: Vec<_> = members.iter().map(|member| member.name.as_str()).collect();
                let hint = suggest::hint(spec, &known);
                bail!("`{spec}` is not a member of this workspace{hint}");
            }
        }
        Ok(workspace)
    }
}

fn current_member<'a>(metadata: &'a Metadata, selection: &Selection) -> Option<&'a Package> {
    let manifest = Path::new(selection.manifest_path.as_deref().unwrap_or("Cargo.toml"));
    let start = manifest.with_file_name(".").canonicalize().ok()?;
    start.ancestors().find_map(|dir| {
        let is_there = |package: &&Package| directory(package).is_ok_and(|own| own == dir);
        metadata.packages.iter().find(is_there)
    })
}

/// Whether the workspace has a root package, and uses resolver 1.
fn has_first_resolver(metadata: &Metadata) -> bool {
    let Some(root) = metadata.root_package() else {
        return false;
    };
    let manifest = TextFile::read(root.manifest_path.as_std_path()).and_then(|file| file.toml());
    let Ok(manifest) = manifest else {
        return false;
    };
    let resolver = ["workspace", "package"]
        .into_iter()
        .find_map(|table| manifest.get(table)?.get("resolver")?.as_str());
    resolver.map_or(root.edition < Edition::E2021, |version| version == "1")
}

/// Returns the canonical directory of a package. This does not resolve the manifest itself, which
/// may be a symlink to another directory.
pub(crate) fn directory(package: &Package) -> Result<PathBuf> {
    let dir = package.manifest_path.with_file_name("");
    dir.canonicalize()
        .with_context(|| format!("cannot find {dir}"))
}

/// Returns the directory in which this command keeps its files.
pub(crate) fn own_directory(workspace: &Metadata) -> PathBuf {
    workspace.target_directory.join("tagassert").into()
}

/// Whether `spec`, which is `name`, `name@version` or a glob, matches `package`.
fn spec_matches(spec: &str, package: &Package) -> bool {
    let name = spec.split('@').next().unwrap_or(spec);
    Pattern::new(name).is_ok_and(|pattern| pattern.matches(&package.name))
}

/// Returns `feature` and everything that it enables, directly or indirectly.
pub(crate) fn features_under<'a>(package: &'a Package, feature: &'a str) -> Vec<&'a str> {
    let enabled = |feature: &&str| package.features.get(*feature).into_iter().flatten();
    graph::reach([feature], |feature| enabled(feature).map(String::as_str))
}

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
    fn read(script: BuildScript) -> Result<Option<Self>> {
        let Some((_, table)) = script.env.iter().find(|(name, _)| name == ID_VAR) else {
            return Ok(None);
        };
        let path = Table::path(script.out_dir.as_std_path(), table);
        let table = Table::load(&path).map_err(anyhow::Error::msg)?;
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

/// The flags under which [`check`] prints nothing but Cargo's own errors.
pub(crate) const QUIET: [&str; 2] = ["--quiet", "--message-format=json"];

/// Prepares a `cargo check` for [`collect`]. `flags` must select one of the JSON message formats.
pub(crate) fn check(flags: &[&str]) -> Command {
    let mut cargo = command();
    cargo.args(["check", "--keep-going"]).args(flags);
    cargo.stderr(Stdio::inherit());
    cargo
}

/// Turns denied lints into warnings, and keeps the user's other flags. This has no effect if those
/// come from a `[target]` table in Cargo's configuration.
pub(crate) fn cap_lints(cargo: &mut Command) {
    // Cargo reads only the first of these that is set, and adds the last to `build.rustflags`.
    let (name, separator) = [("CARGO_ENCODED_RUSTFLAGS", "\x1f"), ("RUSTFLAGS", " ")]
        .into_iter()
        .find(|(name, _)| env::var_os(name).is_some())
        .unwrap_or(("CARGO_BUILD_RUSTFLAGS", " "));
    let mut flags = env::var_os(name).unwrap_or_default();
    if !flags.is_empty() {
        flags.push(separator);
    }
    flags.push("--cap-lints=warn");
    cargo.env(name, flags);
}

/// Runs `check`, and collects its errors and what its build scripts decided.
pub(crate) fn collect(check: &mut Command) -> Result<Checked> {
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
                let new = Configured::read(script)?.filter(is_new);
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
