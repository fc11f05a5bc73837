//! The `try` subcommand. [`crate::instrument`] does the work.

use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use tagassert_core::RULES_VAR;

use crate::cargo::build_dir::BuildDir;
use crate::cargo::command_line::CommandLine;
use crate::cargo::options::Build;
use crate::cargo::workspace::Workspace;
use crate::instrument::outcome::Outcome;
use crate::instrument::{self, DIR, Instrumentation, Trial, uses_tagassert};
use crate::output::child::exit_code;
use crate::output::shell;
use crate::source::forwarding;

const WAKE_VAR: &str = "ASSERT_WAKE";

#[derive(Args)]
pub(crate) struct Try {
    /// The Cargo command to run instead of `test`, such as `run --release`
    #[arg(last = true, value_name = "COMMAND")]
    pub(crate) command: Vec<String>,

    #[command(flatten)]
    pub(crate) instrumentation: Instrumentation,

    #[command(flatten)]
    pub(crate) build: Build,
}

pub(crate) fn run(args: &Try) -> Result<ExitCode> {
    let command = CommandLine::read(&args.build, &args.command, &["test"])?;
    instrument::refuse_build_std(&command.build)?;
    let workspace = Workspace::load_members(&command.build.selection, &command.build.global)?;
    let dir = BuildDir::lock(&workspace.metadata, DIR)?;
    let mut trial = Trial::new(&command, &workspace, &dir)?;
    trial.instrument(&args.instrumentation, None, "Trying")?;

    let outcome = trial.run(&|_| {})?;
    outcome.print_skipped(&workspace);
    // After a failure, a rule may be meant for a package that was never compiled.
    if outcome.status.success() && command.compiles() {
        outcome.require_control(&workspace)?;
        trial.unmatched(&outcome)?.iter().for_each(shell::warn);
        warn_if_idle(&trial, &outcome, &workspace)?;
    }
    Ok(exit_code(outcome.status))
}

/// Warns if the run has had no checks to enable, or none to wake.
fn warn_if_idle(trial: &Trial<'_>, outcome: &Outcome, workspace: &Workspace) -> Result<()> {
    let has_calls = outcome
        .records
        .iter()
        .any(|record| !record.calls.is_empty());
    if !has_calls && trial.rules.is_empty() && !workspace.selected.iter().any(uses_tagassert) {
        let advice = if workspace.selected.iter().any(forwarding::defines_own_macro) {
            "a selected package defines its own, which `try` cannot replace"
        } else {
            "pass `--workspace` or `--deps` to instrument more"
        };
        shell::warn(format_args!(
            "the instrumented packages compiled no `debug_assert!`; {advice}"
        ));
    }
    if workspace
        .config
        .variable(WAKE_VAR)
        .is_some_and(|rules| !rules.is_empty())
        && !outcome.has_sleeping_check(workspace)?
    {
        shell::warn(format_args!(
            "{WAKE_VAR} has no effect, because no check is asleep; add `@asleep` to a rule in \
             {RULES_VAR}"
        ));
    }
    Ok(())
}
