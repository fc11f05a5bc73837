//! `migrate`: from `debug_assert!` and its kin to the `_` forms.

mod clause;
mod debug_state;
mod rewrite;
mod settings;
mod source;
mod survey;
mod walk;

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail};
use cargo_metadata::{Dependency, DependencyKind, Package};
use tagassert_core::name;

use self::rewrite::{Left, Rewriter};
use self::source::Source;
use self::survey::Survey;
use crate::args::Migrate;
use crate::cargo::{self, Workspace};
use crate::changes::{self, Change};
use crate::outcome::Outcome;
use crate::{files, shell};

/// The macros to replace.
const DEBUG_ASSERTS: [&str; 3] = ["debug_assert", "debug_assert_eq", "debug_assert_ne"];

#[derive(Default)]
struct Plan {
    changes: Vec<Change>,
    rewritten: usize,
    left: Vec<Left>,
    warnings: Vec<String>,
}

pub(crate) fn run(args: &Migrate) -> Result<Outcome> {
    let mut plan = Plan::default();
    for package in &Workspace::load_members(&args.selection)?.selected {
        let dir = cargo::directory(package)?;
        let changes_before = plan.changes.len();
        plan.add(package, &dir).context("no file was changed")?;
        if plan.changes.len() > changes_before && !args.dry_run && !args.allow_dirty {
            require_clean(&dir)?;
        }
    }

    if args.dry_run {
        shell::print(&plan.changes.iter().map(Change::diff).collect::<String>())?;
    } else {
        changes::apply(&plan.changes)?;
    }
    for Left { place, reason } in &plan.left {
        shell::status("Left", format_args!("{place}: {reason}"));
    }
    plan.warnings.iter().for_each(shell::warn);
    let verb = if args.dry_run {
        "Would write"
    } else {
        "Rewrote"
    };
    let (rewritten, left) = (shell::counted(plan.rewritten, "site"), plan.left.len());
    shell::status(verb, format_args!("{rewritten}; {left} left as they are"));
    Ok(Outcome::Success)
}

impl Plan {
    fn add(&mut self, package: &Package, dir: &Path) -> Result<()> {
        let is_ours = |it: &&Dependency| {
            it.name == "tagassert"
                && it.kind == DependencyKind::Normal
                && !it.optional
                && it.target.is_none()
        };
        let has_script = package
            .targets
            .iter()
            .any(cargo_metadata::Target::is_custom_build);
        let Some(dependency) = package
            .dependencies
            .iter()
            .find(is_ours)
            .filter(|_| has_script)
        else {
            bail!(
                "{} needs a build script, and tagassert as a plain entry under [dependencies]; \
                 run `cargo tagassert init` first",
                package.name,
            );
        };
        let facade = name::of_package(dependency.rename.as_deref().unwrap_or("tagassert"));

        let sources: Vec<_> = (files::of(&package.targets).into_iter())
            .map(|(path, modules)| Source::read(&path, modules, package.edition))
            .collect::<Result<_>>()?;
        let survey = Survey::of(&sources);
        let rewriter = Rewriter {
            survey: &survey,
            dir,
            facade: &facade,
            edition: package.edition,
        };
        let rewritten_before = self.rewritten;
        for source in &sources {
            rewriter.plan(source, self);
        }
        if self.rewritten > rewritten_before {
            settings::plan(dir, &package.name, self)?;
        }
        Ok(())
    }
}

fn require_clean(dir: &Path) -> Result<()> {
    let status = Command::new("git")
        .args(["status", "--porcelain", "--", "."])
        .current_dir(dir)
        .output();
    match status {
        Ok(output) if output.status.success() && !output.stdout.is_empty() => bail!(
            "{} has uncommitted changes; commit them, or pass `--allow-dirty`:\n{}",
            dir.display(),
            String::from_utf8_lossy(&output.stdout).trim_end(),
        ),
        Ok(output) if output.status.success() => {}
        _ => shell::warn(format_args!(
            "git does not track {}, so it cannot undo this",
            dir.display()
        )),
    }
    Ok(())
}
