//! `cover`'s report in the formats for people. Both open with the answer, and then list the checks
//! that need attention.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::time::Duration;

use tagassert_core::{markdown, name};

use super::counts::{ESTIMATE, Time};
use super::report::{Report, Site, Status};
use crate::output::columns::{self, Cell};
use crate::output::shell::{self, BOLD, DOUBTFUL};

/// How many of the slowest checks are shown.
const SLOWEST: usize = 5;

pub(super) fn terminal(report: &Report) -> String {
    let parts = [opening(report), details(report), times(report)];
    joined(parts.concat())
}

/// The report that comes before the result of `--budget`, which the details would bury.
pub(super) fn terminal_summary(report: &Report) -> String {
    joined([opening(report), times(report)].concat())
}

fn joined(mut parts: Vec<String>) -> String {
    parts.retain(|part| !part.is_empty());
    parts.join("\n")
}

fn remark(remark: &str, text: &str) -> String {
    format!("{DOUBTFUL}{remark}{DOUBTFUL:#}: {text}\n")
}

fn opening(report: &Report) -> Vec<String> {
    let mut parts = vec![format!(
        "{BOLD}{}{BOLD:#}\n{}",
        answer(report),
        uncounted(report)
    )];
    let failures = failures(report).map(|(text, site)| remark(&text, &describe(site)));
    parts.push(failures.collect());
    parts
}

fn details(report: &Report) -> Vec<String> {
    let mut parts = Vec::new();
    let packages = package_rows(report);
    if packages.len() > 1 {
        let headings = ["PACKAGE", "CHECKS", "RAN", "NEVER RAN"];
        parts.push(columns::render(headings, packages.iter().map(cells)));
    }

    let remarks: Vec<_> = remarks(report).collect();
    for file in remarks.chunk_by(|(_, a), (_, b)| a.file == b.file) {
        parts.push(
            file.iter()
                .map(|(text, site)| remark(text, &describe(site)))
                .collect(),
        );
    }
    let absences =
        absences(report).map(|(text, places, _)| remark(text, &shell::printable(&places)));
    parts.push(absences.collect());

    if !report.tags.is_empty() {
        let headings = ["TAG OR MODULE", "CHECKS", "RAN", "RUNS", "FAILED", "TIME"];
        parts.push(columns::render(
            headings,
            tag_rows(report).map(|row| cells(&row)),
        ));
    }
    parts
}

fn times(report: &Report) -> Vec<String> {
    let mut parts = Vec::new();
    let row = |site: &Site| {
        let [time, runs] = cost(site).map(Cell::number);
        [time, runs, Cell::plain(describe(site))]
    };
    for (is_estimate, headings) in [
        (false, ["TIME", "RUNS", "SLOWEST CHECKS"]),
        (true, ["ESTIMATE", "RUNS", "CHECKS TOO FAST TO TIME"]),
    ] {
        let rows: Vec<_> = slowest(report, is_estimate).map(row).collect();
        if !rows.is_empty() {
            parts.push(columns::render(headings, rows));
        }
    }
    parts.extend(estimate_note(report));
    parts
}

