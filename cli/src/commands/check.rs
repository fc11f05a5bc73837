//! The `check` subcommand. It builds once with each tag enabled alone, so that code which is
//! usually compiled out keeps compiling.

mod attributes;
mod cases;
mod uncontrolled;

use std::io;
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;

use self::cases::Case;
use crate::cargo::command_line::CommandLine;
use crate::cargo::options::Build;
use crate::cargo::workspace::Workspace;
use crate::cargo::{self, optional};
use crate::output::columns::{self, Cell};
use crate::output::{child, shell};

#[derive(Args)]
pub(crate) struct Check {
    /// The Cargo command to run instead of `check`, such as `test` or `clippy -- -D warnings`
    #[arg(last = true, value_name = "COMMAND")]
    pub(crate) command: Vec<String>,

    #[command(flatten)]
    pub(crate) build: Build,
}

pub(crate) fn run(args: &Check) -> Result<ExitCode> {
    let command = CommandLine::read(&args.build, &args.command, &["check"])?;
    let build = &command.build;
    let workspace = Workspace::for_command(&command, &args.build)?;
    workspace.note_if_unused();
    let cases = cases::all(&command, &workspace)?;
    let mut rows = Vec::new();
    let mut failures = 0;
    for (position, case) in cases.iter().enumerate() {
        let number = position + 1;
        let command = command_line(case);
        shell::status("Trying", format!("[{number}/{}] {command}", cases.len()));
        let mut cargo = cargo::command();
        cargo.args(&case.arguments).envs(&case.variables);
        let (result, command) = if child::succeeds(cargo.stdout(io::stderr()))? {
            (Cell::styled("ok", shell::GOOD), "")
        } else {
            failures += 1;
            (Cell::styled("FAILED", shell::BAD), &*command)
        };
        rows.push([Cell::plain(&case.label), result, Cell::plain(command)]);
    }

    shell::print_styled(&columns::render(["TAGS", "RESULT", "TO REPRODUCE"], rows))?;
    if let Err(error) = uncontrolled::warn(build, &workspace) {
        shell::warn(format_args!(
            "cannot tell which `debug_assert!` calls are controlled: {error:#}"
        ));
    }
    let libraries = optional::among(&workspace);
    let mut errors: Vec<_> = libraries.flat_map(attributes::dropped).collect();
    if failures > 0 {
        errors.push(format!("{failures} of {} runs failed", cases.len()));
    }
    Ok(shell::conclude(&errors))
}

/// Returns the command that reproduces `case` in the user's shell.
fn command_line(case: &Case) -> String {
    let arguments: Vec<_> = case
        .arguments
        .iter()
        .map(|word| shell::quote(word))
        .collect();
    let assign = |(name, rules): (&String, &String)| {
        if cfg!(windows) {
            format!("$env:{name}='{rules}'; ")
        } else {
            format!("{name}={} ", shell::quote(rules))
        }
    };
    let assignments: String = case.variables.iter().map(assign).collect();
    format!("{assignments}cargo {}", arguments.join(" "))
}
