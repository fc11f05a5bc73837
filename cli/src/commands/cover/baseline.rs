//! A baseline: the checks that a project knows its tests to miss, which `--deny-unrun` excuses.
//!
//! Each line is `FILE: CONDITION`. It has no line number, so it survives edits that move the check.

use std::path::Path;

use anyhow::Result;

use super::report::{Report, Site};
use crate::output::shell;

pub(super) struct Baseline {
    /// The lines that are neither blank nor comments.
    entries: Vec<String>,
}

/// The result of comparing a report with a baseline.
pub(super) struct Comparison<'a> {
    /// The missed checks that no line excuses.
    pub(super) unexcused: Vec<&'a Site>,
    /// The lines that excuse nothing.
    pub(super) unused: Vec<&'a str>,
}

/// Returns the baseline that excuses every check which `report` has missed.
pub(super) fn render(report: &Report) -> String {
    let mut lines: Vec<_> = report.missed().map(|site| entry(site) + "\n").collect();
    lines.sort();
    lines.concat()
}

fn entry(site: &Site) -> String {
    // A line that starts with `#` is a comment.
    let start = if site.shown_file.starts_with('#') {
        "./"
    } else {
        ""
    };
    shell::printable(&format!("{start}{}: {}", site.shown_file, site.condition))
}

impl Baseline {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let text = super::read_text(
            path,
            "create it with `cargo tagassert cover --format baseline`",
        )?;
        Ok(Self::parse(&text))
    }

    fn parse(text: &str) -> Self {
        let lines = text.split(['\r', '\n']).map(str::trim);
        let entries = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
        Self {
            entries: entries.map(str::to_owned).collect(),
        }
    }

    /// Lets each line excuse one of the checks that `report` has missed.
    pub(super) fn compare<'a>(&'a self, report: &'a Report) -> Comparison<'a> {
        // Editors change the spaces in this file, and rustfmt changes those in a condition.
        let squeezed = |text: &str| text.replace(char::is_whitespace, "");
        let mut unused: Vec<_> = self
            .entries
            .iter()
            .map(|line| (line.as_str(), squeezed(line)))
            .collect();
        let mut unexcused = Vec::new();
        for site in report.missed() {
            let entry = squeezed(&entry(site));
            let excuses = |line: &str| {
                line.strip_prefix(&entry)
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with('#'))
            };
            match unused.iter().position(|(_, line)| excuses(line)) {
                Some(index) => _ = unused.remove(index),
                None => unexcused.push(site),
            }
        }
        Comparison {
            unexcused,
            unused: unused.into_iter().map(|(line, _)| line).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn report() -> Report {
        let sites = [
            ("b.rs", "n > 0", 0),
            ("a.rs", "c == '#'", 0),
            ("b.rs", "n > 0", 0),
            ("b.rs", "ran", 1),
            ("#.rs", "n", 0),
        ];
        Report {
            sites: sites
                .map(|(file, condition, runs)| Site::example(file, condition, runs))
                .into(),
            ..Report::default()
        }
    }

    #[test]
    fn a_baseline_is_sorted_and_has_a_line_for_each_missed_check() {
        assert_eq!(
            render(&report()),
            "./#.rs: n\na.rs: c == '#'\nb.rs: n > 0\nb.rs: n > 0\n"
        );
    }

    #[test]
    fn each_line_excuses_one_check() {
        let report = report();
        let rest = "\n./#.rs: n\na.rs: c == '#'";
        for (text, unexcused, unused) in [
            ("b.rs: n > 0\nb.rs: n > 0", 0, vec![]),
            (
                "# note\r\n\r\n\tb.rs: n>0 \rb.rs:\tn > 0  # later",
                0,
                vec![],
            ),
            ("b.rs: n > 0", 1, vec![]),
            (
                "b.rs: n > 0\nb.rs: n > 0\nb.rs: n > 0",
                0,
                vec!["b.rs: n > 0"],
            ),
            (
                "b.rs: n > 01\na.rs: n > 0\nb.rs: ran",
                2,
                vec!["b.rs: n > 01", "a.rs: n > 0", "b.rs: ran"],
            ),
        ] {
            let baseline = Baseline::parse(&format!("{text}{rest}"));
            let comparison = baseline.compare(&report);
            assert_eq!(
                (comparison.unexcused.len(), comparison.unused),
                (unexcused, unused),
                "{text}"
            );
        }
    }
}
