//! The plan of a migration: the drafts of all the files, and the setup that the rewritten checks
//! need. The setup consists of the dependencies, the build script and `assertions.toml`.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail, ensure};
use cargo_metadata::{Dependency, DependencyKind, Package, Target};
use tagassert_core::name;

use super::call_style::CallStyle;
use super::draft::Draft;
use super::macro_imports::MacroImports;
use super::rewrite::Rewriter;
use super::settings::{self, Needs};
use super::{Migrate, imports};
use crate::analysis::debug_state::DebugState;
use crate::analysis::mapped_macros::Macros;
use crate::analysis::survey::Survey;
use crate::cargo::check::Checked;
use crate::cargo::workspace::Workspace;
use crate::cargo::{FACADE, optional, package};
use crate::edit::changes::Change;
use crate::setup::{self, Request, StandIns};
use crate::source::expansions;
use crate::source::mapping::{DEBUG_ASSERTS, Mappings};
use crate::source::read::Source;

pub(super) struct Plan<'a> {
    pub(super) args: &'a Migrate,
    pub(super) workspace: &'a Workspace,
    /// For each selected package, a draft of each of its files.
    pub(super) drafts: Vec<Vec<Draft>>,
    surveys: Vec<Survey>,
    /// What the rewritten checks needed when `setup` was planned, by the index of their
    /// package.
    needs: BTreeMap<usize, Needs>,
    setup: setup::Plan,
    /// The warnings to print at the end, in addition to those of `setup`.
    pub(super) warnings: BTreeSet<String>,
    /// The crates that the changed packages import macros from, and that no build has located yet.
    pub(super) macro_imports: MacroImports,
    /// Whether the counts of controlled checks come from the source alone, and not from a build.
    pub(super) is_estimate: bool,
}

impl<'a> Plan<'a> {
    pub(super) fn new(args: &'a Migrate, workspace: &'a Workspace) -> Result<Self> {
        let sources: Vec<_> = workspace
            .selected
            .iter()
            .map(Source::all_of)
            .collect::<Result<_>>()?;
        let surveys: Vec<_> = sources.iter().map(|files| Survey::of(files)).collect();
        // One member may define the macros that the others call.
        let mut macros = Macros::default();
        for (name, rules) in surveys.iter().flat_map(|survey| &survey.macros.0) {
            macros
                .0
                .entry(name.clone())
                .or_default()
                .extend_from_slice(rules);
        }
        for mapping in &args.mappings {
            macros.require_plain(mapping)?;
        }
        let drafts = workspace
            .selected
            .iter()
            .zip(&sources)
            .zip(&surveys)
            .map(|((package, sources), survey)| draft(package, sources, survey, &macros, args))
            .collect::<Result<_>>()?;
        let mut plan = Self {
            args,
            workspace,
            drafts,
            surveys,
            needs: BTreeMap::new(),
            setup: setup::Plan::default(),
            warnings: BTreeSet::new(),
            macro_imports: MacroImports::default(),
            is_estimate: args.dry_run || args.no_verify,
        };
        plan.update_edits();
        plan.plan_setup()?;
        if !plan.changes()?.is_empty() {
            for &at in plan.needs.keys() {
                let is_affected = |source: &&Source| source.is_lib_or_bin || !args.keep_names;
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
            let skips_package = !survey.has_kept_names && Needs::of(drafts) == Needs::default();
            for draft in drafts {
                draft.skips_package = skips_package;
            }
        }
    }

    /// Updates the drafts with the checks that are controlled in `checked`, a build of the changed
    /// code.
    pub(super) fn confirm(&mut self, checked: &Checked) -> Result<()> {
        for (package, drafts) in self.workspace.selected.iter().zip(&mut self.drafts) {
            let outcomes = expansions::outcomes(package, checked, self.workspace)?;
            for draft in drafts {
                draft.accept(&outcomes);
            }
        }
        Ok(())
    }

    /// Plans the setup and the settings for the checks that are currently rewritten.
    pub(super) fn plan_setup(&mut self) -> Result<()> {
        let Migrate {
            setup, selection, ..
        } = self.args;
        let Workspace {
            metadata, selected, ..
        } = self.workspace;
        self.needs = self.current_needs();
        let requests: Vec<_> = (0..selected.len())
            .map(|at| self.request(at))
            .collect::<Result<_>>()?;
        self.setup = setup::Plan::new(setup, selection, metadata, &requests)?;
        if let Some(step) = self.setup.left_undone.first() {
            bail!("{step}");
        }
        for (&at, needs) in &self.needs {
            let is_optional = setup::will_be_optional(setup, &selected[at]);
            settings::plan(&selected[at], is_optional, needs, &mut self.setup)?;
        }
        // If a file has a draft, all the edits to that file must go through the draft.
        let edits = &mut self.setup.edits;
        for draft in self.drafts.iter_mut().flatten() {
            let own = edits.extract_if(.., |(file, _)| *file == draft.file);
            draft.setup_edits = own.flat_map(|(_, edits)| edits).collect();
        }
        Ok(())
    }

    /// Returns the setup that the selected package at `position` needs.
    fn request(&self, position: usize) -> Result<Request<'a>> {
        let args = self.args;
        let package = &self.workspace.selected[position];
        let needs = self.needs.get(&position);
        let has_checks = needs.is_some();
        if has_checks {
            require_usable_dependency(package)?;
        }
        // A package that is already set up may call tagassert's macros, so it needs the fallback
        // macros when the dependency becomes optional.
        let becomes_optional = is_set_up(package) && setup::makes_optional(&args.setup, package);
        let is_kept = |name: &&str| {
            has_checks && args.keep_names && self.surveys[position].conflict(name).is_none()
        };
        Ok(Request {
            package,
            basics: becomes_optional || (has_checks && !is_set_up(package)),
            stand_ins: if becomes_optional {
                Some(StandIns::All)
            } else {
                needs.and_then(|needs| needs.stand_ins)
            },
            kept_names: DEBUG_ASSERTS.into_iter().filter(is_kept).collect(),
        })
    }

