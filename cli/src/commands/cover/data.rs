//! `cover`'s report in the formats for programs. The JSON's fields are public API, listed in
//! `docs/cover.md`.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use tagassert_core::form::Form;

use super::budget::Budget;
use super::report::{Report, Site, Status, Tag};
use crate::output::shell;

pub(super) fn json(report: &Report, budget: Option<&Budget<'_>>) -> String {
    let sites: Vec<_> = report.sites.iter().map(site).collect();
    let tags: Vec<_> = report.tags.iter().map(tag).collect();
    let mut whole = json!({
        "sites": sites,
        "tags": tags,
        "skipped": report.skipped,
        "not_compiled": report.not_compiled,
    });
    if let Some(budget) = budget {
        whole["budget"] = json!({
            "percent": budget.percent,
            "estimated_percent": budget.estimated_percent,
            "rules": budget.rules,
        });
    }
    format!("{whole:#}\n")
}

fn site(site: &Site) -> Value {
    let has_counter = matches!(site.status, Status::Counted | Status::Unreachable);
    let counts = has_counter.then_some(site.counts);
    json!({
        "package": site.package,
        "file": site.file,
        "line": site.line,
        "tags": site.tags,
        "kind": site.form.name(),
        "condition": site.condition,
        "state": site.status,
        "incomplete": site.counts.is_incomplete,
        "runs": counts.map(|counts| counts.runs),
        "failures": counts.map(|counts| counts.failures),
        "times_true": counts.filter(|_| site.form == Form::Sometimes).map(|counts| counts.truths),
        "nanoseconds": counts.map(|counts| counts.time().nanoseconds),
        "estimated": counts.map(|counts| counts.time().is_estimate),
    })
}

fn tag(tag: &Tag) -> Value {
    json!({
        "package": tag.package,
        "name": tag.name,
        "sites": tag.sites,
        "ran": tag.ran,
        "runs": tag.counts.runs,
        "failures": tag.counts.failures,
        "nanoseconds": tag.time.nanoseconds,
        "estimated": tag.time.is_estimate,
    })
}

/// A line with several checks gets the lowest of their counts, so that none hides a check that
/// never ran.
pub(super) fn lcov(report: &Report) -> String {
    let mut files: BTreeMap<_, BTreeMap<_, u64>> = BTreeMap::new();
    for site in report.counted() {
        let lines = files.entry(&site.file).or_default();
        let least = lines.entry(site.line).or_insert(u64::MAX);
        *least = site.hits().min(*least);
    }
    let mut lines = Vec::new();
    for (file, hits) in files {
        lines.push(format!("SF:{}", shell::printable(file)));
        lines.extend(hits.iter().map(|(line, hits)| format!("DA:{line},{hits}")));
        let hit = hits.values().filter(|&&hits| hits > 0).count();
        lines.push(format!("LF:{}\nLH:{hit}\nend_of_record\n", hits.len()));
    }
    lines.join("\n")
}
