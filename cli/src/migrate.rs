//! `migrate`: from `debug_assert!` and its kin to the `_` forms.

mod call;
mod definitions;
mod dependence;
mod draft;
mod guard;
mod imports;
mod keep;
mod mapped;
mod mention;
mod plan;
mod report;
mod rewrite;
mod settings;
mod source;
mod survey;
mod usage;
mod verify;

use anyhow::{Context, Result, ensure};

use self::plan::Plan;
use self::verify::Verifier;
use crate::args::Migrate;
use crate::cargo::{self, Workspace};
use crate::changes::{self, Change};
use crate::journal::Journal;
use crate::outcome::Outcome;
use crate::{git, shell};

pub(crate) fn run(args: &Migrate) -> Result<Outcome> {
    let mut workspace = Workspace::load_members(&args.selection)?;
    let journal = (!args.dry_run)
        .then(|| workspace.open_journal(&args.selection))
        .transpose()?;
    let mut plan = Plan::new(args, &workspace).context("no change was made")?;
    if let Some(mut journal) = journal {
        let guarded = plan.busy_packages().filter(|_| !args.allow_dirty);
        let untracked: Vec<_> = guarded
            .map(|package| git::require_clean(&cargo::directory(package)?))
            .collect::<Result<_>>()?;
        plan.warnings.extend(untracked.into_iter().flatten());
        carry_out(&mut plan, &mut journal).map_err(|error| journal.abandon(error))?;
        journal.close();
        changes::report(&plan.changes());
    } else {
        shell::print(&plan.changes().iter().map(Change::diff).collect::<String>())?;
    }
    report::print(&plan);
    Ok(Outcome::Success)
}

fn carry_out(plan: &mut Plan<'_>, journal: &mut Journal) -> Result<()> {
    if plan.args.no_verify || plan.changes().is_empty() {
        return journal.apply(&plan.changes());
    }
    let verifier = Verifier::new(plan)?;
    write(plan, journal)?;
    verifier.run(plan, journal)?;
    if plan.has_needless_groundwork() {
        // It is planned from the files as they were.
        journal.undo()?;
        plan.lay_groundwork()?;
        write(plan, journal)?;
    }
    Ok(())
}

/// Makes the changes, and has Cargo lock any new dependencies while that too can be undone.
fn write(plan: &Plan<'_>, journal: &mut Journal) -> Result<()> {
    let changes = plan.changes();
    journal.apply(&changes)?;
    if !changes.iter().any(|it| it.path.ends_with("Cargo.toml")) {
        return Ok(());
    }
    let root = plan.workspace.metadata.workspace_root.as_std_path();
    let path = root.join("Cargo.lock");
    let old = changes::read(&path)?;
    let status = (cargo::command().args(["update", "--workspace", "--quiet", "--manifest-path"]))
        .arg(root.join("Cargo.toml"))
        .status()
        .context("cannot run Cargo")?;
    ensure!(
        status.success(),
        "Cargo cannot add tagassert; say where it is with `--path` or `--git`"
    );
    let new = changes::read(&path)?;
    journal.record(&[Change { path, old, new }])
}
