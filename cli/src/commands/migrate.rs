//! The `migrate` command, which rewrites `debug_assert!` and its variants as checks with the tag
//! `_`.
//!
//! The migrated code must behave as before by default, and must still be correct with every check
//! enabled in a release build. Renaming each call is not enough, because some calls would stop
//! compiling and some would fail on correct code. A run that is killed halfway must also lose
//! nothing. For example:
//!
//! ```text
//! debug_assert!(a < b);                         // becomes tagassert::tag_assert!(_, a < b);
//! debug_assert!(header.len > 0);                // a packed field: the condition gets parentheses
//! if cfg!(debug_assertions) { self.lent += 1 }
//! debug_assert!(self.lent > 0);                 // is skipped: only debug builds update `lent`
//! ```
//!
//! 1. [`read`] reads each file as tokens, so that the later steps can see into macros too.
//! 2. [`survey`] records facts about the whole package: macros that shadow the standard ones,
//!    packed fields, and calls from const code. [`debug_state`] finds the state that only debug
//!    builds maintain, and [`mapped_macros`] refuses a `--map` that could change a check's meaning.
//!    The compiler would report neither of those two problems.
//! 3. [`rewrite`] makes a [`draft`] of each file, with [`keep_names`] under `--keep-names`. Each
//!    finding in a draft has a list of candidate rewrites, best first ([`call_style`]), or a cause
//!    for being skipped.
//! 4. [`plan`] adds what the rewritten checks need: the package's setup, its [`settings`], and the
//!    removal of unused [`imports`].
//! 5. [`crate::edit::journal`] writes the changes in a way that can be undone.
//! 6. [`verify`] builds the code with checks enabled and disabled, and with and without debug
//!    assertions. After an error, the check falls back to its next candidate or is skipped, and the
//!    builds start again. So steps 2 and 3 may guess wherever the compiler would catch a mistake.
//! 7. One more build shows which checks `ASSERT_TAGS` controls; see [`crate::source::expansions`].
//!    A check that it leaves out keeps its `#[cfg]`. [`report`] counts the controlled checks, and
//!    lists the others.
//!
//! `cli/tests/migrate.rs` and `migrate_safely.rs` test these steps, and `faults.rs` tests the undo.
//!
//! [`read`]: crate::source::read
//! [`survey`]: crate::analysis::survey
//! [`debug_state`]: crate::analysis::debug_state
//! [`mapped_macros`]: crate::analysis::mapped_macros

mod call_style;
mod draft;
mod imports;
mod keep_names;
mod macro_imports;
mod plan;
mod report;
mod rewrite;
mod settings;
mod usage;
mod verify;

use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Args;

use self::plan::Plan;
use self::verify::Verifier;
use crate::cargo::options::{Features, Global, Selection};
use crate::cargo::workspace::Workspace;
use crate::cargo::{self, package};
use crate::edit::changes::{self, Change};
use crate::edit::git;
use crate::edit::journal::Journal;
use crate::output::{child, shell};
use crate::setup::{self, Setup};
use crate::source::mapping::Mapping;

#[derive(Args)]
#[expect(clippy::struct_excessive_bools, reason = "these are flags")]
pub(crate) struct Migrate {
    /// Leave the `debug_assert!` calls unchanged, and add a module that redefines the macros
    #[arg(long)]
    pub(crate) keep_names: bool,

    /// Print the changes as a diff, without writing any files
    #[arg(long)]
    pub(crate) dry_run: bool,

    /// Edit files even if the package has uncommitted changes
    #[arg(long)]
    pub(crate) allow_dirty: bool,

    /// Also migrate checks that seem to read state which only debug builds maintain
    #[arg(long)]
    pub(crate) allow_debug_state: bool,

    /// Do not verify that the edited code builds
    #[arg(long)]
    pub(crate) no_verify: bool,

    /// Also rewrite calls of MACRO as checks with TAG (a tag, or `_` for the module); may be
    /// repeated
    #[arg(long = "map", value_name = "MACRO=TAG")]
    pub(crate) mappings: Vec<Mapping>,

    #[command(flatten)]
    pub(crate) setup: Setup,

    #[command(flatten)]
    pub(crate) features: Features,

    #[command(flatten)]
    pub(crate) selection: Selection,
}

pub(crate) fn run(args: &Migrate) -> Result<ExitCode> {
    let mut workspace = Workspace::load_members(&args.selection, &Global::default())?;
    let journal = (!args.dry_run)
        .then(|| Journal::open(&mut workspace, &args.selection))
        .transpose()?;
    let left_out = report::left_out(&workspace, &args.selection);
    setup::skip_cycles(&mut workspace, &args.selection);
    let mut plan = Plan::new(args, &workspace).context("no change was made")?;
    plan.warnings.extend(left_out);
    setup::warn_of_rust_version(&args.setup, plan.packages_to_migrate());
    if let Some(mut journal) = journal {
        if !args.allow_dirty {
            let untracked: Vec<_> = plan
                .packages_to_migrate()
                .map(|package| git::require_clean(&package::directory(package)?))
                .collect::<Result<_>>()?;
            plan.warnings.extend(untracked.into_iter().flatten());
        }
        apply_and_verify(&mut plan, &mut journal).map_err(|error| journal.abandon(error))?;
        journal.close();
        changes::report(&plan.changes()?);
    } else {
        let diff: String = plan.changes()?.iter().map(Change::diff).collect();
        shell::print(&diff)?;
    }
    report::print(&plan);
    Ok(ExitCode::SUCCESS)
}

fn apply_and_verify(plan: &mut Plan<'_>, journal: &mut Journal) -> Result<()> {
    if plan.args.no_verify {
        return journal.apply(&plan.changes()?);
    }
    let mut verifier = Verifier::new(plan.workspace)?;
    if !plan.changes()?.is_empty() {
        verifier.prepare(plan)?;
        write(plan, journal)?;
        verifier.run(plan, journal)?;
    }
    if plan.rewritten() > 0 {
        verifier.confirm(plan, journal)?;
        journal.apply(&plan.changes()?)?;
    }
    if plan.has_unneeded_setup() {
        // The setup is planned from the original files, so restore them first.
        journal.undo()?;
        plan.plan_setup()?;
        write(plan, journal)?;
    }
    Ok(())
}

/// Applies the changes. It also has Cargo lock any new dependencies now, so that an undo restores
/// the lock file too.
fn write(plan: &Plan<'_>, journal: &mut Journal) -> Result<()> {
    let changes = plan.changes()?;
    journal.apply(&changes)?;
    if !changes
        .iter()
        .any(|change| change.path.ends_with("Cargo.toml"))
    {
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
        "Cargo could not add the dependency on tagassert; give its location with `--path` or `--git`"
    );
    Ok(())
}
