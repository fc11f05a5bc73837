//! `cover`: which sites a command ran, and what they cost.

mod data;
mod findings;
mod report;
mod session;
mod tables;

use std::process::ExitCode;

use anyhow::{Result, ensure};
use tagassert_core::RULES_VAR;

use self::report::{Report, Site, Status};
use self::session::Session;
use crate::args::{Cover, CoverFormat};
use crate::cargo::Workspace;
use crate::interrupt::Interrupt;
use crate::unmatched::Unmatched;
use crate::{optional, shell};

pub(crate) fn run(args: &Cover) -> Result<ExitCode> {
    let workspace = Workspace::load_members(&args.build.selection)?;
    let session = Session::start(&workspace)?;
    let build = optional::switched_on(&args.build, &workspace);
    let command = build.around(&args.command, &["test", "--no-fail-fast"]);
    let interrupt = Interrupt::catch()?;
    let succeeded = session.run(&command)?;
    let findings = findings::collect(&session)?;
    // Ctrl-C is how a server is ended, but not how tests pass.
    let was_stopped = interrupt.has_come() && command[0] == "run" && !findings.counts.is_empty();
    let succeeded = succeeded || was_stopped;
    let has_tables = !findings.tables.is_empty();
    ensure!(
        has_tables || succeeded,
        "the command failed before anything could be counted"
    );
    ensure!(
        has_tables,
        "the command built no selected package that uses tagassert; choose one with `-p`, \
         and do not pass `--target-dir`"
    );

    let report = Report::new(&findings, &workspace);
    match args.format {
        CoverFormat::Table => shell::print_styled(&tables::terminal(&report))?,
        CoverFormat::Markdown => shell::print(&tables::markdown(&report))?,
        CoverFormat::Json => shell::print(&data::json(&report))?,
        CoverFormat::Lcov => shell::print(&data::lcov(&report))?,
    }

    let misses = report.sites.iter().filter_map(Site::miss).count();
    if succeeded && misses > 0 && findings.counts.is_empty() {
        shell::warn(
            "no process reported a count: the command ran no check, or ran it on another machine",
        );
    }
    ensure!(
        succeeded,
        "the command failed, so sites and runs may be missing from this report"
    );
    if report.sites.is_empty() {
        let problem = "the command compiled no site, so there is nothing to judge; pass the \
                       `--features` or the targets that have the checks";
        ensure!(!args.deny_unrun, problem);
        shell::warn(problem);
    }
    if !args.deny_unrun {
        return Ok(ExitCode::SUCCESS);
    }
    let mut errors = Unmatched::among(&findings.current_tables(), &workspace).errors();
    if misses > 0 {
        errors.push(shell::counted(misses, "site") + " never ran or never held");
    } else if report.sites.iter().all(|it| it.status == Status::Off) {
        errors.push(format!("the rules leave every site off, so `--deny-unrun` has nothing to judge; unset {RULES_VAR}"));
    }
    Ok(shell::conclude(&errors))
}