    /// Whether the setup was planned for a package, a tag or a module whose checks have all been
    /// skipped since.
    pub(super) fn has_unneeded_setup(&self) -> bool {
        self.needs != self.current_needs()
    }

    /// Returns the packages that are not set up, because all their checks are skipped.
    pub(super) fn unchanged_packages(&self) -> impl Iterator<Item = &Package> {
        let has_checks = |draft: &Draft| draft.findings.iter().any(|found| draft.is_check(found));
        self.workspace
            .selected
            .iter()
            .zip(&self.drafts)
            .filter(move |(_, drafts)| {
                drafts
                    .iter()
                    .any(|draft| draft.skips_package && has_checks(draft))
            })
            .map(|(package, _)| package)
            .filter(|package| !is_set_up(package))
    }

    /// Returns the packages that have at least one check to migrate.
    pub(super) fn packages_to_migrate(&self) -> impl Iterator<Item = &Package> {
        self.needs.keys().map(|&at| &self.workspace.selected[at])
    }

    /// Returns the selected packages that will have tagassert behind a feature after the migration.
    pub(super) fn optional_packages(&self) -> impl Iterator<Item = &'a Package> {
        self.workspace
            .selected
            .iter()
            .enumerate()
            .filter(|(at, package)| self.needs.contains_key(at) || is_set_up(package))
            .map(|(_, package)| package)
            .filter(|package| setup::will_be_optional(&self.args.setup, package))
    }

    pub(super) fn changes(&self) -> Result<Vec<Change>> {
        // Two packages can share a file.
        let mut by_path = BTreeMap::new();
        for draft in self.all_drafts() {
            let change = draft.file.edited(draft.edits())?;
            if change.changes_text() {
                by_path.entry(change.path.clone()).or_insert(change);
            }
        }
        let mut changes = self.setup.all_changes()?;
        changes.extend(by_path.into_values());
        changes.retain(Change::changes_text);
        Ok(changes)
    }

    pub(super) fn rewritten(&self) -> usize {
        self.all_drafts().flat_map(Draft::rewritten).count()
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = &String> {
        self.setup.warnings.iter().chain(&self.warnings)
    }

    pub(super) fn all_drafts(&self) -> impl Iterator<Item = &Draft> {
        self.drafts.iter().flatten()
    }

    fn current_needs(&self) -> BTreeMap<usize, Needs> {
        self.drafts
            .iter()
            .map(|drafts| Needs::of(drafts))
            .enumerate()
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
        call_style: CallStyle {
            survey,
            macros,
            facade: &name::of_package(setup::facade(package)),
            edition: package.edition,
            is_optional: setup::will_be_optional(&args.setup, package),
        },
        debug_state: &DebugState::of(sources, survey, mappings),
        mappings,
        args,
        dir: &package::directory(package)?,
    };
    Ok(sources
        .iter()
        .map(|source| rewriter.draft(source))
        .collect())
}

fn is_set_up(package: &Package) -> bool {
    package.targets.iter().any(Target::is_custom_build) && entries(package).count() > 0
}

/// Returns the package's normal dependencies on tagassert. There can be one for each platform.
fn entries(package: &Package) -> impl Iterator<Item = &Dependency> {
    package
        .dependencies
        .iter()
        .filter(|entry| entry.name == FACADE && entry.kind == DependencyKind::Normal)
}

/// Fails if the package has tagassert in only some builds, because a check must compile in all of
/// them.
fn require_usable_dependency(package: &Package) -> Result<()> {
    let is_usable = |entry: &Dependency| {
        entry.target.is_none() && (!entry.optional || optional::is_optional(package))
    };
    ensure!(
        entries(package).count() == 0 || entries(package).any(is_usable),
        "{} depends on tagassert in only some builds; make it an unconditional entry under \
         [dependencies], and pass `--optional` if you want it behind a feature",
        package.name,
    );
    Ok(())
}
