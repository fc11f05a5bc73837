//! `migrate`: from `debug_assert!` and its kin to the `_` forms.

mod call;
mod definitions;
mod dependence;
mod draft;
mod guard;
mod mapping;
mod mention;
mod rewrite;
mod settings;
mod source;
mod survey;
mod verify;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result, bail};
use cargo_metadata::{Dependency, DependencyKind, Package};
use tagassert_core::{name, suggest};

use self::dependence::Dependence;
use self::draft::Draft;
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
use crate::journal::Journal;
use crate::outcome::Outcome;
use crate::{files, git, shell};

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
    let mut workspace = Workspace::load_members(&args.selection)?;
    let journal = (!args.dry_run)
        .then(|| workspace.open_journal(&args.selection))
        .transpose()?;
    let Workspace { metadata, selected } = workspace;
    let root = metadata.workspace_root.as_std_path();
    let mut plan = Plan::default();
    for package in &selected {
        let dir = cargo::directory(package)?;
        let rewritten_before = plan.rewritten();
        (plan.add(package, &dir, &Mappings(&args.mappings))).context("no change was made")?;
        if plan.rewritten() > rewritten_before && !args.dry_run && !args.allow_dirty {
            git::require_clean(&dir)?;
        }
    }
    if let Some(Mapping { name, .. }) = args
        .mappings
        .iter()
        .find(|it| !plan.macros.contains(&it.name))
    {
        let hint = suggest::hint(name, &Vec::from_iter(&plan.macros));
        bail!("no change was made: `--map` names `{name}!`, which nothing calls{hint}");
    }

    match journal {
        None => shell::print(&plan.changes().iter().map(Change::diff).collect::<String>())?,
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

    /// The settings before the sites that need them, and every file that has findings, also where
    /// they are all left.
    fn changes(&self) -> Vec<Change> {
        let sites = self.drafts.iter().map(Draft::change);
        self.settings.iter().cloned().chain(sites).collect()
    }

    fn carry_out(&mut self, args: &Migrate, root: &Path, mut journal: Journal) -> Result<()> {
        if args.no_verify || self.rewritten() == 0 {
            journal.apply(&self.changes())
        } else {
            Verifier::new(args, root).and_then(|it| it.run(self, &mut journal))
        }
        .map_err(|error| journal.abandon(error))?;
        journal.close();
        changes::report(&self.changes());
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
