//! `cover`: which sites a command ran, and what they cost.

mod data;
mod findings;
mod report;
mod session;
mod tables;

use anyhow::{Result, bail};

use self::report::Report;
use self::session::Session;
use crate::args::{Cover, CoverFormat};
use crate::cargo::Workspace;
use crate::outcome::Outcome;
use crate::{optional, shell};

pub(crate) fn run(args: &Cover) -> Result<Outcome> {
    let workspace = Workspace::load_members(&args.build.selection)?;
    let session = Session::start(&workspace)?;
    let build = optional::switched_on(&args.build, &workspace);
    let succeeded = session.run(&build.around(&args.command, &["test", "--no-fail-fast"]))?;
    let findings = findings::collect(&session)?;
    if findings.tables.is_empty() {
        if succeeded {
            bail!(
                "the command built no selected package that uses tagassert; choose one with `-p`, \
                 and do not pass `--target-dir`"
            );
        }
        bail!("the command failed before anything could be counted");
    }

    let report = Report::new(&findings, &workspace);
    match args.format {
        CoverFormat::Table => shell::print_styled(&tables::terminal(&report))?,
        CoverFormat::Markdown => shell::print(&tables::markdown(&report))?,
        CoverFormat::Json => shell::print(&data::json(&report))?,
        CoverFormat::Lcov => shell::print(&data::lcov(&report))?,
    }

    let misses = report
        .sites
        .iter()
        .filter(|site| site.miss().is_some())
        .count();
    if succeeded && misses > 0 && findings.counts.is_empty() {
        shell::warn(
            "no process reported a count: the command ran no check, or ran it on another machine",
        );
    }
    if !succeeded {
        shell::error("the command failed, so sites and runs may be missing from this report");
    } else if args.deny_unrun && misses > 0 {
        shell::error(format_args!(
            "{} never ran or never held",
            shell::counted(misses, "site")
        ));
    } else {
        return Ok(Outcome::Success);
    }
    Ok(Outcome::Failure)
}