/// `budget` is the text of the result of `--budget`.
pub(super) fn markdown(report: &Report, budget: Option<&str>) -> String {
    let site_row = |start: &[String], site: &Site| {
        let cells = [place(site), site.tags.join(", "), site.condition.clone()];
        [start, &cells.map(|cell| markdown::code(&cell))].concat()
    };
    let named_row = |row: &[String]| [&[markdown::code(&row[0])], &row[1..]].concat();

    let mut parts = vec![
        "# Which checks ran\n".to_owned(),
        format!("**{}**\n{}", answer(report), uncounted(report)),
    ];
    let rows: Vec<_> = failures(report)
        .chain(remarks(report))
        .map(|(remark, site)| site_row(&[remark], site))
        .collect();
    if !rows.is_empty() {
        parts.push(markdown::table(
            &["Result", "Check", "Tags", "Condition"],
            rows,
        ));
    }
    let absent_row = |(remark, places, cause): (&str, String, Option<&str>)| {
        vec![
            remark.to_owned(),
            markdown::code(&places),
            cause.map(markdown::code).unwrap_or_default(),
        ]
    };
    let rows: Vec<_> = absences(report).map(absent_row).collect();
    if !rows.is_empty() {
        parts.push(markdown::table(&["Result", "Checks", "Cause"], rows));
    }
    let packages = package_rows(report);
    if packages.len() > 1 {
        let rows = packages.iter().map(|row| named_row(row));
        parts.push(markdown::table(
            &["Package", "Checks", "Ran", "Never ran"],
            rows,
        ));
    }
    let headings = ["Tag or module", "Checks", "Ran", "Runs", "Failed", "Time"];
    parts.push(markdown::table(
        &headings,
        tag_rows(report).map(|row| named_row(&row)),
    ));
    for (is_estimate, [time, checks]) in [
        (false, ["Time", "Slowest checks"]),
        (true, ["Estimate", "Checks too fast to time"]),
    ] {
        let rows: Vec<_> = slowest(report, is_estimate)
            .map(|site| site_row(&cost(site), site))
            .collect();
        if !rows.is_empty() {
            parts.push(markdown::table(
                &[time, "Runs", checks, "Tags", "Condition"],
                rows,
            ));
        }
    }
    parts.extend(estimate_note(report));
    if let Some(text) = budget {
        // No text can end an indented code block.
        let lines: Vec<_> = text.lines().map(|line| format!("    {line}\n")).collect();
        parts.extend(["## Budget\n".to_owned(), lines.concat()]);
    }
    parts.join("\n")
}

/// For example, "74 of 80 checks ran; 6 never ran; 17 not compiled".
pub(super) fn answer(report: &Report) -> String {
    let total = report.counted().count();
    let never_ran = report.never_ran();
    let incomplete = report.sites.iter().filter(|site| site.counts.is_incomplete);
    let groups = [
        (never_ran, "never ran"),
        (
            report.missed().count() - never_ran,
            "`tag_sometimes!` never had a true condition",
        ),
        (incomplete.count(), "lost some counts"),
        (report.skipped.len(), "skipped"),
        (report.not_compiled.len(), "not compiled"),
    ];
    let mut parts = vec![format!(
        "{} of {} ran",
        total - never_ran,
        shell::counted(total, "check")
    )];
    for (count, description) in groups {
        if count > 0 {
            parts.push(format!("{count} {description}"));
        }
    }
    parts.join("; ")
}

/// A line for the checks that [`answer`] leaves out, if there are any.
fn uncounted(report: &Report) -> String {
    let kinds = [
        (Status::Off, "disabled by the rules"),
        (Status::Uncountable, "in const code"),
        (Status::Unreachable, "not meant to run"),
    ];
    let mut parts = Vec::new();
    for (status, description) in kinds {
        let count = report
            .sites
            .iter()
            .filter(|site| site.status == status)
            .count();
        if count > 0 {
            parts.push(format!("{count} {description}"));
        }
    }
    if parts.is_empty() {
        return String::new();
    }
    format!("Not counted: {}.\n", parts.join(", "))
}

/// A row whose first cell is a name, and whose others are numbers.
fn cells<const N: usize>(row: &[String; N]) -> [Cell; N] {
    let mut cells = row.each_ref().map(Cell::number);
    cells[0] = Cell::plain(&row[0]);
    cells
}

fn cost(site: &Site) -> [String; 2] {
    [time(site.counts.time()), count(site.counts.runs)]
}

fn package_rows(report: &Report) -> Vec<[String; 4]> {
    let mut packages: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for site in report.counted() {
        packages.entry(&site.package).or_default().push(site);
    }
    let row = |(name, sites): (&String, Vec<&Site>)| {
        let ran = sites.iter().filter(|site| site.counts.runs > 0).count();
        let [total, ran, never_ran] = [sites.len(), ran, sites.len() - ran].map(|n| n.to_string());
        [name.clone(), total, ran, never_ran]
    };
    packages.into_iter().map(row).collect()
}

