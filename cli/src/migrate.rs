//! `migrate`: from `debug_assert!` and its kin to the `_` forms.

mod call;
mod definitions;
mod dependence;
mod draft;
mod guard;
mod journal;
mod mapping;
mod mention;
mod rewrite;
mod settings;
mod source;
mod survey;
mod verify;

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail};
use cargo_metadata::{Dependency, DependencyKind, Package};
use tagassert_core::{name, suggest};

use self::dependence::Dependence;
use self::draft::Draft;
use self::journal::Journal;
pub(crate) use self::mapping::Mapping;
use self::mapping::Mappings;
use self::rewrite::Rewriter;
use self::settings::Needs;
use self::source::Source;
use self::survey::Survey;
use self::verify::Verifier;
use crate::args::Migrate;
use crate::cargo::{self, Workspace};
use crate::changes::{self, Change};
use crate::outcome::Outcome;
use crate::{files, shell};

#[derive(Default)]
struct Plan {
    drafts: Vec<Draft>,
    /// The changes to configuration files.
    settings: Vec<Change>,
    warnings: Vec<String>,
    /// The macros that the code calls.
    macros: BTreeSet<String>,
}

pub(crate) fn run(args: &Migrate) -> Result<Outcome> {
    let Workspace { metadata, selected } = Workspace::load_members(&args.selection)?;
    let root = metadata.workspace_root.as_std_path();
    let journal = (!args.dry_run)
        .then(|| Journal::open(metadata.target_directory.as_std_path(), root))
        .transpose()?;
    let mut plan = Plan::default();
    for package in &selected {
        let dir = cargo::directory(package)?;
        let rewritten_before = plan.rewritten();
        (plan.add(package, &dir, &Mappings(&args.mappings))).context("no file was changed")?;
        if plan.rewritten() > rewritten_before && !args.dry_run && !args.allow_dirty {
            require_clean(&dir)?;
        }
    }
    if let Some(Mapping { name, .. }) = args
        .mappings
        .iter()
        .find(|it| !plan.macros.contains(&it.name))
    {
        let hint = suggest::hint(name, &Vec::from_iter(&plan.macros));
        bail!("no file was changed: `--map` names `{name}!`, which nothing calls{hint}");
    }

    match journal {
        None => shell::print(
            &plan
                .real_changes()
                .iter()
                .map(Change::diff)
                .collect::<String>(),
        )?,
        Some(journal) => plan.carry_out(args, root, journal)?,
    }
    let left: Vec<_> = plan.drafts.iter().flat_map(Draft::left).collect();
    for place in &left {
        shell::status("Left", place);
    }
    plan.warnings.iter().for_each(shell::warn);
    let verb = if args.dry_run {
        "Would write"
    } else {
        "Rewrote"
    };
    let rewritten = shell::counted(plan.rewritten(), "site");
    shell::status(
        verb,
        format_args!("{rewritten}; {} left as they are", left.len()),
    );
    Ok(Outcome::Success)
}

impl Plan {
    fn rewritten(&self) -> usize {
        self.drafts.iter().flat_map(Draft::rewritten).count()
    }

    /// The text of every file that has findings, also where they are all left.
    fn changes(&self) -> Vec<Change> {
        self.drafts
            .iter()
            .map(Draft::change)
            .chain(self.settings.iter().cloned())
            .collect()
    }

    fn real_changes(&self) -> Vec<Change> {
        let mut changes = self.changes();
        changes.retain(|it| it.old.as_ref() != Some(&it.new));
        changes
    }

    fn carry_out(&mut self, args: &Migrate, root: &Path, mut journal: Journal) -> Result<()> {
        if args.no_verify || self.rewritten() == 0 {
            changes::write(&self.real_changes())?;
        } else if let Err(error) =
            Verifier::new(args, root).and_then(|it| it.run(self, &mut journal))
        {
            journal.undo()?;
            return Err(error.context("no file was changed"));
        }
        journal.close();
        changes::report(&self.real_changes());
        Ok(())
    }

    fn add(&mut self, package: &Package, dir: &Path, mappings: &Mappings<'_>) -> Result<()> {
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
            dependence: &Dependence::of(&sources, &survey, mappings),
            mappings,
            dir,
            facade: &facade,
            edition: package.edition,
        };
        let mut needs = Needs::default();
        for source in &sources {
            let draft = rewriter.draft(source);
            for finding in draft.rewritten() {
                if finding.tag == "_" {
                    needs.modules.extend(
                        source
                            .modules
                            .iter()
                            .map(|it| files::in_package(it).to_owned()),
                    );
                } else {
                    needs.tags.insert(finding.tag.clone());
                }
            }
            if !draft.findings.is_empty() {
                self.drafts.push(draft);
            }
        }
        self.macros.extend(survey.called_macros.iter().cloned());
        if !needs.tags.is_empty() || !needs.modules.is_empty() {
            settings::plan(dir, package, &needs, self)?;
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
