//! The `init` subcommand. It adds the dependencies, the build script and `assertions.toml`, as
//! planned by [`crate::setup`].

use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::Args;

use crate::cargo::optional;
use crate::cargo::options::{Global, Selection};
use crate::cargo::workspace::Workspace;
use crate::edit::changes;
use crate::edit::journal::Journal;
use crate::output::shell;
use crate::setup::{self, Plan, Request, Setup, StandIns, has_stand_ins};

#[derive(Args)]
pub(crate) struct Init {
    #[command(flatten)]
    pub(crate) setup: Setup,

    #[command(flatten)]
    pub(crate) selection: Selection,
}

pub(crate) fn run(Init { setup, selection }: &Init) -> Result<ExitCode> {
    let mut workspace = Workspace::load_members(selection, &Global::default())?;
    let mut journal = Journal::open(&mut workspace, selection)?;
    if workspace.selected.len() > 1 && !selection.workspace && selection.packages.is_empty() {
        bail!("this workspace has several members; choose with `-p NAME`, or pass `--workspace`");
    }
    setup::skip_cycles(&mut workspace, selection);
    let request = |package| Request {
        package,
        basics: true,
        stand_ins: if setup.optional {
            Some(StandIns::All)
        } else {
            (optional::is_optional(package) && has_stand_ins(package)).then_some(StandIns::Existing)
        },
        kept_names: Vec::new(),
    };
    let requests: Vec<_> = workspace.selected.iter().map(request).collect();
    let plan = Plan::new(setup, selection, &workspace.metadata, &requests)?;
    let changes = plan.all_changes()?;
    journal
        .apply(&changes)
        .map_err(|error| journal.abandon(error))?;
    journal.close();

    changes::report(&changes);
    plan.warnings.iter().for_each(shell::warn);
    setup::warn_of_rust_version(setup, workspace.selected.iter());
    let libraries = workspace
        .selected
        .iter()
        .filter(|package| setup::makes_optional(setup, package));
    optional::note_test_command(libraries, selection, &workspace);
    if changes.is_empty() && plan.left_undone.is_empty() {
        shell::status("Unchanged", "tagassert is already set up");
    }
    Ok(shell::conclude(&plan.left_undone))
}
