//! The `list` subcommand. It runs a real build, and prints the table that each package's build
//! script resolved. Each output format has a submodule.

mod json;
mod markdown;
mod terminal;

use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use tagassert_core::Mode;
use tagassert_core::table::Table;
use tagassert_core::when::When;

use crate::cargo::check::{self, Configured};
use crate::cargo::optional;
use crate::cargo::options::Build;
use crate::cargo::unmatched::Unmatched;
use crate::cargo::workspace::Workspace;
use crate::output::shell;
use crate::source::check_counts::CheckCounts;

#[derive(Args)]
pub(crate) struct List {
    /// The output format
    #[arg(long, value_enum, default_value = "table")]
    pub(crate) format: Format,

    #[command(flatten)]
    pub(crate) build: Build,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Format {
    Table,
    Json,
    Markdown,
}

/// One package in the listing.
struct Listed<'a> {
    name: &'a str,
    version: &'a str,
    table: &'a Table,
    sites: CheckCounts,
    modules: Vec<Module>,
}

/// A module that contains checks.
struct Module {
    name: String,
    /// `None` if the module is disabled.
    mode: Option<Mode>,
    when: When,
    sites: usize,
}

impl<'a> Listed<'a> {
    fn new(package: &'a Configured, workspace: &Workspace) -> Self {
        let member = workspace
            .metadata
            .packages
            .iter()
            .find(|member| member.id == package.id);
        let sites = CheckCounts::count(member.map_or(&package.targets, |member| &member.targets));
        let (name, version) = package.name_and_version();
        let table = &package.table;
        let module = |(path, &sites): (&String, _)| Module {
            name: format!("{}{path}", table.package),
            mode: table.modules.state(path),
            when: table.module_when(path),
            sites,
        };
        Self {
            name,
            version,
            table,
            modules: sites.by_module.iter().map(module).collect(),
            sites,
        }
    }

    fn is_empty(&self) -> bool {
        self.table.tags.is_empty() && self.sites.of_modules() == 0
    }
}

pub(crate) fn run(args: &List) -> Result<ExitCode> {
    let workspace = Workspace::load(&args.build.selection, &args.build.global)?;
    workspace.note_if_unused();
    let build = optional::switched_on(&args.build, &workspace);
    let mut check = check::command(&["--message-format=json-render-diagnostics"]);
    let checked = check::collect(check.args(build.flags()), &workspace)?.with_tags()?;
    let listed: Vec<_> = checked
        .packages
        .iter()
        .map(|package| Listed::new(package, &workspace))
        .collect();
    // A package whose build failed may be the one that a rule is for.
    let unmatched = if checked.succeeded {
        Unmatched::find(&checked.packages, &workspace, &build)?
    } else {
        Unmatched::default()
    };
    match args.format {
        Format::Table => shell::print_styled(&terminal::render(&listed))?,
        Format::Json => shell::print(&json::render(&listed, &unmatched))?,
        Format::Markdown => shell::print(&markdown::render(&listed))?,
    }

    ensure!(
        checked.succeeded,
        "the build failed, so packages may be missing from this list"
    );
    Ok(shell::conclude(&unmatched.errors()))
}
