//! Builds the rewritten code in each configuration that a user will, and revises the rewrites that
//! do not compile.
//!
//! A build counts only if it worked before the rewrite.
//! `a_check_that_would_not_compile_gets_another_form_or_is_restored` in
//! `cli/tests/migrate_safely.rs` guards the revision.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Result, bail, ensure};
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticSpan};

use super::draft::Draft;
use super::plan::Plan;
use super::{Migrate, keep_names};
use crate::cargo::check::{self, Checked};
use crate::cargo::config::Config;
use crate::cargo::options::Features;
use crate::cargo::workspace::Workspace;
use crate::cargo::{FEATURE, optional, variables};
use crate::edit::journal::Journal;
use crate::output::shell;
use crate::output::signals::Interrupt;
use crate::source::expansions;
use crate::source::mapping::Mappings;

const RULES: [&str; 3] = ["all", "all=warn", "none"];

/// The name and the flags of each profile. The flags apply to dependencies too, since a check may
/// call what a dependency has only with debug assertions.
const PROFILES: [(&str, &[&str]); 2] = [
    (
        "with debug assertions",
        &["--config=profile.dev.debug-assertions=true"],
    ),
    (
        "without debug assertions",
        &[
            "--release",
            "--config=profile.release.debug-assertions=false",
        ],
    ),
];

/// The sets of targets to try, widest first. The widest may not build, because benchmarks often
/// need a nightly compiler.
const TARGETS: [&[&str]; 3] = [&["--all-targets"], &["--tests"], &[]];

const UNVERIFIED_DEPENDENTS: &str = "the programs, tests and packages that depend on code with a denied \
    lint are unverified; fix the lint, and run `cargo tagassert check --all-targets`";

pub(super) struct Verifier<'a> {
    workspace: &'a Workspace,
    interrupt: Interrupt,
    /// Each build that worked before the rewrite.
    builds: Vec<Build>,
    /// The widest of [`TARGETS`] that is not known to fail.
    targets: &'static [&'static str],
    /// Whether those targets also build without debug assertions.
    builds_in_release: bool,
}

struct Build {
    /// A description of the build, which follows "does not build" in a message.
    name: String,
    rules: &'static str,
    /// The arguments for `cargo check`.
    arguments: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Lints {
    AsConfigured,
    /// No lint is an error. This builds the dependencies again, so it is not the first choice.
    Capped,
}

impl<'a> Verifier<'a> {
    pub(super) fn new(workspace: &'a Workspace) -> Result<Self> {
        Ok(Self {
            workspace,
            targets: TARGETS[0],
            builds_in_release: false,
            interrupt: Interrupt::catch()?,
            builds: Vec::new(),
        })
    }

    /// Finds out which builds work before any change is made.
    pub(super) fn prepare(&mut self, plan: &mut Plan<'_>) -> Result<()> {
        if shows_progress() {
            shell::note(
                "Cargo may report errors below; `migrate` expects some while it finds out which builds work",
            );
        }
        for (profile, flags) in PROFILES {
            shell::status("Checking", format_args!("the original code, {profile}"));
            self.add_builds(plan, profile, flags)?;
        }
        Ok(())
    }

    fn add_builds(
        &mut self,
        plan: &mut Plan<'_>,
        profile: &str,
        profile_flags: &[&str],
    ) -> Result<()> {
        let Migrate {
            selection,
            features,
            ..
        } = plan.args;
        let build = |name: &str, rules, flags: [&[&str]; 3]| Build {
            name: format!("{name}, {profile}"),
            rules,
            arguments: flags
                .into_iter()
                .flatten()
                .chain(profile_flags)
                .map(ToString::to_string)
                .collect(),
        };

        let libraries: Vec<_> = plan.optional_packages().collect();
        let before =
            optional::with_feature(features, optional::among(plan.workspace), plan.workspace);
        let after = optional::with_feature(features, libraries.iter().copied(), plan.workspace);
        let under = |rules, targets: &[&str], features: &Features| {
            let flags = [targets, &selection.flags(), &features.flags()];
            build(&format!("under ASSERT_TAGS={rules}"), rules, flags)
        };
        if let Some(targets) =
            self.widest(plan, profile, |targets| under("none", targets, &before))?
        {
            self.builds
                .extend(RULES.map(|rules| under(rules, targets, &after)));
            if profile == PROFILES[0].0 {
                self.targets = targets;
            } else {
                self.builds_in_release = targets == self.targets;
            }
        }

        for library in libraries {
            let (selection, features) = optional::without_feature(library, selection, features);
            let name = format!("in {} without `{FEATURE}`", library.name);
            let without = |targets: &[&str]| {
                build(&name, "", [targets, &selection.flags(), &features.flags()])
            };
            let targets = self.widest(plan, &format!("{name}, {profile}"), without)?;
            if let Some(targets) = targets {
                let has_tests = !optional::depends_on_itself(library);
                self.builds
                    .push(without(if has_tests { targets } else { &[] }));
            }
        }
        Ok(())
    }

