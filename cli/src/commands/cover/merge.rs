//! Adds an earlier JSON report to this run's, for `--merge`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result};
use serde::Deserialize;
use tagassert_core::form::Form;

use super::counts::Counts;
use super::report::{Absent, Report, Site, Status, Tag};

const ADVICE: &str = "`--merge` takes the output of `cargo tagassert cover --format json`";

/// The fields of a report that we need. An older report has only `sites` and `tags`.
#[derive(Deserialize)]
struct Json {
    sites: Vec<JsonSite>,
    tags: Vec<JsonTag>,
    #[serde(default)]
    skipped: Vec<Absent>,
    not_compiled: Option<Vec<Absent>>,
}

#[derive(Deserialize)]
struct JsonSite {
    package: String,
    file: String,
    line: u32,
    tags: Vec<String>,
    kind: String,
    condition: String,
    state: Status,
    runs: Option<u64>,
    failures: Option<u64>,
    times_true: Option<u64>,
    nanoseconds: Option<u64>,
    #[serde(default)]
    incomplete: bool,
}

#[derive(Deserialize)]
struct JsonTag {
    package: String,
    name: String,
}

/// A report from an earlier run.
pub(super) struct Earlier {
    report: Report,
    /// Whether it says which checks were not compiled.
    lists_not_compiled: bool,
}

impl Earlier {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let text = super::read_text(path, ADVICE)?;
        Self::parse(&text).with_context(|| format!("{} is not a report; {ADVICE}", path.display()))
    }

    fn parse(text: &str) -> Result<Self> {
        let json: Json = serde_json::from_str(text)?;
        let with_name = |absent: Absent| Absent {
            shown_file: absent.file.clone(),
            ..absent
        };
        let mut report = Report::default();
        for site in json.sites {
            report.sites.push(site.into_site()?);
        }
        for JsonTag { package, name } in json.tags {
            Tag::find_or_add(&mut report.tags, &package, &name);
        }
        report
            .skipped
            .extend(json.skipped.into_iter().map(with_name));
        let lists_not_compiled = json.not_compiled.is_some();
        report
            .not_compiled
            .extend(json.not_compiled.into_iter().flatten().map(with_name));
        Ok(Self {
            report,
            lists_not_compiled,
        })
    }

    /// Adds this report to `report`, whose tags must not have been summed yet.
    pub(super) fn add_to(self, report: &mut Report) {
        let Self {
            report: earlier,
            lists_not_compiled,
        } = self;
        if lists_not_compiled {
            report.not_compiled = not_compiled_in_both(report, &earlier);
        }
        for Tag { package, name, .. } in earlier.tags {
            Tag::find_or_add(&mut report.tags, &package, &name);
        }
        add_sites(&mut report.sites, earlier.sites);
        for skipped in earlier.skipped {
            if !report
                .skipped
                .iter()
                .any(|known| line(known) == line(&skipped))
            {
                report.skipped.push(skipped);
            }
        }

        let mut known: BTreeSet<_> = report
            .sites
            .iter()
            .map(|site| (&site.file, site.line))
            .collect();
        report
            .skipped
            .retain(|absent| !known.contains(&line(absent)));
        known.extend(report.skipped.iter().map(line));
        report
            .not_compiled
            .retain(|absent| !known.contains(&line(absent)));
        for group in [&mut report.skipped, &mut report.not_compiled] {
            group.sort_by(|a, b| line(a).cmp(&line(b)));
        }
    }
}

fn line(absent: &Absent) -> (&String, u32) {
    (&absent.file, absent.line)
}

/// Returns the checks that neither report has compiled. A check in a macro's body is not among the
/// sites at its own line, but a report on its package has compiled it unless it says otherwise.
fn not_compiled_in_both(first: &Report, second: &Report) -> Vec<Absent> {
    let has_package = |report: &Report, package: &str| {
        report.sites.iter().any(|site| site.package == package)
            || report
                .not_compiled
                .iter()
                .any(|absent| absent.package == package)
    };
    let from_first = first.not_compiled.iter().filter(|absent| {
        second.not_compiled.contains(absent) || !has_package(second, &absent.package)
    });
    let from_second = second
        .not_compiled
        .iter()
        .filter(|absent| !has_package(first, &absent.package));
    from_first.chain(from_second).cloned().collect()
}

