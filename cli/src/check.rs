//! `check`: one build for each way of switching a single tag on, so that what is off cannot rot.

mod cases;

use std::collections::BTreeMap;
use std::io;

use anyhow::{Context, Result};

use self::cases::Case;
use crate::args::Check;
use crate::columns::{self, Cell};
use crate::outcome::Outcome;
use crate::{cargo, shell};

pub(crate) fn run(args: &Check) -> Result<Outcome> {
    let cases = cases::all(&args.build)?;
    let mut rows = Vec::new();
    let mut failures = 0;
    for (
        position,
        Case {
            label,
            variables,
            only_compiles,
        },
    ) in cases.iter().enumerate()
    {
        let arguments = cargo_arguments(args, *only_compiles);
        let command = command_line(variables, &arguments);
        shell::status(
            "Trying",
            format_args!("[{}/{}] {command}", position + 1, cases.len()),
        );
        let passed = (cargo::command().args(&arguments).envs(variables))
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
    if failures == 0 {
        return Ok(Outcome::Success);
    }
    shell::error(format_args!("{failures} of {} runs failed", cases.len()));
    Ok(Outcome::Failure)
}

fn cargo_arguments(args: &Check, only_compiles: bool) -> Vec<&str> {
    let words = args.build.around(&args.command, &["check"]);
    if only_compiles && !["check", "clippy", "build"].contains(&words[0]) {
        return args.build.around(&[], &["check", "--tests"]);
    }
    words
}

/// For the user's shell: PowerShell on Windows, else `sh`.
fn command_line(variables: &BTreeMap<String, String>, arguments: &[&str]) -> String {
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
        .copied()
        .map(quote)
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
