//! The `cargo tagassert` command. `docs/internals.md` has a map of its folders.

mod analysis;
mod args;
mod cargo;
mod commands;
mod edit;
mod instrument;
mod output;
mod setup;
mod source;

use std::process::ExitCode;

use anyhow::Result;

use crate::args::{Cli, Command};
use crate::commands::{check, cover, init, list, migrate, trial};
use crate::output::shell;

fn main() -> ExitCode {
    let result = instrument::wrapper::run_if_called(Cli::is_meant()).unwrap_or_else(run);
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
