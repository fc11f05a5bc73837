//! `cargo tagassert`: adopt tagassert, see which tags are on, and keep the others from rotting.

mod args;
mod cargo;
mod census;
mod changes;
mod check;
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
mod unmatched;
mod variables;

use std::process::ExitCode;

use crate::args::{Cli, Command};

fn main() -> ExitCode {
    let cli = Cli::from_env();
    shell::set_color(cli.color);
    let result = match &cli.command {
        Command::Init(args) => init::run(args),
        Command::List(args) => list::run(args),
        Command::Check(args) => check::run(args),
        Command::Cover(args) => cover::run(args),
        Command::Migrate(args) => migrate::run(args),
    };
    result.unwrap_or_else(|error| {
        shell::error(format_args!("{error:#}"));
        ExitCode::FAILURE
    })
}
