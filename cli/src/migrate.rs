//! `migrate`: from `debug_assert!` and its kin to the `_` forms.
//!
//! The goal is code that behaves as before by default, and is still right with every check on in a release
//! build. To rename each call would not do. Some would stop compiling, some would fail on correct code, and
//! a run that dies half way must lose nothing. Take:
//!
//! ```text
//! debug_assert!(a < b);                         // becomes tagassert::tag_assert!(_, a < b);
//! debug_assert!(header.len > 0);                // a packed field: the condition gets parentheses
//! if cfg!(debug_assertions) { self.lent += 1 }
//! debug_assert!(self.lent > 0);                 // is left, since only debug builds count
//! ```
//!
//! 1. [`source`] reads each file as tokens, to see into macros too.
//! 2. [`survey`] notes what holds for the whole package: macros that shadow the standard ones, packed
//!    fields, calls from const code. [`dependence`] finds the state that only debug builds keep up, and
//!    [`mapped`] refuses a `--map` that could change a check's meaning. No compiler would show those two.
//! 3. [`rewrite`] makes a [`draft`] of each file, or [`keep`] does under `--keep-names`. A finding has its
//!    ways to be written, best first ([`dialect`]), or else the cause for leaving it.
//! 4. [`plan`] adds what the moved sites need: the setup, the [`settings`], and the removal of dead [`imports`].
//! 5. [`crate::journal`] writes all that, so that it can be undone.
//! 6. [`verify`] builds the code with tags on and off, with and without debug assertions. An error moves
//!    its site on to the next way, or leaves the site, and the builds start again. So steps 2 and 3 only have
//!    to guess where the compiler can judge.
//! 7. One more build shows which checks are controlled; see [`crate::expansions`]. [`report`] counts those,
//!    and lists the others.
//!
//! `cli/tests/migrate.rs` and `migrate_safely.rs` guard this, and `faults.rs` the undo.

pub(crate) mod analysis;
mod comments;
mod definitions;
mod dependence;
mod dialect;
mod draft;
mod foreign;
mod guard;
mod imports;
mod keep;
mod mapped;
mod mention;
mod plan;
mod prelude_globs;
mod report;
mod rewrite;
mod settings;
mod source;
mod survey;
mod usage;
mod verify;

use std::process::ExitCode;

use anyhow::{Context, Result, ensure};

use self::plan::Plan;
use self::verify::Verifier;
use crate::args::Migrate;
use crate::cargo::{self, Workspace};
use crate::changes::{self, Change};
use crate::journal::Journal;
use crate::{child, git, setup, shell};

pub(crate) fn run(args: &Migrate) -> Result<ExitCode> {
    let mut workspace = Workspace::load_members(&args.selection)?;
    let journal = (!args.dry_run)
        .then(|| Journal::open(&mut workspace, &args.selection))
        .transpose()?;
    let left_out = report::left_out(&workspace, &args.selection);
    setup::skip_cycles(&mut workspace, &args.selection);
    let mut plan = Plan::new(args, &workspace).context("no change was made")?;
    plan.warnings.extend(left_out);
    setup::warn_of_rust_version(&args.setup, plan.busy_packages());
    if let Some(mut journal) = journal {
        let guarded = plan.busy_packages().filter(|_| !args.allow_dirty);
        let untracked: Vec<_> = guarded
            .map(|package| git::require_clean(&cargo::directory(package)?))
            .collect::<Result<_>>()?;
        plan.warnings.extend(untracked.into_iter().flatten());
        carry_out(&mut plan, &mut journal).map_err(|error| journal.abandon(error))?;
        journal.close();
        changes::report(&plan.changes()?);
    } else {
        shell::print(&plan.changes()?.iter().map(Change::diff).collect::<String>())?;
    }
    report::print(&plan);
    Ok(ExitCode::SUCCESS)
}

fn carry_out(plan: &mut Plan<'_>, journal: &mut Journal) -> Result<()> {
    if plan.args.no_verify {
        return journal.apply(&plan.changes()?);
    }
    let mut verifier = Verifier::new()?;
    if !plan.changes()?.is_empty() {
        verifier.prepare(plan)?;
        write(plan, journal)?;
        verifier.run(plan, journal)?;
    }
    if plan.rewritten() > 0 {
        verifier.confirm(plan, journal)?;
        journal.apply(&plan.changes()?)?;
    }
    if plan.has_needless_groundwork() {
        // The groundwork is planned from the files as they were.
        journal.undo()?;
        plan.lay_groundwork()?;
        write(plan, journal)?;
    }
    Ok(())
}

/// Makes the changes, and has Cargo lock any new dependencies now, so that an undo restores the lock
/// file too.
fn write(plan: &Plan<'_>, journal: &mut Journal) -> Result<()> {
    let changes = plan.changes()?;
    journal.apply(&changes)?;
    if !changes.iter().any(|it| it.path.ends_with("Cargo.toml")) {
        return Ok(());
    }
    let root = plan.workspace.metadata.workspace_root.as_std_path();
    let path = root.join("Cargo.lock");
    let old = changes::read(&path)?;
    let mut update = cargo::command();
    update.args(["update", "--workspace", "--quiet", "--manifest-path"]);
    let succeeded = child::succeeds(update.arg(root.join("Cargo.toml")));
    // Cargo may have written the file even if it was interrupted.
    let new = changes::read(&path)?;
    journal.record(&[Change { path, old, new }])?;
    ensure!(
        succeeded?,
        "Cargo cannot add tagassert; say where it is with `--path` or `--git`"
    );
    Ok(())
}