    /// Returns the first of [`TARGETS`] for which `build` works. If some code stays unverified, it
    /// adds a warning to the plan, in which `when` describes the build.
    fn widest(
        &self,
        plan: &mut Plan<'_>,
        when: &str,
        build: impl Fn(&[&str]) -> Build,
    ) -> Result<Option<&'static [&'static str]>> {
        for targets in TARGETS {
            let checked = self.check(&build(targets), Lints::AsConfigured)?;
            let mappings = Mappings(&plan.args.mappings);
            plan.macro_imports.examine(&checked.artifacts, &mappings)?;
            if checked.succeeded {
                if targets.is_empty() {
                    let warning =
                        format!("the tests do not build {when}, so they are unverified there");
                    plan.warnings.insert(warning);
                }
                return Ok(Some(targets));
            }
        }
        let warning = format!("the code does not build {when}, so the rewrite is unverified there");
        plan.warnings.insert(warning);
        Ok(None)
    }

    /// Runs the builds and revises `plan` until they all pass. The files then match the final plan.
    pub(super) fn run(&self, plan: &mut Plan<'_>, journal: &mut Journal) -> Result<()> {
        let root = plan.workspace.metadata.workspace_root.as_std_path();
        let count = self.builds.len();
        let mut at = 0;
        // This counts the builds since the last revision, because all of them have to pass again.
        let mut passed = 0;
        while passed < count {
            let build @ Build { name, .. } = &self.builds[at];
            shell::status("Verifying", format_args!("[{}/{count}] {name}", passed + 1));
            let mut checked = self.check(build, Lints::AsConfigured)?;
            let mut drafts: Vec<_> = plan.drafts.iter_mut().flatten().collect();
            let mut blamed = blame(&drafts, root, &checked.errors);
            // Cargo does not check the dependents of a target that failed, even if it only failed a
            // lint.
            if blamed.is_empty()
                && let Some(lint) = denied_lint(&checked)
            {
                plan.warnings.insert(format!(
                    "the migration triggers a lint that the code denies: {lint}"
                ));
                checked = self.check(build, Lints::Capped)?;
                blamed = blame(&drafts, root, &checked.errors);
            }
            // If the user has saved a file in the meantime, the errors do not refer to the text
            // that we wrote.
            journal.require_unedited()?;
            if !blamed.is_empty() {
                let checks = shell::counted(blamed.len(), "check");
                shell::status("Revising", format_args!("{checks} that did not compile"));
                for ((draft, finding), error) in blamed {
                    drafts[draft].fall_back(finding, &format!("{name}: {error}"));
                }
                plan.update_edits();
                journal.apply(&plan.changes()?)?;
                passed = 0;
                continue;
            }
            if denied_lint(&checked).is_some() {
                plan.warnings.insert(UNVERIFIED_DEPENDENTS.to_owned());
            } else if !checked.succeeded {
                let errors = checked.errors.into_iter();
                let errors: String = errors.filter_map(|error| error.rendered).collect();
                let advice = advice(plan.args.keep_names);
                bail!("the rewritten code does not build {name}:\n{errors}{advice}");
            }
            at = (at + 1) % count;
            passed += 1;
        }
        Ok(())
    }

