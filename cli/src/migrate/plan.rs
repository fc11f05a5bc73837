//! All that a migration changes: the sites, and the groundwork that they need.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail, ensure};
use cargo_metadata::{Dependency, DependencyKind, Package, Target};
use tagassert_core::name;

use super::dependence::Dependence;
use super::dialect::Dialect;
use super::draft::Draft;
use super::foreign::MacroImports;
use super::imports;
use super::mapped::Macros;
use super::rewrite::Rewriter;
use super::settings::{self, Needs};
use super::source::Source;
use super::survey::Survey;
use crate::args::Migrate;
use crate::cargo::{self, Checked, FACADE, Workspace};
use crate::changes::Change;
use crate::mapping::{DEBUG_ASSERTS, Mappings};
use crate::setup::Request;
use crate::{expansions, optional, setup};

pub(super) struct Plan<'a> {
    pub(super) args: &'a Migrate,
    pub(super) workspace: &'a Workspace,
    /// For each selected package, a draft of each of its files.
    pub(super) drafts: Vec<Vec<Draft>>,
    surveys: Vec<Survey>,
    /// What the rewritten sites needed when `groundwork` was planned.
    needs: BTreeMap<usize, Needs>,
    groundwork: setup::Plan,
    /// What the user is to be warned of at the end, beside the groundwork's warnings.
    pub(super) warnings: BTreeSet<String>,
    /// The crates that the changed packages take macros from, until a build shows where they are.
    pub(super) macro_imports: MacroImports,
    /// Whether only the source has said which checks are controlled.
    pub(super) is_estimate: bool,
}

impl<'a> Plan<'a> {
    pub(super) fn new(args: &'a Migrate, workspace: &'a Workspace) -> Result<Self> {
        let sources: Vec<_> =
            (workspace.selected.iter().map(Source::all_of)).collect::<Result<_>>()?;
        let surveys: Vec<_> = sources.iter().map(|it| Survey::of(it)).collect();
        // One member may define the macros that the others call.
        let mut macros = Macros::default();
        for (name, rules) in surveys.iter().flat_map(|it| &it.macros.0) {
            (macros.0.entry(name.clone()).or_default()).extend_from_slice(rules);
        }
        (args.mappings.iter()).try_for_each(|it| macros.require_plain(it))?;
        let drafts = (workspace.selected.iter().zip(&sources).zip(&surveys))
            .map(|((package, sources), survey)| draft(package, sources, survey, &macros, args))
            .collect::<Result<_>>()?;
        let mut plan = Self {
            args,
            workspace,
            drafts,
            surveys,
            needs: BTreeMap::new(),
            groundwork: setup::Plan::default(),
            warnings: BTreeSet::new(),
            macro_imports: MacroImports::default(),
            is_estimate: args.dry_run || args.no_verify,
        };
        plan.update_edits();
        plan.lay_groundwork()?;
        if !plan.changes()?.is_empty() {
            for &at in plan.needs.keys() {
                let is_affected = |source: &&Source| source.is_published || !args.keep_names;
                let affected = sources[at].iter().filter(is_affected);
                plan.macro_imports.add(&workspace.selected[at], affected);
            }
        }
        Ok(plan)
    }

    /// Brings the edits up to date. Call this after each change to what is rewritten.
    pub(super) fn update_edits(&mut self) {
        for (drafts, survey) in self.drafts.iter_mut().zip(&self.surveys) {
            imports::prune(drafts);
            let is_idle = !survey.has_kept_names && Needs::of(drafts) == Needs::default();
            for draft in drafts {
                draft.is_idle = is_idle;
            }
        }
    }

    /// Learns from `checked`, a build of the changed code, which checks are controlled.
    pub(super) fn confirm(&mut self, checked: &Checked) -> Result<()> {
        for (package, drafts) in self.workspace.selected.iter().zip(&mut self.drafts) {
            let verdicts = expansions::verdicts(package, checked, self.workspace)?;
            for draft in drafts {
                draft.accept(&verdicts);
            }
        }
        self.update_edits();
        Ok(())
    }

    /// Plans the setup and the settings for the sites that are rewritten by now.
    pub(super) fn lay_groundwork(&mut self) -> Result<()> {
        let (setup, selection) = (&self.args.setup, &self.args.selection);
        let Workspace {
            metadata, selected, ..
        } = self.workspace;
        self.needs = self.current_needs();
        let requests: Vec<_> = (0..selected.len())
            .map(|at| self.request(at))
            .collect::<Result<_>>()?;
        self.groundwork = setup::Plan::new(setup, selection, metadata, &requests)?;
        if let Some(step) = self.groundwork.left_undone.first() {
            bail!("{step}");
        }
        for (&at, needs) in &self.needs {
            let is_optional = setup::will_be_optional(setup, &selected[at]);
            settings::plan(&selected[at], is_optional, needs, &mut self.groundwork)?;
        }
        // A file that has a draft gets all its edits from there.
        let edits = &mut self.groundwork.edits;
        for draft in self.drafts.iter_mut().flatten() {
            let own = edits.extract_if(.., |(file, _)| *file == draft.file);
            draft.groundwork = own.flat_map(|(_, edits)| edits).collect();
        }
        Ok(())
    }

