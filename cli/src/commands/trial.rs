//! The `try` subcommand. [`crate::instrument`] does the work.

use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Args;

use crate::cargo;
use crate::cargo::build_dir::BuildDir;
use crate::cargo::options::Build;
use crate::cargo::workspace::Workspace;
use crate::instrument::{DIR, Instrumentation, Trial, uses_tagassert};
use crate::output::child::exit_code;
use crate::output::shell;
use crate::output::signals::Interrupt;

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
    let command = args.build.around(&args.command, &["test"]);
    let build = Build::of_command(&command)?;
    let workspace = Workspace::load_members(&build.selection)?;
    let dir = BuildDir::lock(&workspace.metadata, DIR)?;
    let trial = Trial::prepare(&args.instrumentation, &command, &workspace, &dir, None)?;

    let mut cargo = cargo::command();
    trial.configure(cargo.args(&command))?;
    let _interrupt = Interrupt::catch()?;
    let status = cargo.status().context("cannot run Cargo")?;
    // After a failure, a rule may be meant for a package that was never compiled.
    if status.success() {
        trial.unmatched().iter().for_each(shell::warn);
        let has_adopted = workspace.selected.iter().any(uses_tagassert);
        if trial.rules.is_empty() && !has_adopted && trial.modules().is_empty() {
            shell::warn(
                "the instrumented packages compiled no `debug_assert!`; pass `--workspace` or \
                 `--deps` to instrument more",
            );
        }
    }
    Ok(exit_code(status))
}
