//! `check`: one build for each way of switching a single tag on, so that what is off cannot rot.

mod cases;

use std::collections::BTreeMap;
use std::io;

use anyhow::{Context, Result};

use self::cases::Case;
use crate::args::Check;
use crate::cargo::{self, Workspace};
use crate::columns::{self, Cell};
use crate::outcome::Outcome;
use crate::{optional, shell};

pub(crate) fn run(args: &Check) -> Result<Outcome> {
    let workspace = Workspace::load_members(&args.build.selection)?;
    let cases = cases::all(args, &workspace)?;
    let mut rows = Vec::new();
    let mut failures = 0;
    for (
        position,
        Case {
            label,
            variables,
            arguments,
        },
    ) in cases.iter().enumerate()
    {
        let command = command_line(variables, arguments);
        shell::status(
            "Trying",
            format_args!("[{}/{}] {command}", position + 1, cases.len()),
        );
        let passed = (cargo::command().args(arguments).envs(variables))
            .stdout(io::stderr())
            .status()
            .context("cannot run Cargo")?
            .success();
        failures += usize::from(!passed);
        rows.push(if passed {
            [
                Cell::plain(label),
                Cell::styled("ok", shell::GOOD),
                Cell::plain(""),
            ]
        } else {
            [
                Cell::plain(label),
                Cell::styled("FAILED", shell::BAD),
                Cell::plain(command),
            ]
        });
    }

    shell::print_styled(&columns::render(["TAGS", "RESULT", "TO REPRODUCE"], rows))?;
    let mut errors: Vec<_> = (workspace.selected.iter())
        .filter(|it| optional::is_optional(it))
        .flat_map(optional::dropped_attributes)
        .collect();
    errors.extend((failures > 0).then(|| format!("{failures} of {} runs failed", cases.len())));
    errors.iter().for_each(shell::error);
    Ok(if errors.is_empty() {
        Outcome::Success
    } else {
        Outcome::Failure
    })
}

/// For the user's shell: PowerShell on Windows, else `sh`.
fn command_line(variables: &BTreeMap<String, String>, arguments: &[String]) -> String {
    let quote = |word: &str| {
        let is_bare = |c: char| c.is_alphanumeric() || "-_=:,./+@".contains(c);
        if !word.is_empty() && word.chars().all(is_bare) {
            word.to_owned()
        } else {
            format!(
                "'{}'",
                word.replace('\'', if cfg!(windows) { "''" } else { r"'\''" })
            )
        }
    };
    let arguments = arguments
        .iter()
        .map(|it| quote(it))
        .collect::<Vec<_>>()
        .join(" ");

    let assign = |(name, rules): (&String, &String)| {
        if cfg!(windows) {
            format!("$env:{name}='{rules}'; ")
        } else {
            format!("{name}={} ", quote(rules))
        }
    };
    let assignments: String = variables.iter().map(assign).collect();
    format!("{assignments}cargo {arguments}")
}