    /// What the selected package at `position` lacks.
    fn request(&self, position: usize) -> Result<Request<'a>> {
        let (args, keep_names) = (self.args, self.args.keep_names);
        let package = &self.workspace.selected[position];
        let needs = self.needs.get(&position);
        let has_sites = needs.is_some();
        if has_sites {
            require_usable_dependency(package)?;
        }
        // A package that is set up may name our macros already, and then needs stand-ins.
        let becomes_optional = is_set_up(package) && setup::makes_optional(&args.setup, package);
        let is_kept =
            |name: &&str| has_sites && keep_names && self.surveys[position].rival(name).is_none();
        Ok(Request {
            package,
            basics: becomes_optional || (has_sites && !is_set_up(package)),
            stand_ins: becomes_optional || needs.is_some_and(|needs| needs.names_our_macros),
            kept_names: DEBUG_ASSERTS.into_iter().filter(is_kept).collect(),
        })
    }

    /// Whether the groundwork serves a package, a tag or a module whose sites have all been given up since.
    pub(super) fn has_needless_groundwork(&self) -> bool {
        self.needs != self.current_needs()
    }

    /// The packages that are not set up, because all their checks are skipped.
    pub(super) fn unchanged_packages(&self) -> impl Iterator<Item = &Package> {
        let has_checks = |draft: &Draft| draft.findings.iter().any(|found| draft.is_check(found));
        (self.workspace.selected.iter().zip(&self.drafts))
            .filter(move |(_, drafts)| {
                drafts
                    .iter()
                    .any(|draft| draft.is_idle && has_checks(draft))
            })
            .map(|(package, _)| package)
            .filter(|package| !is_set_up(package))
    }

    /// The packages that have a site to move.
    pub(super) fn busy_packages(&self) -> impl Iterator<Item = &Package> {
        self.needs.keys().map(|&at| &self.workspace.selected[at])
    }

    /// The selected packages that have tagassert behind a feature, once they are changed.
    pub(super) fn optional_packages(&self) -> impl Iterator<Item = &'a Package> {
        (self.workspace.selected.iter().enumerate())
            .filter(|(at, it)| self.needs.contains_key(at) || is_set_up(it))
            .map(|(_, package)| package)
            .filter(|it| setup::will_be_optional(&self.args.setup, it))
    }

    pub(super) fn changes(&self) -> Result<Vec<Change>> {
        // Two packages can share a file.
        let mut sites = BTreeMap::new();
        for draft in self.all_drafts() {
            let change = draft.file.edited(draft.edits())?;
            if change.is_real() {
                sites.entry(change.path.clone()).or_insert(change);
            }
        }
        let mut changes = self.groundwork.all_changes()?;
        changes.extend(sites.into_values());
        changes.retain(Change::is_real);
        Ok(changes)
    }

    pub(super) fn rewritten(&self) -> usize {
        self.all_drafts().flat_map(Draft::rewritten).count()
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = &String> {
        self.groundwork.warnings.iter().chain(&self.warnings)
    }

    pub(super) fn all_drafts(&self) -> impl Iterator<Item = &Draft> {
        self.drafts.iter().flatten()
    }

    fn current_needs(&self) -> BTreeMap<usize, Needs> {
        (self.drafts.iter().map(|it| Needs::of(it)).enumerate())
            .filter(|(_, needs)| *needs != Needs::default())
            .collect()
    }
}

fn draft(
    package: &Package,
    sources: &[Source],
    survey: &Survey,
    macros: &Macros,
    args: &Migrate,
) -> Result<Vec<Draft>> {
    let mappings = &Mappings(&args.mappings);
    let rewriter = Rewriter {
        dialect: Dialect {
            survey,
            macros,
            facade: &name::of_package(setup::facade(package)),
            edition: package.edition,
            is_optional: setup::will_be_optional(&args.setup, package),
        },
        dependence: &Dependence::of(sources, survey, mappings),
        mappings,
        args,
        dir: &cargo::directory(package)?,
    };
    Ok(sources.iter().map(|it| rewriter.draft(it)).collect())
}

fn is_set_up(package: &Package) -> bool {
    package.targets.iter().any(Target::is_custom_build) && entries(package).count() > 0
}

/// The package's normal dependencies on tagassert: one, or one for each of some platforms.
fn entries(package: &Package) -> impl Iterator<Item = &Dependency> {
    (package.dependencies.iter())
        .filter(|it| it.name == FACADE && it.kind == DependencyKind::Normal)
}

/// A site must compile in every build of its package.
fn require_usable_dependency(package: &Package) -> Result<()> {
    let is_usable =
        |it: &Dependency| it.target.is_none() && (!it.optional || optional::is_optional(package));
    ensure!(
        entries(package).count() == 0 || entries(package).any(is_usable),
        "{} has tagassert in only some builds; make it a plain entry under [dependencies], and \
         pass `--optional` to have it behind a feature",
        package.name,
    );
    Ok(())
}
