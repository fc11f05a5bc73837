//! Reads what a run of `cover` has left in its build directory: the tables, the list of compiled checks and
//! their counts. [`super::report`] puts them together.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::AddAssign;
use std::path::Path;
use std::{env, fs};

use anyhow::{Context, Result};
use tagassert_core::rules::counts::{FAILURES, NANOSECONDS, RUNS, SHARDS, Shard, TRUTHS};
use tagassert_core::table::{Table, Variable};
use tagassert_core::{RULES_VAR, files};

use super::session::Session;
use crate::cargo::dep_info::DepInfo;

#[derive(Default)]
pub(super) struct Findings {
    pub(super) run: String,
    /// The tables of the packages that were built for this run.
    pub(super) tables: Vec<Table>,
    /// The tables of the other packages, from this run or an earlier one.
    pub(super) other_tables: Vec<Table>,
    /// The variables that rustc has looked up. Among them are the keys of this run's checks.
    pub(super) lookups: BTreeSet<String>,
    /// The counts of each check that ran, by its key.
    pub(super) counts: BTreeMap<String, Counts>,
}

impl Findings {
    /// The tables of all the packages that were built under this run's rules.
    pub(super) fn current_tables(&self) -> Vec<&Table> {
        let rules = self
            .tables
            .first()
            .and_then(|table| table.variable(RULES_VAR));
        let is_current = |variable: &Variable| match rules {
            Some(rules) if variable.name == RULES_VAR => variable.value == rules.value,
            _ => env::var(&variable.name).is_ok_and(|value| value == variable.value),
        };
        let others = self
            .other_tables
            .iter()
            .filter(|table| table.variables.iter().all(is_current));
        self.tables.iter().chain(others).collect()
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub(super) runs: u64,
    pub(super) failures: u64,
    /// How often the condition of a `tag_sometimes!` was true.
    pub(super) truths: u64,
    /// An estimate, which can be negative for a check that has others inside it.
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
    let bytes =
        |path: &Path| fs::read(path).with_context(|| format!("cannot read {}", path.display()));
    let mut findings = Findings {
        run: session.id.clone(),
        ..Findings::default()
    };
    for path in files::under(&session.dir.path, &|dir| !dir.ends_with("incremental")) {
        if path.extension().is_some_and(|extension| extension == "d") {
            findings.lookups.extend(DepInfo::read(&path)?.lookups);
        } else if Table::is_file(&path)
            && let Ok(table) = Table::load(&path)
        {
            match &table.cover {
                None => findings.other_tables.push(table),
                Some(request) if request.run == session.id => findings.tables.push(table),
                // The table is from an earlier run. Such tables would accumulate.
                Some(_) => _ = fs::remove_file(&path),
            }
        }
    }
    for path in files::under(&session.counts, &|_| true) {
        findings.counts.extend(record(&bytes(&path)?));
    }
    Ok(findings)
}

/// Reads the key and the counts from the file of one check.
fn record(file: &[u8]) -> Option<(String, Counts)> {
    const SHARD_SIZE: usize = size_of::<Shard<u64>>();

    let (shards, key) = file.split_at_checked(SHARDS * SHARD_SIZE)?;
    let mut counts = Counts::default();
    for shard in shards.chunks(SHARD_SIZE) {
        let (words, _) = shard.as_chunks();
        counts += Counts {
            runs: u64::from_ne_bytes(words[RUNS]),
            failures: u64::from_ne_bytes(words[FAILURES]),
            truths: u64::from_ne_bytes(words[TRUTHS]),
            nanoseconds: i64::from_ne_bytes(words[NANOSECONDS]),
        };
    }
    Some((String::from_utf8_lossy(key).into_owned(), counts))
}
