//! `cargo tagassert`: adopt tagassert, see which tags are on, and keep the others from rotting.

mod args;
mod cargo;
mod changes;
mod check;
mod columns;
mod init;
mod list;
mod migrate;
mod shell;
mod sites;
mod sources;
mod text;

use std::process::ExitCode;

use crate::args::{Cli, Command};

/// How a command that ran to its end went.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Success,
    /// It has reported something that the user must fix.
    Failure,
}

fn main() -> ExitCode {
    let cli = Cli::from_env();
    shell::set_color(cli.color);
    let outcome = match &cli.command {
        Command::Init(args) => init::run(args),
        Command::List(args) => list::run(args),
        Command::Check(args) => check::run(args),
        Command::Migrate(args) => migrate::run(args),
    };
    match outcome {
        Ok(Outcome::Success) => ExitCode::SUCCESS,
        Ok(Outcome::Failure) => ExitCode::FAILURE,
        Err(error) => {
            shell::error(format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}
