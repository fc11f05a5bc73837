//! Decides which Cargo commands `check` runs, and with which rules.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail};
use tagassert_core::table::Table;
use tagassert_core::{RULES_VAR, name};

use crate::cargo::check::{self, Configured, QUIET};
use crate::cargo::command_line::CommandLine;
use crate::cargo::config::Config;
use crate::cargo::options::Build;
use crate::cargo::workspace::Workspace;
use crate::cargo::{FEATURE, optional, variables};
use crate::output::shell;
use crate::source::check_counts::CheckCounts;

pub(super) struct Case {
    pub(super) label: String,
    /// The variables that hold the rules.
    pub(super) variables: BTreeMap<String, String>,
    /// The arguments for Cargo.
    pub(super) arguments: Vec<String>,
}

impl Case {
    fn new(label: &str, rules: &str, arguments: Vec<String>, config: &Config) -> Self {
        Self {
            label: label.to_owned(),
            variables: variables::everywhere(rules, config),
            arguments,
        }
    }
}

/// Returns all the cases. This runs a build to find the tags, because a `Builder` can declare them
/// in code.
pub(super) fn all(original: &CommandLine, workspace: &Workspace) -> Result<Vec<Case>> {
    let mut command = original.clone();
    optional::switch_on(&mut command, workspace);
    let build = &command.build;
    let config = &workspace.config;
    let case = |label: &str, rules: &str| Case::new(label, rules, command.words(), config);
    shell::status("Resolving", "tags");
    // An empty value disables everything.
    let checked =
        variables::check_under("", check::command(&QUIET).args(build.flags()), workspace)?;
    let packages = checked.with_tags()?.packages;

    let mut cases = vec![case("(none)", "none")];
    let mut found_any = false;
    for member in &workspace.selected {
        let Some(Configured { table, .. }) =
            packages.iter().find(|package| package.id == member.id)
        else {
            continue;
        };
        found_any = true;
        let is_alone = packages.iter().all(|package| package.id == member.id);
        let mut add = |label: &str, rules: String| {
            let mut case = case(label, "none");
            // Setting the package's own variable avoids rebuilding the other packages.
            let own = name::of_variable(&table.package);
            let is_needed = !is_alone || case.variables.contains_key(&own);
            let variable = if is_needed { own } else { RULES_VAR.to_owned() };
            case.variables.insert(variable, rules);
            cases.push(case);
        };
        for tag in &table.tags {
            let label = if is_alone {
                &tag.name
            } else {
                &format!("{}::{}", table.package, tag.name)
            };
            add(label, variables::rule_for(&tag.name, table));
        }
        if !table.tags.is_empty() && CheckCounts::count(&member.targets).of_modules() > 0 {
            let label = format!("(modules of {})", member.name);
            add(&label, modules_alone(table));
        }
    }
    if !found_any {
        bail!(
            "no selected package has a build script that configures tagassert; select one with \
             `-p`, or run `cargo tagassert init`"
        );
    }
    cases.push(case("(all)", "all"));
    // A check in `warn` mode continues after a failure, so its message cannot move a value. This
    // case is only compiled, because tests that expect a panic would fail.
    let only_builds = ["check", "clippy", "build"].contains(&&*command.subcommand);
    let warning = if only_builds {
        command.words()
    } else {
        with_flags(&["check", "--tests"], build)
    };
    cases.push(Case::new("(all=warn)", "all=warn", warning, config));
    for library in optional::among(workspace) {
        let mut build = original.build.clone();
        (build.selection, build.features) =
            optional::without_feature(library, &build.selection, &build.features);
        build.all_targets &= !optional::depends_on_itself(library);
        let label = format!("({} without `{FEATURE}`)", library.name);
        cases.push(Case::new(
            &label,
            "",
            with_flags(&["check"], &build),
            config,
        ));
    }
    Ok(cases)
}

fn with_flags(start: &[&str], build: &Build) -> Vec<String> {
    let words = [start, &build.flags()].concat();
    words.into_iter().map(str::to_owned).collect()
}

/// Returns rules that enable all of a package's modules and none of its tags.
fn modules_alone(table: &Table) -> String {
    let roots: BTreeSet<_> = table
        .tags
        .iter()
        .filter_map(|tag| tag.name.split("::").next())
        .filter(|&root| root != table.package)
        .collect();
    let mut rules = table.package.clone();
    for root in roots {
        rules += ",-";
        rules += root;
    }
    rules
}
