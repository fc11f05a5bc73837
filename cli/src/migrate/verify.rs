//! Builds the rewritten code in every way that a user will, and backs away from what breaks.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Stdio;

use anyhow::{Context, Result, bail, ensure};
use cargo_metadata::Message;
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel, DiagnosticSpan};

use super::Plan;
use super::draft::Draft;
use crate::args::Migrate;
use crate::interrupt::Interrupt;
use crate::journal::Journal;
use crate::{cargo, shell, variables};

const RULES: [&str; 3] = ["all", "all=warn", "none"];

/// Widest first. Benchmarks often need a nightly compiler.
const TARGETS: [&[&str]; 3] = [&["--all-targets"], &["--tests"], &[]];

pub(super) struct Verifier<'a> {
    args: &'a Migrate,
    root: &'a Path,
    interrupt: Interrupt,
    /// Each build that worked before the rewrite: whether it has debug assertions, and its targets.
    builds: Vec<(bool, &'static [&'static str])>,
}

impl<'a> Verifier<'a> {
    /// Finds out what builds before any change.
    pub(super) fn new(args: &'a Migrate, root: &'a Path) -> Result<Self> {
        let mut verifier = Self {
            args,
            root,
            interrupt: Interrupt::catch()?,
            builds: Vec::new(),
        };
        for has_debug_assertions in [true, false] {
            let profile = profile(has_debug_assertions);
            shell::status("Checking", format_args!("the code as it is, {profile}"));
            let mut working = None;
            for targets in TARGETS {
                if verifier
                    .errors("none", has_debug_assertions, targets)?
                    .is_none()
                {
                    working = Some(targets);
                    break;
                }
            }
            match working {
                None => shell::warn(format_args!(
                    "the code does not build {profile}, so the rewrite is unverified there"
                )),
                Some([]) => shell::warn(format_args!(
                    "the tests do not build {profile}, so they are unverified there"
                )),
                Some(_) => {}
            }
            verifier
                .builds
                .extend(working.map(|targets| (has_debug_assertions, targets)));
        }
        Ok(verifier)
    }

    /// Leaves the files as `plan` finally has them.
    pub(super) fn run(&self, plan: &mut Plan, journal: &mut Journal) -> Result<()> {
        let runs: Vec<_> = (self.builds.iter())
            .flat_map(|&build| RULES.map(|rules| (rules, build)))
            .collect();
        journal.apply(&plan.changes())?;
        // After a retreat, every build has to pass again.
        let (mut at, mut passed) = (0, 0);
        while passed < runs.len() {
            let (rules, (has_debug_assertions, targets)) = runs[at];
            let build = format!(
                "under ASSERT_TAGS={rules}, {}",
                profile(has_debug_assertions)
            );
            shell::status(
                "Verifying",
                format_args!("[{}/{}] {build}", passed + 1, runs.len()),
            );
            let errors = self.errors(rules, has_debug_assertions, targets)?;
            // Else the verdict is on another text than ours.
            journal.require_unedited()?;
            match errors {
                Some(errors) if self.retreat(&mut plan.drafts, &errors, &build) => {
                    journal.apply(&plan.changes())?;
                    passed = 0;
                    continue;
                }
                Some(errors) if errors.is_empty() || !errors.iter().all(is_lint) => {
                    let errors: String = errors
                        .iter()
                        .filter_map(|it| it.rendered.as_deref())
                        .collect();
                    bail!(
                        "the rewritten code does not build {build}; pass `--no-verify` to keep it\n{errors}"
                    );
                }
                Some(lints) => {
                    let warning = format!(
                        "a lint that the code denies now fires: {}",
                        lints[0].message
                    );
                    if !plan.warnings.contains(&warning) {
                        plan.warnings.push(warning);
                    }
                }
                None => {}
            }
            (at, passed) = ((at + 1) % runs.len(), passed + 1);
        }
        Ok(())
    }

    /// Gives up the present form of each site that an error points at. Returns whether there was any.
    fn retreat(&self, drafts: &mut [Draft], errors: &[Diagnostic], build: &str) -> bool {
        let mut blamed = BTreeMap::new();
        for error in errors {
            let mut spans: Vec<_> = error.spans.iter().collect();
            spans.sort_by_key(|span| !span.is_primary);
            spans.extend(error.children.iter().flat_map(|child| &child.spans));
            if let Some(site) = spans
                .into_iter()
                .find_map(|span| self.site_at(span, drafts))
            {
                blamed.entry(site).or_insert(&error.message);
            }
        }
        for (&(draft, finding), message) in &blamed {
            drafts[draft].findings[finding]
                .retreat(&format!("{build}: {}", shell::printable(message)));
        }
        !blamed.is_empty()
    }

    /// The rewritten site that `span` is in, or has been expanded from.
    fn site_at(&self, span: &DiagnosticSpan, drafts: &[Draft]) -> Option<(usize, usize)> {
        let path = self
            .root
            .join(&span.file_name)
            .canonicalize()
            .unwrap_or_default();
        let draft = drafts.iter().position(|draft| draft.file.path == path);
        (draft.and_then(|draft| Some((draft, drafts[draft].at(span.byte_start as usize)?))))
            .or_else(|| self.site_at(&span.expansion.as_ref()?.span, drafts))
    }

    /// `None` if the build works.
    fn errors(
        &self,
        rules: &str,
        has_debug_assertions: bool,
        targets: &[&str],
    ) -> Result<Option<Vec<Diagnostic>>> {
        let output =
            (cargo::command().args(["check", "--quiet", "--keep-going", "--message-format=json"]))
                .args(targets)
                .args(self.args.selection.flags())
                .args(self.args.features.flags())
                .arg(format!(
                    "--config=profile.dev.debug-assertions={has_debug_assertions}"
                ))
                // Build scripts and macros are built once.
                .arg("--config=profile.dev.build-override.debug-assertions=true")
                .envs(variables::everywhere(rules))
                .stderr(Stdio::null())
                .output()
                .context("cannot run Cargo")?;
        ensure!(!self.interrupt.has_come(), "interrupted");
        let mut errors = Vec::new();
        for message in Message::parse_stream(&output.stdout[..]) {
            match message.context("cannot read from Cargo")? {
                Message::CompilerMessage(it)
                    if it.message.level == DiagnosticLevel::Error
                        && !it.message.spans.is_empty() =>
                {
                    errors.push(it.message);
                }
                Message::BuildScriptExecuted(script) => {
                    if let Some(table) = cargo::table_of(&script) {
                        variables::require(&table?, rules)?;
                    }
                }
                _ => {}
            }
        }
        Ok((!output.status.success()).then_some(errors))
    }
}

fn profile(has_debug_assertions: bool) -> &'static str {
    if has_debug_assertions {
        "with debug assertions"
    } else {
        "without debug assertions"
    }
}

fn is_lint(error: &Diagnostic) -> bool {
    error
        .code
        .as_ref()
        .is_some_and(|code| !code.code.starts_with('E'))
}
