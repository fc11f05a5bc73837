//! Reads what a run of `cover` has left in its build directory: the tables, the list of compiled
//! checks and their counts. [`super::report`] puts them together.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use tagassert_core::files;
use tagassert_core::rules::counts::file_number;
use tagassert_core::table::Table;

use super::counts::Counts;
use super::session::Session;
use crate::cargo::dep_info::DepInfo;
use crate::cargo::workspace::Workspace;
use crate::instrument::outcome::Outcome;
use crate::instrument::record::{Kind, Record};

#[derive(Default)]
pub(super) struct Findings<'a> {
    pub(super) run: String,
    /// The tables of the packages whose checks are counted.
    pub(super) tables: Vec<Table>,
    /// The tables of the other packages in the build that use tagassert.
    pub(super) other_tables: Vec<Table>,
    /// The crates of the former, each with its dep-info. Among the lookups there are the keys of
    /// this run's checks.
    pub(super) crates: Vec<(&'a Record, DepInfo)>,
    /// The counts of each check that ran, by its key.
    pub(super) counts: BTreeMap<String, Counts>,
    /// The [`file_number`] of each check that could not write all its counts.
    pub(super) lost: BTreeSet<u64>,
}

impl Findings<'_> {
    /// Returns the counts of the check with this key.
    pub(super) fn counts_of(&self, key: &str) -> Counts {
        let mut counts = self.counts.get(key).copied().unwrap_or_default();
        if self.lost.contains(&file_number(key)) {
            counts.is_incomplete = true;
            // Only a run of the check can have reported the loss.
            counts.runs = counts.runs.max(1);
        }
        counts
    }
}

pub(super) fn collect<'a>(
    session: &Session<'_>,
    outcome: &'a Outcome,
    workspace: &Workspace,
) -> Result<Findings<'a>> {
    let mut findings = Findings {
        run: session.dir.run.clone(),
        ..Findings::default()
    };
    for kind in [Kind::Instrumented, Kind::Configured] {
        for table in outcome.tables(kind, workspace)? {
            match table.cover {
                Some(_) => findings.tables.push(table),
                None => findings.other_tables.push(table),
            }
        }
    }
    // The crates of one package share a table.
    let mut table_paths = BTreeSet::new();
    for record in &outcome.records {
        if let Some(table) = &record.table {
            let dep_info = DepInfo::read(&outcome.dir.join(&record.dep_info));
            findings
                .crates
                .extend(dep_info.map(|dep_info| (record, dep_info)));
            table_paths.insert(table);
        }
    }
    for table in table_paths {
        remove_earlier_tables(&outcome.dir.join(table), &findings.run);
    }
    let cannot_read = |path: &Path| format!("cannot read {}", path.display());
    for entry in fs::read_dir(&session.counts).with_context(|| cannot_read(&session.counts))? {
        let path = entry?.path();
        let bytes = if path.is_dir() {
            Vec::new()
        } else {
            fs::read(&path).with_context(|| cannot_read(&path))?
        };
        // Besides the marker of a loss, a full disk can leave a file that is too short.
        if let Some((key, counts)) = Counts::read(&bytes) {
            findings.counts.insert(key, counts);
        } else {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            findings.lost.extend(u64::from_str_radix(&name, 16));
        }
    }
    Ok(findings)
}

/// Removes the tables that earlier runs have left beside `table`, which would otherwise accumulate.
fn remove_earlier_tables(table: &Path, run: &str) {
    for path in files::under(&table.with_file_name(""), &|_| false) {
        if Table::is_file(&path)
            && let Ok(Table {
                cover: Some(request),
                ..
            }) = Table::load(&path)
            && request.run != run
        {
            let _ = fs::remove_file(&path);
        }
    }
}
