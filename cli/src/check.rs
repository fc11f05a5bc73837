//! `check`: one build for each way of switching a single tag on, so that what is off cannot rot.

use std::collections::BTreeSet;
use std::io;

use anyhow::{Context, Result, bail};
use tagassert_core::table::Table;
use tagassert_core::{RULES_VAR, name};

use crate::args::Check;
use crate::cargo::{self, Configured, Workspace};
use crate::census::Census;
use crate::columns::{self, Cell};
use crate::outcome::Outcome;
use crate::shell;

struct Case {
    label: String,
    /// The value of `ASSERT_TAGS`.
    rules: String,
    /// Whether it must run no code.
    only_compiles: bool,
}

pub(crate) fn run(args: &Check) -> Result<Outcome> {
    let cases = cases(args)?;
    let mut rows = Vec::new();
    let mut failures = 0;
    for (
        position,
        Case {
            label,
            rules,
            only_compiles,
        },
    ) in cases.iter().enumerate()
    {
        let arguments = cargo_arguments(args, *only_compiles);
        let command = command_line(rules, &arguments);
        shell::status(
            "Trying",
            format_args!("[{}/{}] {command}", position + 1, cases.len()),
        );
        let passed = (cargo::command().args(&arguments).env(RULES_VAR, rules))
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

/// Only a build can say which tags there are, since a `Builder` may declare some.
fn cases(args: &Check) -> Result<Vec<Case>> {
    let workspace = Workspace::load_members(&args.build.selection)?;
    shell::status("Resolving", "tags");
    let packages = cargo::resolve(
        cargo::command()
            .args(["check", "--quiet", "--message-format=json"])
            .args(args.build.flags())
            .env(RULES_VAR, "none"),
    )?
    .packages;

    let case = |label: &str, rules: &str| Case {
        label: label.to_owned(),
        rules: rules.to_owned(),
        only_compiles: false,
    };
    let mut cases = vec![case("(none)", "none")];
    let mut found_any = false;
    for member in &workspace.selected {
        let Some(Configured { table, .. }) = packages.iter().find(|it| it.id == member.id) else {
            continue;
        };
        found_any = true;
        for tag in &table.tags {
            let rule = rule_for(&tag.name, table, &packages);
            cases.push(case(rule.trim_end_matches('$'), &rule));
        }
        if !table.tags.is_empty() && Census::count(&member.targets).of_modules() > 0 {
            cases.push(case(
                &format!("(modules of {})", member.name),
                &modules_alone(table),
            ));
        }
    }
    if !found_any {
        bail!(
            "no selected package has resolved its tags; choose one with `-p`, or run \
             `cargo tagassert init`"
        );
    }
    cases.push(case("(all)", "all"));
    // A site that goes on accepts fewer messages. But tests that expect a panic would fail.
    cases.push(Case {
        only_compiles: true,
        ..case("(all=warn)", "all=warn")
    });
    Ok(cases)
}

/// The shortest rule that matches `tag` of `table`, and no other tag in the build.
fn rule_for(tag: &str, table: &Table, packages: &[Configured]) -> String {
    let is_ambiguous = packages.iter().any(|Configured { table: other, .. }| {
        name::is_within(tag, &other.package)
            || (other.package != table.package
                && other.tags.iter().any(|it| name::is_within(&it.name, tag)))
    });
    let has_children = table
        .tags
        .iter()
        .any(|it| it.name != tag && name::is_within(&it.name, tag));
    let package = if is_ambiguous {
        format!("{}::", table.package)
    } else {
        String::new()
    };
    format!("{package}{tag}{}", if has_children { "$" } else { "" })
}

/// Rules for all of a package's modules and none of its tags.
fn modules_alone(table: &Table) -> String {
    let roots: BTreeSet<_> = (table.tags.iter())
        .filter_map(|tag| name::prefixes(&tag.name).next())
        .filter(|&root| root != table.package)
        .collect();
    [table.package.as_str()]
        .into_iter()
        .chain(roots)
        .collect::<Vec<_>>()
        .join(",-")
}

/// The user's command, with our flags before its `--`.
fn cargo_arguments(args: &Check, only_compiles: bool) -> Vec<&str> {
    let mut words: Vec<_> = args.command.iter().map(String::as_str).collect();
    if words.first().is_none_or(|word| word.starts_with('-')) {
        words.insert(0, "check");
    }
    if only_compiles && !["check", "clippy", "build"].contains(&words[0]) {
        words = vec!["check", "--tests"];
    }
    let end = words
        .iter()
        .position(|&word| word == "--")
        .unwrap_or(words.len());
    words.splice(end..end, args.build.flags());
    words
}

/// For the user's shell: PowerShell on Windows, else `sh`.
fn command_line(rules: &str, arguments: &[&str]) -> String {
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

    if cfg!(windows) {
        format!("$env:{RULES_VAR}='{rules}'; cargo {arguments}")
    } else {
        format!("{RULES_VAR}={} cargo {arguments}", quote(rules))
    }
}
