//! The `cargo tagassert` command. Each subcommand has a module with its name, except that `try` is
//! in [`trial`]. The other modules are shared between subcommands.

mod args;
mod build_dir;
mod cargo;
mod changes;
mod check;
mod check_counts;
mod checkout;
mod child;
mod code;
mod columns;
mod cover;
mod editable;
mod expansions;
mod files;
mod git;
mod init;
mod interrupt;
mod journal;
mod kept_names;
mod list;
mod mapping;
mod migrate;
mod optional;
mod setup;
mod shell;
mod sites;
mod trial;
mod unmatched;
mod variables;

use std::process::ExitCode;

use anyhow::Result;

use crate::args::{Cli, Command};

fn main() -> ExitCode {
    let result = trial::wrapper::run_if_called().unwrap_or_else(run);
    result.unwrap_or_else(|error| {
        shell::error(format_args!("{error:#}"));
        ExitCode::FAILURE
    })
}

fn run() -> Result<ExitCode> {
    let cli = Cli::from_env();
    shell::set_color(cli.color);
    match &cli.command {
        Command::Cover(args) => cover::run(args),
        Command::Try(args) => trial::run(args),
        Command::Migrate(args) => migrate::run(args),
        Command::Init(args) => init::run(args),
        Command::List(args) => list::run(args),
        Command::Check(args) => check::run(args),
    }
}
