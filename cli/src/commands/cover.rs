//! `cover`: which checks a command ran, and what they cost.

mod absent;
mod baseline;
mod budget;
mod counts;
mod data;
mod findings;
mod gate;
mod merge;
mod report;
mod session;
mod tables;

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, anyhow, bail, ensure};
use clap::{Args, ValueEnum};
use tagassert_build::__private as builder;
use tagassert_core::cover::RUNTIME_VAR;
use tagassert_core::name;

use self::baseline::Baseline;
use self::budget::Budget;
use self::findings::Findings;
use self::merge::Earlier;
use self::report::Report;
use self::session::Session;
use crate::cargo::command_line::CommandLine;
use crate::cargo::options::Build;
use crate::cargo::unmatched::Unmatched;
use crate::cargo::workspace::Workspace;
use crate::cargo::{optional, release};
use crate::instrument::outcome::Outcome;
use crate::instrument::record::Kind;
use crate::instrument::{self, Instrumentation, Trial};
use crate::output::shell;

const DEFAULT_COMMAND: [&str; 2] = ["test", "--no-fail-fast"];

const NOTHING_BUILT: &str = "the command built no selected package that uses tagassert; choose one \
    with `-p`, and make sure that the command does not choose its own target directory";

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

    /// Let `--deny-unrun` excuse the checks in this file, which `--format baseline` writes
    #[arg(long, value_name = "FILE")]
    pub(crate) baseline: Option<PathBuf>,

    /// Add the counts in this earlier `--format json` report; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(crate) merge: Vec<PathBuf>,

    /// Print the rules that keep as many checks as fit in this share of the program's CPU time
    #[arg(long, value_name = "PERCENT", value_parser = budget::parse_percent)]
    #[arg(allow_hyphen_values = true, conflicts_with = "merge")]
    pub(crate) budget: Option<f64>,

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
    Baseline,
}

pub(crate) fn run(args: &Cover) -> Result<ExitCode> {
    let baseline = args.baseline.as_deref().map(Baseline::read).transpose()?;
    let earlier = args.merge.iter().map(|path| Earlier::read(path));
    let earlier: Vec<_> = earlier.collect::<Result<_>>()?;
    let mut command = CommandLine::read(&args.build, &args.command, &DEFAULT_COMMAND)?;
    let workspace = Workspace::for_command(&command, &args.build)?;
    let is_trial =
        instrument::is_needed_for_cover(&args.instrumentation, &command.build, &workspace)?;
    optional::switch_on(&mut command, &workspace);

    let session = Session::start(&workspace, if is_trial { instrument::DIR } else { "cover" })?;
    let mut trial = Trial::new(&command, &workspace, &session.dir)?;
    if is_trial {
        workspace.require_members(&command.build.selection)?;
        instrument::refuse_build_std(&command.build)?;
        trial.instrument(&args.instrumentation, Some(&session.request()), "Counting")?;
    }
    if args.budget.is_some() {
        budget::refuse_own_variables(&workspace)?;
        trial.time_programs();
    }
    let outcome = session.run(&trial)?;
    let findings = findings::collect(&session, &outcome, &workspace)?;
    // Ctrl-C is how a server is ended, but not how tests pass.
    let was_stopped =
        outcome.was_interrupted && command.subcommand == "run" && !findings.counts.is_empty();
    let succeeded = outcome.status.success() || was_stopped;

    let mut report = Report::new(&findings, &workspace);
    if succeeded {
        ensure!(is_trial || !findings.tables.is_empty(), NOTHING_BUILT);
        outcome.require_control(&workspace)?;
    } else if report.sites.is_empty() {
        if !is_trial && findings.tables.is_empty() && !outcome.was_interrupted {
            note_older_library(&workspace);
        }
        bail!("the command failed before anything could be counted");
    }
    ensure!(
        succeeded || args.budget.is_none(),
        "the command failed, so there is no budget"
    );
    absent::add(&mut report, &outcome, &workspace, is_trial);
    for earlier in earlier {
        earlier.add_to(&mut report);
    }
    report.sum_tags();
    outcome.print_skipped(&workspace);
    let rules = session.rules(is_trial);
    let fit = |percent| Budget::new(percent, &report, &findings, outcome.cpu_time, &rules);
    let budget = args.budget.map(fit).transpose()?;
    print(&report, budget.as_ref(), args.format, &workspace)?;
    ensure!(
        succeeded,
        "the command failed, so checks and runs may be missing from this report"
    );
    if report.missed().count() > 0 && findings.counts.is_empty() && findings.lost.is_empty() {
        shell::warn(
            "no process reported a count: the command ran no check, or ran it on another machine",
        );
    }

    let mut problems = uncounted_members(&outcome, &findings, &workspace);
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
    Ok(conclude(
        &report,
        problems,
        baseline.as_ref(),
        args.deny_unrun,
    ))
}

