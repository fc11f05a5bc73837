//! `list`: what a real build decided.

mod json;
mod markdown;
mod terminal;

use anyhow::Result;
use tagassert_core::Mode;
use tagassert_core::table::Table;
use tagassert_core::when::When;

use crate::args::{Format, List};
use crate::cargo::{self, Checked, Configured, Workspace};
use crate::census::Census;
use crate::outcome::Outcome;
use crate::unmatched::Unmatched;
use crate::{optional, shell};

/// One package in the listing.
struct Entry<'a> {
    name: &'a str,
    version: &'a str,
    table: &'a Table,
    sites: Census,
}

/// A module that has sites.
struct Module {
    name: String,
    /// `None` if it is off.
    mode: Option<Mode>,
    when: When,
    sites: usize,
}

impl Entry<'_> {
    fn is_idle(&self) -> bool {
        self.table.tags.is_empty() && self.sites.of_modules() == 0
    }

    fn modules(&self) -> Vec<Module> {
        let module = |(path, &sites): (&String, _)| Module {
            name: format!("{}{path}", self.table.package),
            mode: self.table.modules.state(path),
            when: self.table.module_when(path),
            sites,
        };
        self.sites.modules().iter().map(module).collect()
    }
}

pub(crate) fn run(args: &List) -> Result<Outcome> {
    let workspace = Workspace::load(&args.build.selection)?;
    let build = optional::switched_on(&args.build, &workspace);
    let Checked {
        packages,
        succeeded,
    } = cargo::resolve(
        cargo::command()
            .args(["check", "--message-format=json-render-diagnostics"])
            .args(build.flags()),
    )?;
    let entries: Vec<_> = packages
        .iter()
        .map(|package| entry(package, &workspace))
        .collect();
    // A package whose build failed may be the one that a rule is for.
    let unmatched = if succeeded {
        Unmatched::find(&packages, &workspace, &build)?
    } else {
        Unmatched::default()
    };
    match args.format {
        Format::Table => shell::print_styled(&terminal::render(&entries))?,
        Format::Json => shell::print(&json::render(&entries, &unmatched))?,
        Format::Markdown => shell::print(&markdown::render(&entries))?,
    }

    if !succeeded {
        shell::error("the build failed, so packages may be missing from this list");
    }
    unmatched.report();
    Ok(if succeeded && unmatched.is_empty() {
        Outcome::Success
    } else {
        Outcome::Failure
    })
}

fn entry<'a>(package: &'a Configured, workspace: &Workspace) -> Entry<'a> {
    let member = workspace
        .metadata
        .packages
        .iter()
        .find(|member| member.id == package.id);
    let targets = member.map_or(&package.targets, |member| &member.targets);
    let (name, version) = package.name_and_version();
    Entry {
        name,
        version,
        table: &package.table,
        sites: Census::count(targets),
    }
}
