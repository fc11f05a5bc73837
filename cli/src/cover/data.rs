//! The formats for programs. The JSON's fields are public API, listed in `docs/cover.md`.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use tagassert_core::form::Form;

use super::report::{Report, Site, State, Tag};
use crate::shell;

pub(super) fn json(report: &Report) -> String {
    let sites: Vec<_> = report.sites.iter().map(site).collect();
    let tags: Vec<_> = report.tags.iter().map(tag).collect();
    format!("{:#}\n", json!({ "sites": sites, "tags": tags }))
}

fn site(site: &Site) -> Value {
    let (state, counts) = match site.state {
        State::Counted => ("counted", Some(site.counts)),
        State::Unreachable => ("unreachable", Some(site.counts)),
        State::Uncountable => ("uncountable", None),
        State::Off => ("off", None),
    };
    json!({
        "package": site.package,
        "file": site.file,
        "line": site.line,
        "tags": site.tags,
        "kind": site.form.name(),
        "condition": site.condition,
        "state": state,
        "runs": counts.map(|it| it.runs),
        "failures": counts.map(|it| it.failures),
        "times_true": counts.filter(|_| site.form == Form::Sometimes).map(|it| it.truths),
        "nanoseconds": counts.map(|it| it.nanoseconds.max(0)),
    })
}

fn tag(
    Tag {
        package,
        name,
        sites,
        ran,
        counts,
    }: &Tag,
) -> Value {
    json!({
        "package": package,
        "name": name,
        "sites": sites,
        "ran": ran,
        "runs": counts.runs,
        "failures": counts.failures,
        "nanoseconds": counts.nanoseconds,
    })
}

/// A line has the count of its least run site, so that no miss is hidden.
pub(super) fn lcov(report: &Report) -> String {
    let mut files: BTreeMap<_, BTreeMap<_, u64>> = BTreeMap::new();
    for site in report
        .sites
        .iter()
        .filter(|site| site.state == State::Counted)
    {
        let hits = if site.form == Form::Sometimes {
            site.counts.truths
        } else {
            site.counts.runs
        };
        let least = files
            .entry(&site.file)
            .or_default()
            .entry(site.line)
            .or_insert(hits);
        *least = hits.min(*least);
    }
    let mut lines = Vec::new();
    for (file, hits) in files {
        lines.push(format!("SF:{}", shell::printable(file)));
        lines.extend(hits.iter().map(|(line, hits)| format!("DA:{line},{hits}")));
        lines.push(format!("LF:{}", hits.len()));
        lines.push(format!(
            "LH:{}",
            hits.values().filter(|&&hits| hits > 0).count()
        ));
        lines.push("end_of_record\n".to_owned());
    }
    lines.join("\n")
}
