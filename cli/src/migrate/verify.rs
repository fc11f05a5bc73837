//! Builds the rewritten code in every way that a user will, and backs away from what breaks.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Stdio;

use anyhow::{Context, Result, bail, ensure};
use cargo_metadata::Message;
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel, DiagnosticSpan};

use super::draft::Draft;
use super::plan::Plan;
use crate::args::Migrate;
use crate::interrupt::Interrupt;
use crate::journal::Journal;
use crate::optional::{self, FEATURE};
use crate::{cargo, shell, variables};

const RULES: [&str; 3] = ["all", "all=warn", "none"];

/// Widest first. Benchmarks often need a nightly compiler.
const TARGETS: [&[&str]; 3] = [&["--all-targets"], &["--tests"], &[]];

pub(super) struct Verifier {
    interrupt: Interrupt,
    /// Each build that worked before the rewrite.
    builds: Vec<Build>,
}

struct Build {
    /// What follows "it does not compile".
    name: String,
    rules: &'static str,
    /// For `cargo check`.
    arguments: Vec<String>,
}

impl Build {
    fn new(name: &str, rules: &'static str, has_debug_assertions: bool, flags: &[&[&str]]) -> Self {
        let profile = format!("--config=profile.dev.debug-assertions={has_debug_assertions}");
        Self {
            name: format!("{name}, {}", profile_name(has_debug_assertions)),
            rules,
            arguments: (flags.concat().into_iter().map(str::to_owned))
                .chain([profile])
                .collect(),
        }
    }
}

impl Verifier {
    /// Finds out what builds before any change.
    pub(super) fn new(plan: &Plan<'_>) -> Result<Self> {
        let mut verifier = Self {
            interrupt: Interrupt::catch()?,
            builds: Vec::new(),
        };
        for has_debug_assertions in [true, false] {
            let profile = profile_name(has_debug_assertions);
            shell::status("Checking", format_args!("the code as it is, {profile}"));
            verifier.add_builds(plan, has_debug_assertions)?;
            verifier.add_builds_for_users(plan, has_debug_assertions)?;
        }
        Ok(verifier)
    }

    fn add_builds(&mut self, plan: &Plan<'_>, has_debug_assertions: bool) -> Result<()> {
        let Migrate {
            selection,
            features,
            ..
        } = plan.args;
        let optional_now = plan
            .optional_packages()
            .filter(|it| optional::is_optional(it));
        let before = optional::with_feature(features, optional_now);
        let after = optional::with_feature(features, plan.optional_packages());
        let profile = profile_name(has_debug_assertions);
        for targets in TARGETS {
            let build = |rules, features: &[&str]| {
                let flags = [targets, &selection.flags(), features];
                Build::new(
                    &format!("under ASSERT_TAGS={rules}"),
                    rules,
                    has_debug_assertions,
                    &flags,
                )
            };
            if self.errors(&build("none", &before.flags()))?.is_none() {
                if targets.is_empty() {
                    shell::warn(format_args!(
                        "the tests do not build {profile}, so they are unverified there"
                    ));
                }
                self.builds
                    .extend(RULES.map(|rules| build(rules, &after.flags())));
                return Ok(());
            }
        }
        shell::warn(format_args!(
            "the code does not build {profile}, so the rewrite is unverified there"
        ));
        Ok(())
    }

    /// Each library that has tagassert behind a feature, without it.
    fn add_builds_for_users(&mut self, plan: &Plan<'_>, has_debug_assertions: bool) -> Result<()> {
        for library in plan.optional_packages() {
            let (selection, features) =
                optional::without_feature(library, &plan.args.selection, &plan.args.features);
            let name = format!("in {} without `{FEATURE}`", library.name);
            let build = Build::new(
                &name,
                "",
                has_debug_assertions,
                &[&selection.flags(), &features.flags()],
            );
            if self.errors(&build)?.is_none() {
                self.builds.push(build);
            } else {
                shell::warn(format_args!(
                    "the code does not build {}, so the rewrite is unverified there",
                    build.name
                ));
            }
        }
        Ok(())
    }

    /// Leaves the files as `plan` finally has them.
    pub(super) fn run(&self, plan: &mut Plan<'_>, journal: &mut Journal) -> Result<()> {
        let root = plan.workspace.metadata.workspace_root.as_std_path();
        // After a retreat, every build has to pass again.
        let (mut at, mut passed, count) = (0, 0, self.builds.len());
        while passed < count {
            let build @ Build { name, .. } = &self.builds[at];
            shell::status("Verifying", format_args!("[{}/{count}] {name}", passed + 1));
            let errors = self.errors(build)?;
            // Else the verdict is on another text than ours.
            journal.require_unedited()?;
            let mut drafts: Vec<_> = plan.drafts.iter_mut().flatten().collect();
            match errors {
                Some(errors) if retreat(&mut drafts, root, &errors, name) => {
                    plan.prune_imports();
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
                        "the rewritten code does not build {name}; pass `--no-verify` to keep it\n{errors}"
                    );
                }
                Some(lints) => _ = plan.lints.insert(lints[0].message.clone()),
                None => {}
            }
            (at, passed) = ((at + 1) % count, passed + 1);
        }
        Ok(())
    }

    /// `None` if the build works.
    fn errors(
        &self,
        Build {
            rules, arguments, ..
        }: &Build,
    ) -> Result<Option<Vec<Diagnostic>>> {
        let output =
            (cargo::command().args(["check", "--quiet", "--keep-going", "--message-format=json"]))
                .args(arguments)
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

/// Gives up the present form of each site that an error points at. Returns whether there was any.
fn retreat(drafts: &mut [&mut Draft], root: &Path, errors: &[Diagnostic], build: &str) -> bool {
    let mut blamed = BTreeMap::new();
    for error in errors {
        let mut spans: Vec<_> = error.spans.iter().collect();
        spans.sort_by_key(|span| !span.is_primary);
        spans.extend(error.children.iter().flat_map(|child| &child.spans));
        if let Some(site) = spans
            .into_iter()
            .find_map(|span| site_at(span, root, drafts))
        {
            blamed.entry(site).or_insert(&error.message);
        }
    }
    for (&(draft, finding), message) in &blamed {
        drafts[draft].findings[finding].retreat(&format!("{build}: {}", shell::printable(message)));
    }
    !blamed.is_empty()
}

/// The rewritten site that `span` is in, or has been expanded from.
fn site_at(span: &DiagnosticSpan, root: &Path, drafts: &[&mut Draft]) -> Option<(usize, usize)> {
    let path = root
        .join(&span.file_name)
        .canonicalize()
        .unwrap_or_default();
    (drafts.iter().enumerate())
        .filter(|(_, draft)| draft.file.path == path)
        .find_map(|(at, draft)| Some((at, draft.at(span.byte_start as usize)?)))
        .or_else(|| site_at(&span.expansion.as_ref()?.span, root, drafts))
}

fn profile_name(has_debug_assertions: bool) -> &'static str {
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
