//! What a run has left in its build directory.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::ops::AddAssign;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tagassert_core::table::Table;

use super::session::Session;

pub(super) struct Findings {
    pub(super) run: String,
    /// Those of the packages that were built for this run.
    pub(super) tables: Vec<Table>,
    /// The variables that rustc has looked up. Among them are the keys of this run's sites.
    pub(super) lookups: BTreeSet<String>,
    /// By key.
    pub(super) counts: BTreeMap<String, Counts>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub(super) runs: u64,
    pub(super) failures: u64,
    /// How often the condition of a `tag_sometimes!` was true.
    pub(super) truths: u64,
    /// An estimate, which can be below zero for a site that has others inside it.
    pub(super) nanoseconds: i64,
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.runs += other.runs;
        self.failures += other.failures;
        self.truths += other.truths;
        self.nanoseconds += other.nanoseconds;
    }
}

pub(super) fn collect(session: &Session<'_>) -> Result<Findings> {
    let read = |path: &Path| {
        let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        anyhow::Ok(String::from_utf8_lossy(&bytes).into_owned())
    };
    let mut findings = Findings {
        run: session.id.clone(),
        tables: Vec::new(),
        lookups: BTreeSet::new(),
        counts: BTreeMap::new(),
    };
    for path in files_under(&session.dir)? {
        if path.extension().is_some_and(|it| it == "d") {
            let text = read(&path)?;
            let lookups = text
                .lines()
                .filter_map(|line| line.strip_prefix("# env-dep:"));
            findings
                .lookups
                .extend(lookups.map(|it| it.replace(r"\\", r"\")));
        } else if Table::is_file(&path)
            && let Ok(table) = Table::read_file(&path)
            && let Some(request) = &table.cover
        {
            if request.run == session.id {
                findings.tables.push(table);
            } else {
                // Else each run would leave one more.
                let _ = fs::remove_file(&path);
            }
        }
    }
    for (key, counts) in read(&session.counts)?.split('\0').filter_map(record) {
        *findings.counts.entry(key.to_owned()).or_default() += counts;
    }
    Ok(findings)
}

/// `src/__private/cover/output.rs` has the format.
fn record(text: &str) -> Option<(&str, Counts)> {
    let [runs, failures, truths, nanoseconds, key] = text.splitn(5, ' ').collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let counts = Counts {
        runs: runs.parse().ok()?,
        failures: failures.parse().ok()?,
        truths: truths.parse().ok()?,
        nanoseconds: nanoseconds.parse().ok()?,
    };
    Some((key, counts))
}

fn files_under(dir: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(dir).with_context(|| format!("cannot read {}", dir.display()))? {
        let entry = entry?;
        if !entry.file_type()?.is_dir() {
            files.push(entry.path());
        } else if entry.file_name() != "incremental" {
            files.append(&mut files_under(&entry.path())?);
        }
    }
    Ok(files)
}
