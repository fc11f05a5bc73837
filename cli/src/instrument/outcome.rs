//! What a run has built, and what the user has to be told about it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::process::ExitStatus;
use std::time::Duration;

use anyhow::{Result, bail};
use cargo_metadata::{Package, Target};
use tagassert_core::table::Table;
use tagassert_core::when::When;

use super::record::{Kind, Record, Skip};
use crate::cargo::release;
use crate::cargo::workspace::Workspace;
use crate::output::shell;

pub(crate) struct Outcome {
    pub(crate) status: ExitStatus,
    /// Whether Ctrl-C or SIGTERM has stopped the command.
    pub(crate) was_interrupted: bool,
    /// The CPU time of the programs that Cargo has run, if they were timed.
    pub(crate) cpu_time: Duration,
    /// The crates of the build, fresh ones included.
    pub(crate) records: Vec<Record>,
    /// Whether Cargo has confirmed that `records` lack no crate.
    pub(super) is_complete: bool,
    /// Our target directory.
    pub(crate) dir: PathBuf,
}

/// A check that stays a standard `debug_assert!`.
pub(crate) struct Skipped<'a> {
    pub(crate) record: &'a Record,
    pub(crate) file: &'a PathBuf,
    pub(crate) line: usize,
    pub(crate) skip: &'a Skip,
}

impl Outcome {
    pub(crate) fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Record> + Clone {
        self.records
            .iter()
            .filter(move |record| record.kind == kind)
    }

    /// Loads the tables of the crates of this kind.
    pub(crate) fn tables(&self, kind: Kind, workspace: &Workspace) -> Result<Vec<Table>> {
        let paths: BTreeSet<_> = self
            .of_kind(kind)
            .flat_map(|record| &record.table)
            .collect();
        let load = |path| release::load_table(&self.dir.join(path), workspace);
        paths.into_iter().map(load).collect()
    }

    /// Fails if the command has succeeded although Cargo did not build what we expected.
    pub(crate) fn require_control(&self, workspace: &Workspace) -> Result<()> {
        // With a `--target`, a procedural macro is compiled only for the host.
        let is_macro = |package: &Package| package.targets.iter().any(Target::is_proc_macro);
        let expects_crates = self.is_complete && !workspace.selected.iter().all(is_macro);
        if expects_crates && !self.records.iter().any(Record::is_controlled) {
            bail!(
                "Cargo compiled none of the selected packages under {}, so no check was controlled; \
                 make sure that the command does not choose its own target directory or compiler \
                 wrapper, and give `-p` and `--target` before the `--`",
                shell::relative(&self.dir)
            );
        }
        // A command that runs Cargo twice can build a package as a dependency, and select it later.
        for instrumented in self
            .of_kind(Kind::Instrumented)
            .filter(|record| record.is_primary)
        {
            let Record {
                package,
                package_dir,
                ..
            } = instrumented;
            if self
                .of_kind(Kind::Uninstrumented)
                .any(|record| record.package_dir == *package_dir)
            {
                bail!(
                    "Cargo selected {package} after it had compiled the package without our macros, \
                     so its checks were not controlled; pass `-p {package}` or `--workspace`"
                );
            }
        }
        Ok(())
    }

    /// Whether the build may have a check that `ASSERT_WAKE` can wake.
    pub(crate) fn has_sleeping_check(&self, workspace: &Workspace) -> Result<bool> {
        let has_sleeper = |table: &Table| {
            table
                .tags
                .iter()
                .any(|tag| tag.active && tag.when == When::Asleep)
                || table
                    .module_whens
                    .iter()
                    .any(|&(when, _)| when == When::Asleep)
        };
        let mut calls = self.records.iter().flat_map(|record| &record.calls);
        Ok(calls.any(|call| call.is_asleep)
            || self
                .tables(Kind::Configured, workspace)?
                .iter()
                .any(has_sleeper))
    }

    /// Returns the skipped checks in the order of the source. A file that is part of several crates
    /// counts once.
    pub(crate) fn skipped(&self) -> Vec<Skipped<'_>> {
        let mut unique = BTreeMap::new();
        for record in &self.records {
            for call in &record.calls {
                if let Some(skip) = &call.skipped {
                    let (file, line) = (&call.file, call.line);
                    unique.insert(
                        (file, line),
                        Skipped {
                            record,
                            file,
                            line,
                            skip,
                        },
                    );
                }
            }
        }
        unique.into_values().collect()
    }

    /// Prints each cause for skipping once, followed by its checks.
    pub(crate) fn print_skipped(&self, workspace: &Workspace) {
        let mut by_cause: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for Skipped {
            record,
            file,
            line,
            skip,
        } in self.skipped()
        {
            let file = record.paths.shown(file);
            let through = skip
                .through
                .as_ref()
                .map(|name| format!(", through `{name}`"));
            let place = format!(
                "{}:{line}{}",
                workspace.relative(&file),
                through.unwrap_or_default()
            );
            by_cause.entry(&skip.cause).or_default().push(place);
        }
        for (cause, places) in by_cause {
            let checks = shell::counted(places.len(), "check");
            shell::status("Skipped", shell::printable(&format!("{checks}: {cause}")));
            for place in places {
                shell::status("", shell::printable(&place));
            }
        }
    }
}