    /// Asks the compiler which checks are controlled, and updates `plan` with the answer.
    pub(super) fn confirm(&self, plan: &mut Plan<'_>, journal: &Journal) -> Result<()> {
        shell::status("Finding", "the checks that ASSERT_TAGS controls");
        let features = optional::with_feature(
            &plan.args.features,
            plan.optional_packages(),
            plan.workspace,
        );
        let (_, profile_flags) = PROFILES[0];
        let build = |lints| {
            let mut check = command(lints, &self.workspace.config)?;
            check
                .args(plan.args.selection.flags())
                .args(features.flags());
            check.args(self.targets).args(profile_flags);
            expansions::request(&mut check, plan.workspace);
            self.collect(expansions::RULES, &mut check)
        };
        let mut checked = build(Lints::AsConfigured)?;
        if denied_lint(&checked).is_some() {
            checked = build(Lints::Capped)?;
        }
        journal.require_unedited()?;
        if let Err(error) = plan.confirm(&checked) {
            plan.is_estimate = true;
            plan.warnings.insert(format!(
                "cannot tell which checks are controlled: {error:#}"
            ));
        }
        for draft in plan.drafts.iter_mut().flatten() {
            draft.keep_unverified_cfgs(self.builds_in_release && !plan.is_estimate);
        }
        plan.update_edits();
        Ok(())
    }

    fn check(&self, build: &Build, lints: Lints) -> Result<Checked> {
        self.collect(
            build.rules,
            command(lints, &self.workspace.config)?.args(&build.arguments),
        )
    }

    fn collect(&self, rules: &str, check: &mut Command) -> Result<Checked> {
        let checked = variables::check_under(rules, check, self.workspace);
        ensure!(!self.interrupt.was_received(), "interrupted");
        checked
    }
}

/// Whether the user sees what Cargo prints.
fn shows_progress() -> bool {
    io::stderr().is_terminal()
}

fn command(lints: Lints, config: &Config) -> Result<Command> {
    let mut check = check::command(&["--message-format=json"]);
    if !shows_progress() {
        check.stderr(Stdio::null());
    }
    if lints == Lints::Capped {
        check::cap_lints(&mut check, config)?;
    }
    Ok(check)
}

/// Returns the advice for errors that are not in a rewritten check.
fn advice(keeps_names: bool) -> String {
    let mut advice = "To keep the change and fix it yourself, pass `--no-verify`.".to_owned();
    if keeps_names {
        advice += " If another crate's macro has expanded to that `debug_assert!`, restore the standard \
                   macro by adding this line at the top of the file that calls it:\n    ";
        advice += &keep_names::restoring_definition("");
    }
    advice
}

/// Returns the findings that `errors` point at, each with its first message. A key is the index of
/// a draft and the index of a finding in that draft.
fn blame(
    drafts: &[&mut Draft],
    root: &Path,
    errors: &[Diagnostic],
) -> BTreeMap<(usize, usize), String> {
    let mut blamed = BTreeMap::new();
    for error in errors {
        let mut spans: Vec<_> = error.spans.iter().collect();
        spans.sort_by_key(|span| !span.is_primary);
        spans.extend(error.children.iter().flat_map(|child| &child.spans));
        if let Some(finding) = spans.iter().find_map(|span| finding_at(span, root, drafts)) {
            blamed
                .entry(finding)
                .or_insert(shell::printable(&error.message));
        }
    }
    blamed
}

/// Returns the rewritten finding that `span` is in, or that it was expanded from.
fn finding_at(span: &DiagnosticSpan, root: &Path, drafts: &[&mut Draft]) -> Option<(usize, usize)> {
    let path = root
        .join(&span.file_name)
        .canonicalize()
        .unwrap_or_default();
    drafts
        .iter()
        .enumerate()
        .filter(|(_, draft)| draft.file.path == path)
        .find_map(|(at, draft)| Some((at, draft.at(span.byte_start as usize)?)))
        .or_else(|| finding_at(&span.expansion.as_ref()?.span, root, drafts))
}

/// Returns the message of the first denied lint, if the build failed only because of lints.
fn denied_lint(checked: &Checked) -> Option<&str> {
    let is_lint = |error: &Diagnostic| {
        error
            .code
            .as_ref()
            .is_some_and(|code| !code.code.starts_with('E'))
    };
    let first = checked.errors.first()?;
    checked.errors.iter().all(is_lint).then_some(&first.message)
}
