//! The formats for people.

use std::cmp::Reverse;
use std::time::{Duration, Instant};

use tagassert_core::markdown;

use super::report::{Report, Site, State};
use crate::columns::{self, Cell};
use crate::shell::{self, DOUBTFUL};

/// How many of the dearest sites are shown.
const DEAREST: usize = 5;

pub(super) fn terminal(report: &Report) -> String {
    let rows = tag_rows(report).map(|row| {
        std::array::from_fn(|at| {
            if at == 0 {
                Cell::plain(&row[at])
            } else {
                Cell::number(&row[at])
            }
        })
    });
    let mut parts = vec![columns::render(
        ["TAG", "SITES", "RAN", "RUNS", "FAILED", "TIME"],
        rows,
    )];
    let rows: Vec<_> = (dearest(report).into_iter())
        .map(|site| {
            [
                Cell::number(time(site.counts.time())),
                Cell::number(count(site.counts.runs)),
                Cell::plain(describe(site)),
            ]
        })
        .collect();
    if !rows.is_empty() {
        parts.push(columns::render(["TIME", "RUNS", "DEAREST SITES"], rows) + &clock_note() + "\n");
    }
    let line = |(remark, site)| {
        format!(
            "{DOUBTFUL}{remark}{DOUBTFUL:#}: {}\n",
            shell::printable(&describe(site))
        )
    };
    parts.push(remarks(report).map(line).collect());
    parts.retain(|part| !part.is_empty());
    parts.join("\n")
}

pub(super) fn markdown(report: &Report) -> String {
    let site_cells = |site: &Site| {
        [place(site), site.tags.join(", "), site.condition.clone()].map(|it| markdown::code(&it))
    };
    let rows = tag_rows(report)
        .map(|[name, numbers @ ..]| [&[markdown::code(&name)], &numbers[..]].concat());
    let mut parts = vec![
        "# Which checks ran\n".to_owned(),
        markdown::table(&["Tag", "Sites", "Ran", "Runs", "Failed", "Time"], rows),
    ];
    let rows: Vec<_> = remarks(report)
        .map(|(remark, site)| [&[remark.to_owned()], &site_cells(site)[..]].concat())
        .collect();
    if !rows.is_empty() {
        parts.push(markdown::table(
            &["Remark", "Site", "Tags", "Condition"],
            rows,
        ));
    }
    let rows: Vec<_> = (dearest(report).into_iter())
        .map(|site| {
            [
                &[time(site.counts.time()), count(site.counts.runs)],
                &site_cells(site)[..],
            ]
            .concat()
        })
        .collect();
    if !rows.is_empty() {
        parts.extend([
            markdown::table(
                &["Time", "Runs", "Dearest sites", "Tags", "Condition"],
                rows,
            ),
            clock_note() + "\n",
        ]);
    }
    parts.join("\n")
}

fn tag_rows(Report { tags, .. }: &Report) -> impl Iterator<Item = [String; 6]> {
    let has_packages = tags.iter().any(|tag| tag.package != tags[0].package);
    tags.iter().map(move |tag| {
        let package = tagassert_core::name::of_package(&tag.package);
        let is_bare = !has_packages || tagassert_core::name::is_within(&tag.name, &package);
        [
            if is_bare {
                tag.name.clone()
            } else {
                format!("{package}::{}", tag.name)
            },
            tag.sites.to_string(),
            tag.ran.to_string(),
            count(tag.counts.runs),
            count(tag.counts.failures),
            time(tag.counts.time()),
        ]
    })
}

fn dearest(report: &Report) -> Vec<&Site> {
    let mut sites: Vec<_> = report
        .sites
        .iter()
        .filter(|site| site.counts.nanoseconds > 0)
        .collect();
    sites.sort_by_key(|site| Reverse(site.counts.nanoseconds));
    sites.truncate(DEAREST);
    sites
}

/// The sites that have no count to show; the misses last, where they are seen.
fn remarks(report: &Report) -> impl Iterator<Item = (&'static str, &Site)> {
    let uncounted = report.sites.iter().filter_map(|site| match site.state {
        State::Off => Some(("off", site)),
        State::Uncountable => Some(("cannot count", site)),
        State::Counted | State::Unreachable => None,
    });
    uncounted.chain(
        report
            .sites
            .iter()
            .filter_map(|site| Some((site.miss()?, site))),
    )
}

fn describe(site: &Site) -> String {
    format!(
        "{}  [{}]  {}",
        place(site),
        site.tags.join(", "),
        site.condition
    )
}

fn place(site: &Site) -> String {
    match site.copy {
        (_, 1) => format!("{}:{}", site.file, site.line),
        (number, count) => format!("{}:{} ({number} of {count})", site.file, site.line),
    }
}

fn clock_note() -> String {
    let overhead = (0..1000)
        .map(|_| Instant::now().elapsed())
        .min()
        .unwrap_or_default();
    format!(
        "Times are estimates, less the {} that it takes to read the clock.",
        time(overhead)
    )
}

/// With a comma between each three digits.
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
