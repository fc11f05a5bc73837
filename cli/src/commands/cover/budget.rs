//! `--budget`: the rules that keep as many checks as fit in a share of the program's CPU time.
//!
//! The command runs once, with the counters. So the time that we measure has three parts:
//!
//! ```text
//! measured = the program's own time + the checks' time + the counting
//! ```
//!
//! We estimate the last two, and subtract them. Then [`subjects`] groups the checks by the rule
//! that can control them, and [`choice`] decides each rule. Where an estimate is in doubt, it errs
//! towards a shorter program and costlier checks.

mod choice;
mod subjects;

use std::cmp::Reverse;
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use tagassert_core::Mode;
use tagassert_core::RULES_VAR;
use tagassert_core::table::{Modules, Table};

use self::choice::Choice;
use self::subjects::Subject;
use super::counts::Counts;
use super::findings::Findings;
use super::report::{Report, Site, Status};
use crate::cargo::variables;
use crate::cargo::workspace::Workspace;
use crate::output::shell;

/// In a shorter run, starting the program takes much of the time.
const SHORTEST_RUN: Duration = Duration::from_millis(10);

pub(super) struct Budget<'a> {
    pub(super) percent: f64,
    /// What the checks cost under `rules`.
    pub(super) estimated_percent: f64,
    pub(super) rules: String,
    /// The nanoseconds that the program takes without its checks.
    own_time: u64,
    /// The enabled checks.
    sites: Vec<&'a Site>,
    /// What is not simply kept, the costliest first.
    exceptions: Vec<(Subject<'a>, Choice)>,
}

/// Parses the value of `--budget`.
pub(super) fn parse_percent(text: &str) -> Result<f64, &'static str> {
    let number = text.strip_suffix('%').unwrap_or(text).parse().ok();
    let positive = number.filter(|number: &f64| number.is_finite() && *number > 0.0);
    positive.ok_or("write a positive number of percent, such as `1%` or `0.5`")
}

/// Fails if a package has a variable of its own, whose rules would override those that we print.
pub(super) fn refuse_own_variables(workspace: &Workspace) -> Result<()> {
    match variables::of_packages(&workspace.config).first() {
        Some(name) => {
            bail!("`--budget` prints rules only for {RULES_VAR}; move those of {name} there")
        }
        None => Ok(()),
    }
}

impl<'a> Budget<'a> {
    /// `measured` is the CPU time of the run, and `rules` are those that it had.
    pub(super) fn new(
        percent: f64,
        report: &'a Report,
        findings: &Findings<'_>,
        measured: Duration,
        rules: &str,
    ) -> Result<Self> {
        let sites: Vec<_> = report
            .sites
            .iter()
            .filter(|site| site.status != Status::Off)
            .collect();
        let counts: Vec<_> = sites.iter().map(|site| site.counts).collect();
        require_evidence(&counts, measured)?;
        let own_time = own_time(measured, &counts);

        warn_of_unselected(&findings.other_tables);

        let subjects = subjects::of(&sites, findings);
        // No rule controls a check that names neither a tag nor its module.
        let fixed = sites
            .iter()
            .filter(|site| !subjects.iter().any(|subject| subject.has(site)));
        let fixed: u64 = fixed.map(|site| site.counts.cpu_time()).sum();
        let loads: Vec<_> = subjects.iter().map(|subject| subject.load).collect();
        let allowed = Duration::from_nanos(own_time).mul_f64((percent / 100.0).min(1e6));
        let choices = choice::choose(&loads, nanoseconds(allowed).saturating_sub(fixed));
        let chosen = loads
            .iter()
            .zip(&choices)
            .map(|(load, &choice)| load.time_under(choice));
        let estimated_percent = share(fixed + chosen.sum::<u64>(), own_time);

        let mut exceptions: Vec<_> = subjects.into_iter().zip(choices).collect();
        exceptions.retain(|(_, choice)| *choice != Choice::Keep);
        exceptions.sort_by_key(|(subject, _)| Reverse(subject.load.time));
        let mut all_rules = vec![rules.trim().trim_matches(['"', '\'']).to_owned()];
        all_rules.extend(
            exceptions
                .iter()
                .map(|(subject, choice)| rule(subject, *choice, rules)),
        );
        Ok(Self {
            percent,
            estimated_percent,
            rules: all_rules.join(","),
            own_time,
            sites,
            exceptions,
        })
    }

    /// Returns the result for people. The last line sets the rules in a shell.
    pub(super) fn text(&self) -> String {
        let is_kept = |site: &&&Site| {
            let mut exceptions = self.exceptions.iter();
            !exceptions.any(|(subject, choice)| *choice == Choice::Disable && subject.has(site))
        };
        let kept = self.sites.iter().filter(is_kept);
        let all = self.sites.iter().map(|site| site.counts.cpu_time()).sum();
        let mut lines = vec![format!(
            "{} of {} fit in {}% of the run (about {}); all of them would cost about {}",
            kept.clone().count(),
            shell::counted(self.sites.len(), "check"),
            self.percent,
            rounded(self.estimated_percent),
            self.cost(all),
        )];
        let (in_const_code, countable): (Vec<&&Site>, Vec<_>) =
            kept.partition(|site| site.status == Status::Uncountable);
        let never_ran = countable.iter().filter(|site| site.counts.runs == 0);
        for (count, why) in [
            (never_ran.count(), "never ran"),
            (in_const_code.len(), "cannot be counted in const code"),
        ] {
            if count > 0 {
                lines.push(format!(
                    "{count} of those {why}, so this run says nothing about their cost"
                ));
            }
        }
        if !self.exceptions.is_empty() {
            lines.push(String::new());
        }
        lines.extend(
            self.exceptions
                .iter()
                .map(|(subject, choice)| self.describe(subject, *choice)),
        );
        lines.push(String::new());
        lines.push(format!(
            "{RULES_VAR}='{}'",
            self.rules.replace('\'', r"'\''")
        ));
        lines
            .iter()
            .map(|line| shell::printable(line) + "\n")
            .collect()
    }