/// An old build script fails, and writes no table, because it cannot read our request.
fn note_older_library(workspace: &Workspace) {
    if let Some(advice) = release::advice(workspace) {
        shell::note(format_args!(
            "if a build script has rejected a {RUNTIME_VAR} variable, {advice}"
        ));
    }
}

/// Reads a file that the user names, however an editor or a shell has encoded it.
fn read_text(path: &Path, advice: &str) -> Result<String> {
    let name = path.display();
    let bytes = fs::read(path).map_err(|error| anyhow!("cannot read {name}: {error}; {advice}"))?;
    builder::decode(&bytes)
        .map_err(|cause| anyhow!("cannot read {name}: {cause}; save it as UTF-8"))
}

fn print(
    report: &Report,
    budget: Option<&Budget<'_>>,
    format: CoverFormat,
    workspace: &Workspace,
) -> Result<()> {
    let advice = budget.map(Budget::text);
    let text = match (format, &advice) {
        (CoverFormat::Table, Some(advice)) => {
            return shell::print_styled(&format!("{}\n{advice}", tables::terminal_summary(report)));
        }
        (CoverFormat::Table, None) => {
            shell::print_styled(&tables::terminal(report))?;
            let has_adopted = workspace.selected.iter().any(instrument::uses_tagassert);
            if !has_adopted && !report.sites.is_empty() && io::stdout().is_terminal() {
                shell::status("Note", HOW_TO_ADOPT);
            }
            return Ok(());
        }
        (CoverFormat::Markdown, _) => tables::markdown(report, advice.as_deref()),
        (CoverFormat::Json, _) => data::json(report, budget),
        (CoverFormat::Lcov, _) => data::lcov(report),
        (CoverFormat::Baseline, _) => baseline::render(report),
    };
    // The report goes to a file, and not every format has a place for these.
    shell::status("Counted", tables::answer(report));
    if let Some(advice) = advice {
        shell::status("Budget", advice.trim_end());
    }
    shell::print(&text)
}

/// Prints `problems`, which are errors under `--deny-unrun`, and applies that gate.
fn conclude(
    report: &Report,
    mut problems: Vec<String>,
    baseline: Option<&Baseline>,
    denies_unrun: bool,
) -> ExitCode {
    let comparison = baseline.map(|baseline| baseline.compare(report));
    for line in comparison.iter().flat_map(|comparison| &comparison.unused) {
        let line = shell::printable(line);
        shell::warn(format_args!(
            "this line of the baseline excuses nothing, so you can remove it: {line}"
        ));
    }
    if denies_unrun {
        problems.extend(gate::reason_to_deny(report, comparison.as_ref()));
        return shell::conclude(&problems);
    }
    if report.sites.is_empty() {
        problems.push(gate::NO_CHECKS.to_owned());
    }
    if baseline.is_some() {
        problems.push("`--baseline` affects the exit status only with `--deny-unrun`".to_owned());
    }
    problems.iter().for_each(shell::warn);
    ExitCode::SUCCESS
}

/// Returns a message for each member that uses tagassert, and that Cargo has selected although we
/// did not. Its build script has run without the request to count.
fn uncounted_members(
    outcome: &Outcome,
    findings: &Findings<'_>,
    workspace: &Workspace,
) -> Vec<String> {
    let is_counted = |package: &str| {
        findings
            .tables
            .iter()
            .any(|table| table.package == name::of_package(package))
    };
    let is_member = |package: &str| {
        workspace
            .metadata
            .packages
            .iter()
            .any(|member| member.name == package)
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
        .filter(|name| is_member(name) && !is_counted(name))
        .map(message)
        .collect()
}
