//! `init`: the dependencies, the build script and `assertions.toml`.

mod dependencies;
mod manifest;
mod script;
mod supplier;

use std::path::Path;

use anyhow::{Result, bail};
use cargo_metadata::Package;
use cargo_metadata::semver::Version;
use tagassert_core::CONFIG_FILE;
use toml_edit::Item;

use self::dependencies::{BUILDER, FACADE};
use self::manifest::Manifest;
use self::supplier::Supplier;
use crate::args::Init;
use crate::cargo::{self, Workspace};
use crate::changes::{self, Change};
use crate::outcome::Outcome;
use crate::shell;

pub(crate) fn run(args: &Init) -> Result<Outcome> {
    let mut workspace = Workspace::load_members(&args.selection)?;
    let mut journal = workspace.open_journal(&args.selection)?;
    if workspace.selected.len() > 1
        && !args.selection.workspace
        && args.selection.packages.is_empty()
    {
        bail!("this workspace has several members; choose with `-p NAME`, or pass `--workspace`");
    }
    let root_dir = workspace.metadata.workspace_root.canonicalize()?;
    let mut root = Manifest::read(&root_dir.join("Cargo.toml"))?;
    let mut supplier = Supplier::choose(args, &root)?;
    if args.selection.workspace && root.is_workspace() {
        dependencies::share(&mut root, &root_dir, &workspace.selected, &supplier)?;
        supplier = Supplier::Workspace;
    }
    let shares_std = (root.shared_dependency(FACADE))
        .is_none_or(|it| it.get("default-features").and_then(Item::as_bool) != Some(false));

    let mut plan = Plan::default();
    for package in &workspace.selected {
        dependencies::refuse_a_cycle(package)?;
        let dir = cargo::directory(package)?;
        let mut own = (dir != root_dir)
            .then(|| Manifest::read(&dir.join("Cargo.toml")))
            .transpose()?;
        let manifest = own.as_mut().unwrap_or(&mut root);
        plan.warnings.extend(dependencies::add(
            manifest, package, &dir, &supplier, shares_std,
        )?);
        plan.add(package, &dir, manifest);
        plan.changes.extend(own.and_then(|it| it.change()));
    }
    // A member that names the workspace's entries cannot be read without them.
    plan.changes.splice(..0, root.change());

    (journal.apply(&plan.changes)).map_err(|error| journal.abandon(error))?;
    journal.close();
    changes::report(&plan.changes);
    plan.warnings.iter().for_each(shell::warn);
    plan.left_undone.iter().for_each(shell::error);
    if !plan.left_undone.is_empty() {
        return Ok(Outcome::Failure);
    }
    if plan.changes.is_empty() {
        shell::status("Unchanged", "tagassert is set up already");
    }
    Ok(Outcome::Success)
}

#[derive(Default)]
struct Plan {
    changes: Vec<Change>,
    warnings: Vec<String>,
    /// The steps that are not safe for us to take, and how to take them by hand.
    left_undone: Vec<String>,
}

impl Plan {
    fn add(&mut self, package: &Package, dir: &Path, manifest: &mut Manifest) {
        if dependencies::find(package, FACADE).is_none() {
            self.check_rust_version(package);
        }
        let builder = (dependencies::find(package, BUILDER).and_then(|it| it.rename.as_deref()))
            .unwrap_or(BUILDER);
        let needs_config = script::plan(self, package, dir, builder, manifest);
        if needs_config {
            // Not `exists`, which is false for a broken link.
            if dir.join(CONFIG_FILE).symlink_metadata().is_err() {
                let template = include_str!("init/template.toml");
                self.changes
                    .push(Change::create(dir.join(CONFIG_FILE), template));
            }
            self.publish(manifest, CONFIG_FILE);
        }
    }

    /// Makes sure that a file is in the published package.
    fn publish(&mut self, manifest: &mut Manifest, file: &str) {
        if let Err(problem) = manifest.include(file) {
            self.warnings.push(problem.to_string());
        }
    }

    fn check_rust_version(&mut self, package: &Package) {
        const OURS: &str = env!("CARGO_PKG_RUST_VERSION");
        let ours: Option<Version> = format!("{OURS}.0").parse().ok();
        if let Some(theirs) = package
            .rust_version
            .as_ref()
            .filter(|&it| Some(it) < ours.as_ref())
        {
            self.warnings.push(format!(
                "{} has `rust-version` {theirs}, but tagassert needs {OURS}",
                package.name,
            ));
        }
    }
}