    fn describe(&self, subject: &Subject<'_>, choice: Choice) -> String {
        let (name, detail) = match subject.sites[..] {
            [site, ..] if !subject.is_tag => (
                format!("{}:{}", site.shown_file, site.line),
                site.condition.clone(),
            ),
            _ => (
                format!("the tag {}", subject.pattern),
                shell::counted(subject.sites.len(), "check"),
            ),
        };
        let cost = self.cost(subject.load.time);
        match choice {
            Choice::Sample(period) => {
                let sampled = self.cost(subject.load.time_under(choice));
                format!("sampled:  {name}  {cost}, or {sampled} at 1/{period}  {detail}")
            }
            _ => format!("disabled: {name}  {cost}  {detail}"),
        }
    }

    fn cost(&self, nanoseconds: u64) -> String {
        rounded(share(nanoseconds, self.own_time))
    }
}

/// Warns about each of `tables` that has enabled checks, which are not counted.
fn warn_of_unselected(tables: &[Table]) {
    for Table {
        package,
        modules,
        tags,
        ..
    } in tables
    {
        if *modules != Modules::Uniform(None) || tags.iter().any(|tag| tag.active) {
            shell::warn(format_args!(
                "the budget leaves out the checks of {package}, which is not selected; select it, or \
                 add the rule `-{package}`"
            ));
        }
    }
}

/// Fails unless the run is enough to judge the checks by.
fn require_evidence(counts: &[Counts], measured: Duration) -> Result<()> {
    ensure!(
        !measured.is_zero(),
        "`--budget` has timed no program; give a command that runs a typical workload on this machine, \
         as in `-- run`"
    );
    ensure!(
        measured >= SHORTEST_RUN,
        "the run took {measured:.1?} of CPU time, which is too short to judge the cost of its checks; \
         give it at least {SHORTEST_RUN:?} of work, and preferably a second"
    );
    ensure!(
        !counts.iter().any(|counts| counts.is_incomplete),
        "some counts were lost, so `--budget` cannot tell what those checks cost"
    );
    ensure!(
        counts.iter().all(|counts| counts.runs == 0)
            || counts.iter().any(|counts| counts.overhead > 0),
        "`--budget` needs a newer library than this project has; update tagassert and tagassert-build"
    );
    Ok(())
}

/// Returns the nanoseconds that the program has spent outside its checks.
fn own_time(measured: Duration, counts: &[Counts]) -> u64 {
    let measured = nanoseconds(measured);
    let added = counts
        .iter()
        .map(|counts| counts.cpu_time() + counts.overhead);
    // If the checks and the counting take nearly all the time, what is left is mostly their error.
    // But the program has done some work for each run of its busiest check.
    let busiest = counts
        .iter()
        .map(|counts| counts.runs)
        .max()
        .unwrap_or_default();
    let least = (busiest / 2).max(measured / 1_000);
    measured.saturating_sub(added.sum()).max(least)
}

/// Returns the rule that makes `choice`, when it follows `rules`.
fn rule(Subject { pattern, mode, .. }: &Subject<'_>, choice: Choice, rules: &str) -> String {
    // A rule without a mode gives the mode in `assertions.toml`, which `rules` may have changed.
    let needs_mode = *mode != Mode::Panic || rules.contains('=');
    match choice {
        Choice::Sample(period) if needs_mode => format!("{pattern}={}@1/{period}", mode.name()),
        Choice::Sample(period) => format!("{pattern}@1/{period}"),
        _ => format!("-{pattern}"),
    }
}

fn nanoseconds(time: Duration) -> u64 {
    time.as_nanos().try_into().unwrap_or(u64::MAX)
}

/// Returns `part` in percent of `whole`.
fn share(part: u64, whole: u64) -> f64 {
    100.0 * Duration::from_nanos(part).div_duration_f64(Duration::from_nanos(whole))
}

fn rounded(percent: f64) -> String {
    match percent {
        ..0.1 => format!("{percent:.2}%"),
        ..10.0 => format!("{percent:.1}%"),
        _ => format!("{percent:.0}%"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_budget_is_a_positive_number() {
        for (text, percent) in [("1", 1.0), ("1%", 1.0), ("0.5%", 0.5), ("250", 250.0)] {
            assert_eq!(parse_percent(text), Ok(percent));
        }
        for text in [
            "", "%", "0", "0%", "-1", "1%%", "1,5", "one", "NaN", "inf", "1 %",
        ] {
            assert!(parse_percent(text).is_err(), "{text}");
        }
    }

    #[test]
    fn the_programs_time_excludes_the_checks_and_the_counting() {
        let check = |runs, running, timed_runs| Counts {
            runs,
            running,
            timed_runs,
            waiting: 5_000_000,
            overhead: 100,
            ..Counts::default()
        };
        for (counts, expected) in [
            (check(1_000, 0, 1), 1_000_000 - 1_000 - 100),
            (check(1_000, 500_000, 1), 500_000 - 100),
            (check(100, 0, 0), 900_000 - 100),
            (check(900_000, 0, 1), 450_000),
            (check(10, 2_000_000, 1), 1_000),
        ] {
            assert_eq!(own_time(Duration::from_millis(1), &[counts]), expected);
        }
    }
}