/// Adds each of `others` to the same check in `sites`, or else as a new one. Among identical checks
/// on one line, the order decides which is which.
fn add_sites(sites: &mut Vec<Site>, others: Vec<Site>) {
    let identity = |site: &Site| {
        let text = site.condition.replace(char::is_whitespace, "");
        (
            site.file.clone(),
            site.line,
            site.package.clone(),
            site.form.name(),
            text,
        )
    };
    let mut unpaired: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (index, site) in sites.iter().enumerate().rev() {
        unpaired.entry(identity(site)).or_default().push(index);
    }
    for other in others {
        match unpaired.get_mut(&identity(&other)).and_then(Vec::pop) {
            Some(index) => sites[index].add(&other),
            None => sites.push(other),
        }
    }
    sites.sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
}

impl JsonSite {
    fn into_site(self) -> Result<Site> {
        let form = Form::of_macro(&self.kind).or(Form::of_attribute(&self.kind));
        Ok(Site {
            form: form.with_context(|| format!("`{}` is not a kind of check", self.kind))?,
            package: self.package,
            shown_file: self.file.clone(),
            file: self.file,
            line: self.line,
            tags: self.tags,
            module: None,
            condition: self.condition,
            status: self.state,
            counts: Counts {
                runs: self.runs.unwrap_or_default(),
                failures: self.failures.unwrap_or_default(),
                truths: self.times_true.unwrap_or_default(),
                running: self.nanoseconds.unwrap_or_default(),
                is_incomplete: self.incomplete,
                ..Counts::default()
            },
            copy: (1, 1),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::data;
    use super::*;

    /// Returns a report with these sites, and with checks that are not compiled in these files.
    fn report(sites: &[(&str, u64)], not_compiled: &[&str]) -> Report {
        let absent = |file: &&str| Absent {
            package: "app".to_owned(),
            file: (*file).to_owned(),
            shown_file: (*file).to_owned(),
            line: 1,
            cause: None,
        };
        Report {
            sites: sites
                .iter()
                .map(|&(file, runs)| Site::example(file, "n > 0", runs))
                .collect(),
            not_compiled: not_compiled.iter().map(absent).collect(),
            ..Report::default()
        }
    }

    fn merged(mut report: Report, earlier: &str) -> String {
        Earlier::parse(earlier).unwrap().add_to(&mut report);
        let sites = report
            .sites
            .iter()
            .map(|site| format!("{}={}", site.file, site.counts.runs));
        let skipped = report
            .skipped
            .iter()
            .map(|absent| format!("!{}", absent.file));
        let not_compiled = report
            .not_compiled
            .iter()
            .map(|absent| format!("?{}", absent.file));
        sites
            .chain(skipped)
            .chain(not_compiled)
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn counts_are_added_and_a_check_is_absent_only_if_it_is_in_both() {
        let mut now = report(
            &[("b", 1), ("b", 0), ("c", 0)],
            &["a", "macro", "none", "skipped"],
        );
        now.skipped = report(&[], &["d"]).not_compiled;
        let mut earlier = report(
            &[("a", 0), ("b", 2), ("b", 0), ("b", 4), ("d", 1)],
            &["c", "none"],
        );
        earlier.skipped = report(&[], &["skipped"]).not_compiled;
        assert_eq!(
            merged(now, &data::json(&earlier, None)),
            "a=0 b=3 b=0 b=4 c=0 d=1 !skipped ?none"
        );
    }

    #[test]
    fn a_report_on_another_package_keeps_both_lists() {
        let other = data::json(&report(&[("x", 1)], &["y"]), None).replace("app", "other");
        assert_eq!(merged(report(&[], &["a"]), &other), "x=1 ?a ?y");
    }

    #[test]
    fn an_older_report_is_read() {
        let older = r#"{"tags": [], "sites": [{"package": "app", "file": "a", "line": 1, "tags": ["app"],
            "kind": "tag_assert", "condition": "n>0", "state": "counted", "runs": 7, "failures": 0,
            "times_true": null, "nanoseconds": 90}]}"#;
        assert_eq!(merged(report(&[], &["a", "b"]), older), "a=7 ?b");
        assert_eq!(merged(report(&[("a", 1)], &[]), older), "a=8");
    }

    #[test]
    fn other_json_is_refused() {
        for text in [
            "",
            "{}",
            "[[], []]",
            r#"{"packages": []}"#,
            r#"{"sites": [{}], "tags": []}"#,
        ] {
            assert!(Earlier::parse(text).is_err(), "{text}");
        }
    }
}