fn tag_rows(Report { tags, .. }: &Report) -> impl Iterator<Item = [String; 6]> {
    let has_packages = tags.iter().any(|tag| tag.package != tags[0].package);
    tags.iter().map(move |tag| {
        let package = name::of_package(&tag.package);
        let is_bare = !has_packages || name::is_within(&tag.name, &package);
        let prefix = if is_bare { "" } else { &(package + "::") };
        [
            format!("{prefix}{}", tag.name),
            tag.sites.to_string(),
            tag.ran.to_string(),
            count(tag.counts.runs),
            count(tag.counts.failures),
            time(tag.time),
        ]
    })
}

/// The costliest of the checks whose time is measured, or of those whose time is estimated.
fn slowest(report: &Report, is_estimate: bool) -> impl Iterator<Item = &Site> {
    let mut sites = Vec::from_iter(&report.sites);
    sites.retain(|site| site.counts.runs > 0 && site.counts.time().is_estimate == is_estimate);
    sites.sort_by_key(|site| Reverse(site.counts.time().nanoseconds));
    sites.into_iter().take(SLOWEST)
}

/// The checks that have failed, in the order of the source.
fn failures(report: &Report) -> impl Iterator<Item = (String, &Site)> {
    report
        .sites
        .iter()
        .filter_map(|site| match site.counts.failures {
            0 => None,
            1 => Some(("failed 1 time".to_owned(), site)),
            times => Some((format!("failed {} times", count(times)), site)),
        })
}

/// The checks that the tests have missed, or whose counts are too low, in the order of the source.
fn remarks(report: &Report) -> impl Iterator<Item = (String, &Site)> {
    report.sites.iter().filter_map(|site| {
        let lost = site.counts.is_incomplete.then_some("counts lost");
        Some((site.miss().or(lost)?.to_owned(), site))
    })
}

/// For each file with checks that have no counter: their group, their lines, and any cause.
fn absences(report: &Report) -> impl Iterator<Item = (&str, String, Option<&str>)> {
    let groups = [
        ("skipped", &report.skipped),
        ("not compiled", &report.not_compiled),
    ];
    groups.into_iter().flat_map(|(remark, checks)| {
        let files = checks.chunk_by(|a, b| a.file == b.file && a.cause == b.cause);
        files.map(move |checks| {
            let lines: Vec<_> = checks.iter().map(|check| check.line.to_string()).collect();
            let places = format!("{}:{}", checks[0].shown_file, lines.join(", "));
            (remark, places, checks[0].cause.as_deref())
        })
    })
}

pub(super) fn describe(site: &Site) -> String {
    let place = place(site);
    let tags = site.tags.join(", ");
    shell::printable(&format!("{place}  [{tags}]  {}", site.condition))
}

fn place(site: &Site) -> String {
    match site.copy {
        (_, 1) => format!("{}:{}", site.shown_file, site.line),
        (number, count) => format!("{}:{} ({number} of {count})", site.shown_file, site.line),
    }
}

fn estimate_note(report: &Report) -> Option<String> {
    slowest(report, true).next()?;
    Some(format!(
        "A time with ~ includes an estimate of {ESTIMATE} ns for each run that is too fast to time.\n"
    ))
}

/// `count`, with a comma between each three digits.
fn count(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", self::count(count / 1000), count % 1000),
    }
}

fn time(
    Time {
        nanoseconds,
        is_estimate,
    }: Time,
) -> String {
    let mark = if is_estimate { "~" } else { "" };
    let time = Duration::from_nanos(nanoseconds);
    match nanoseconds {
        ..1_000 => format!("{mark}{nanoseconds} ns"),
        1_000..1_000_000 => format!("{mark}{} µs", time.as_micros()),
        1_000_000..1_000_000_000 => format!("{mark}{} ms", time.as_millis()),
        _ => format!("{mark}{:.1} s", time.as_secs_f64()),
    }
}
