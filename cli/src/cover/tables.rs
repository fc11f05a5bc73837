//! The formats for people.

use std::cmp::Reverse;
use std::time::{Duration, Instant};

use tagassert_core::{markdown, name};

use super::report::{Report, Site, Status};
use crate::columns::{self, Cell};
use crate::shell::{self, DOUBTFUL};

/// How many of the dearest sites are shown.
const DEAREST: usize = 5;

pub(super) fn terminal(report: &Report) -> String {
    let rows = tag_rows(report).map(|row| {
        let mut cells = row.each_ref().map(Cell::number);
        cells[0] = Cell::plain(&row[0]);
        cells
    });
    let headings = ["TAG", "SITES", "RAN", "RUNS", "FAILED", "TIME"];
    let mut parts = vec![columns::render(headings, rows)];
    let row = |site: &Site| {
        let [time, runs] = cost(site).map(Cell::number);
        [time, runs, Cell::plain(describe(site))]
    };
    let rows: Vec<_> = dearest(report).map(row).collect();
    if !rows.is_empty() {
        parts.push(columns::render(["TIME", "RUNS", "DEAREST SITES"], rows) + &clock_note());
    }
    let line = |(remark, site)| format!("{DOUBTFUL}{remark}{DOUBTFUL:#}: {}\n", describe(site));
    parts.push(remarks(report).map(line).collect());
    parts.retain(|part| !part.is_empty());
    parts.join("\n")
}

pub(super) fn markdown(report: &Report) -> String {
    let row = |start: &[String], site: &Site| {
        let cells = [place(site), site.tags.join(", "), site.condition.clone()];
        [start, &cells.map(|it| markdown::code(&it))].concat()
    };
    let rows = tag_rows(report)
        .map(|[name, numbers @ ..]| [&[markdown::code(&name)], &numbers[..]].concat());
    let mut parts = vec![
        "# Which checks ran\n".to_owned(),
        markdown::table(&["Tag", "Sites", "Ran", "Runs", "Failed", "Time"], rows),
    ];
    let rows: Vec<_> = remarks(report)
        .map(|(remark, site)| row(&[remark.to_owned()], site))
        .collect();
    if !rows.is_empty() {
        let headings = ["Remark", "Site", "Tags", "Condition"];
        parts.push(markdown::table(&headings, rows));
    }
    let rows: Vec<_> = dearest(report).map(|it| row(&cost(it), it)).collect();
    if !rows.is_empty() {
        let headings = ["Time", "Runs", "Dearest sites", "Tags", "Condition"];
        parts.extend([markdown::table(&headings, rows), clock_note()]);
    }
    parts.join("\n")
}

fn cost(site: &Site) -> [String; 2] {
    [time(site.counts.time()), count(site.counts.runs)]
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
            time(tag.counts.time()),
        ]
    })
}

fn dearest(report: &Report) -> impl Iterator<Item = &Site> {
    let mut sites = Vec::from_iter(&report.sites);
    sites.retain(|site| site.counts.nanoseconds > 0);
    sites.sort_by_key(|site| Reverse(site.counts.nanoseconds));
    sites.into_iter().take(DEAREST)
}

/// The sites that have no count to show; the misses last, where they are seen.
fn remarks(report: &Report) -> impl Iterator<Item = (&'static str, &Site)> {
    let uncounted = report.sites.iter().filter_map(|site| match site.status {
        Status::Off => Some(("off", site)),
        Status::Uncountable => Some(("cannot count", site)),
        Status::Counted | Status::Unreachable => None,
    });
    let misses = report.sites.iter().filter_map(|it| Some((it.miss()?, it)));
    uncounted.chain(misses)
}

fn describe(site: &Site) -> String {
    let (place, tags) = (place(site), site.tags.join(", "));
    shell::printable(&format!("{place}  [{tags}]  {}", site.condition))
}

fn place(site: &Site) -> String {
    match site.copy {
        (_, 1) => format!("{}:{}", site.file, site.line),
        (number, count) => format!("{}:{} ({number} of {count})", site.file, site.line),
    }
}

fn clock_note() -> String {
    let least = (0..1000).map(|_| Instant::now().elapsed()).min();
    let overhead = time(least.unwrap_or_default());
    format!("Times are estimates, less the {overhead} that it takes to read the clock.\n")
}

/// `count`, with a comma between each three digits.
fn count(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", self::count(count / 1000), count % 1000),
    }
}

fn time(time: Duration) -> String {
    match time.as_nanos() {
        nanoseconds @ ..1_000 => format!("{nanoseconds} ns"),
        1_000..1_000_000 => format!("{} µs", time.as_micros()),
        1_000_000..1_000_000_000 => format!("{} ms", time.as_millis()),
        _ => format!("{:.1} s", time.as_secs_f64()),
    }
}
