//! `init`: the dependencies, the build script and `assertions.toml`.

mod manifest;
mod script;
mod supplier;

use anyhow::{Result, bail};
use cargo_metadata::semver::Version;
use cargo_metadata::{DependencyKind, Package};
use tagassert_core::CONFIG_FILE;
use tagassert_core::tokens::{any_deep, is_word, split_inner_attributes};

use self::manifest::Manifest;
use self::supplier::Supplier;
use crate::args::Init;
use crate::cargo::{self, Workspace};
use crate::changes::{self, Change};
use crate::outcome::Outcome;
use crate::shell;

pub(crate) fn run(args: &Init) -> Result<Outcome> {
    let workspace = Workspace::load_members(&args.selection)?;
    if workspace.selected.len() > 1
        && !args.selection.workspace
        && args.selection.packages.is_empty()
    {
        bail!("this workspace has several members; choose with `-p NAME`, or pass `--workspace`");
    }
    let supplier = Supplier::choose(args, &workspace.metadata)?;
    let mut plan = Plan::default();
    for package in &workspace.selected {
        plan.add(package, &supplier)?;
    }

    changes::apply(&plan.changes)?;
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
    fn add(&mut self, package: &Package, supplier: &Supplier) -> Result<()> {
        let dir = cargo::directory(package)?;
        let mut manifest = Manifest::read(&dir.join("Cargo.toml"))?;

        let uses = |name: &str, build: bool| {
            (package.dependencies.iter())
                .find(|it| it.name == name && (it.kind == DependencyKind::Build) == build)
        };
        if uses("tagassert", false).is_none() {
            let mut entry = supplier.entry("tagassert", &dir);
            if is_no_std(package) {
                self.without_std(&mut entry, package);
            }
            manifest.add_dependency("dependencies", "tagassert", entry)?;
            self.check_rust_version(package);
        }
        let builder = uses("tagassert-build", true);
        if builder.is_none() {
            let entry = supplier.entry("tagassert-build", &dir);
            manifest.add_dependency("build-dependencies", "tagassert-build", entry)?;
        }

        let builder = builder
            .and_then(|it| it.rename.as_deref())
            .unwrap_or("tagassert-build");
        let needs_config = script::plan(self, package, &dir, builder, &mut manifest);
        if needs_config {
            // Not `exists`, which is false for a broken link.
            if dir.join(CONFIG_FILE).symlink_metadata().is_err() {
                let template = include_str!("init/template.toml");
                self.changes
                    .push(Change::create(dir.join(CONFIG_FILE), template));
            }
            self.publish(&mut manifest, CONFIG_FILE);
        }
        self.changes.extend(manifest.change());
        Ok(())
    }

    /// Makes sure that a file is in the published package.
    fn publish(&mut self, manifest: &mut Manifest, file: &str) {
        if let Err(problem) = manifest.include(file) {
            self.warnings.push(problem.to_string());
        }
    }

    fn without_std(&mut self, entry: &mut toml_edit::InlineTable, package: &Package) {
        if entry.contains_key("workspace") {
            self.warnings.push(format!(
                "{} is `no_std`, so tagassert needs `default-features = false`; a member cannot \
                 set that, so check [workspace.dependencies]",
                package.name,
            ));
        } else {
            entry.insert("default-features", false.into());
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

/// Whether a library or program says `#![no_std]`, perhaps in a `cfg_attr`.
fn is_no_std(package: &Package) -> bool {
    (package.targets.iter())
        .filter(|it| !(it.is_custom_build() || it.is_test() || it.is_bench() || it.is_example()))
        .filter_map(|target| tagassert_core::module_tree::lex(target.src_path.as_std_path()))
        .any(|file| {
            any_deep(split_inner_attributes(&file).0, &|tree| {
                is_word(tree, "no_std")
            })
        })
}
