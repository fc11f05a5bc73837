//! `cover`: which checks a command ran, and what they cost.

mod data;
mod findings;
mod report;
mod session;
mod tables;

use std::collections::BTreeSet;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use tagassert_core::{RULES_VAR, name};

use self::findings::Findings;
use self::report::{Report, Status};
use self::session::Session;
use crate::cargo::command_line::CommandLine;
use crate::cargo::optional;
use crate::cargo::options::Build;
use crate::cargo::unmatched::Unmatched;
use crate::cargo::workspace::Workspace;
use crate::instrument::outcome::Outcome;
use crate::instrument::record::Kind;
use crate::instrument::{self, Instrumentation, Trial};
use crate::output::shell;

const DEFAULT_COMMAND: [&str; 2] = ["test", "--no-fail-fast"];

const NO_CHECKS: &str = "the command compiled no check; pass the `--features`, the packages or the \
    targets that have the checks";

const HOW_TO_ADOPT: &str = "no file was changed; to choose these checks with ASSERT_TAGS in any Cargo command, \
    run `cargo tagassert migrate --keep-names`";

#[derive(Args)]
pub(crate) struct Cover {
    /// The output format
    #[arg(long, value_enum, default_value = "table")]
    pub(crate) format: CoverFormat,

    /// Fail if a check never ran, or a `tag_sometimes!` was never true
    #[arg(long)]
    pub(crate) deny_unrun: bool,

    /// The Cargo command to run instead of `test`, such as `run` or `nextest run`
    #[arg(last = true, value_name = "COMMAND")]
    pub(crate) command: Vec<String>,

    #[command(flatten)]
    pub(crate) instrumentation: Instrumentation,

    #[command(flatten)]
    pub(crate) build: Build,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum CoverFormat {
    Table,
    Json,
    Markdown,
    Lcov,
}

pub(crate) fn run(args: &Cover) -> Result<ExitCode> {
    let mut command = CommandLine::read(&args.build, &args.command, &DEFAULT_COMMAND)?;
    let workspace = Workspace::load_members(&command.build.selection, &command.build.global)?;
    let is_trial =
        instrument::is_needed_for_cover(&args.instrumentation, &command.build, &workspace)?;
    optional::switch_on(&mut command, &workspace);

    let session = Session::start(&workspace, if is_trial { instrument::DIR } else { "cover" })?;
    let mut trial = Trial::new(&command, &workspace, &session.dir)?;
    if is_trial {
        trial.instrument(&args.instrumentation, Some(&session.request()), "Counting")?;
    }
    let outcome = session.run(&trial)?;
    let findings = findings::collect(&session, &outcome, &workspace)?;
    // Ctrl-C is how a server is ended, but not how tests pass.
    let was_stopped =
        outcome.was_interrupted && command.subcommand == "run" && !findings.counts.is_empty();
    let succeeded = outcome.status.success() || was_stopped;

    let report = Report::new(&findings, &workspace);
    let has_results = if is_trial {
        !report.sites.is_empty()
    } else {
        !findings.tables.is_empty()
    };
    ensure!(
        has_results || succeeded,
        "the command failed before anything could be counted"
    );
    if succeeded {
        outcome.require_control(is_trial)?;
    }
    ensure!(
        !findings.tables.is_empty(),
        "the command built no selected package that uses tagassert; choose one with `-p`, and make \
         sure that the command does not choose its own target directory"
    );
    match args.format {
        CoverFormat::Table => shell::print_styled(&tables::terminal(&report))?,
        CoverFormat::Markdown => shell::print(&tables::markdown(&report))?,
        CoverFormat::Json => shell::print(&data::json(&report))?,
        CoverFormat::Lcov => shell::print(&data::lcov(&report))?,
    }
    if is_trial {
        outcome.print_skipped(&workspace);
        if !report.sites.is_empty() && !workspace.selected.iter().all(instrument::uses_tagassert) {
            shell::status("Note", HOW_TO_ADOPT);
        }
    }

    if succeeded && report.misses() > 0 && findings.counts.is_empty() {
        shell::warn(
            "no process reported a count: the command ran no check, or ran it on another machine",
        );
    }
    ensure!(
        succeeded,
        "the command failed, so checks and runs may be missing from this report"
    );
    let mut problems = uncounted_packages(&outcome, &findings);
    if is_trial {
        problems.extend(trial.unmatched(&outcome)?);
    } else if args.deny_unrun {
        // Without the flag, the warnings of the build scripts are enough.
        let tables: Vec<_> = findings
            .tables
            .iter()
            .chain(&findings.other_tables)
            .collect();
        problems.extend(Unmatched::among(&tables, &workspace).errors());
    }
    if !args.deny_unrun {
        problems.extend(report.sites.is_empty().then(|| NO_CHECKS.to_owned()));
        problems.iter().for_each(shell::warn);
        return Ok(ExitCode::SUCCESS);
    }
    problems.extend(reason_to_deny(&report));
    Ok(shell::conclude(&problems))
}

/// Returns a message for each package that uses tagassert, and that Cargo has selected although we
/// did not. Its build script has run without the request to count.
fn uncounted_packages(outcome: &Outcome, findings: &Findings<'_>) -> Vec<String> {
    let is_counted = |package: &str| {
        findings
            .tables
            .iter()
            .any(|table| table.package == name::of_package(package))
    };
    let selected = outcome
        .of_kind(Kind::Configured)
        .filter(|record| record.is_primary);
    let names: BTreeSet<_> = selected.map(|record| record.package.as_str()).collect();
    let message = |name| {
        format!(
            "the command selects {name}, whose checks were not counted; pass `-p {name}` or `--workspace`"
        )
    };
    names
        .into_iter()
        .filter(|name| !is_counted(name))
        .map(message)
        .collect()
}

/// Why `--deny-unrun` fails, if it does. It must not pass when it had nothing to count.
fn reason_to_deny(report: &Report) -> Option<String> {
    let has = |status| report.sites.iter().any(|site| site.status == status);
    if report.sites.is_empty() {
        Some(NO_CHECKS.to_owned())
    } else if report.misses() > 0 {
        let checks = shell::counted(report.misses(), "check");
        if report.never_true() > 0 {
            Some(format!("{checks} never ran, or never had a true condition"))
        } else {
            Some(format!("{checks} never ran"))
        }
    } else if has(Status::Counted) {
        None
    } else if has(Status::Off) {
        Some(format!(
            "the rules disable every check that can be counted, so `--deny-unrun` has nothing to \
             test; unset {RULES_VAR}"
        ))
    } else {
        Some(
            "every check is in const code or is not meant to run, so `--deny-unrun` has nothing to \
             test; remove the flag"
                .to_owned(),
        )
    }
}
