//! Finds the rules and variables that match nothing in any package of a build. A build script
//! cannot decide this, because it sees only its own package.

use anyhow::Result;
use tagassert_core::rules::rule::{Parts, module_and_line};
use tagassert_core::table::{Table, Variable};
use tagassert_core::{RULES_VAR, name, suggest};

use super::check::{self, Configured, QUIET};
use super::options::Build;
use super::variables;
use super::workspace::Workspace;
use crate::cargo;
use crate::output::shell;

#[derive(Default)]
pub(crate) struct Unmatched {
    /// The rules that match nothing, each with the name of its variable.
    pub(crate) rules: Vec<(String, String)>,
    /// The variables that name no package, each with a hint.
    pub(crate) variables: Vec<(String, String)>,
}

impl Unmatched {
    /// Finds what matches nothing in `packages` or in their dev-dependencies.
    pub(crate) fn find(
        packages: &[Configured],
        workspace: &Workspace,
        build: &Build,
    ) -> Result<Self> {
        let unmatched = Self::among(&tables(packages), workspace);
        if unmatched.is_empty() || build.all_targets {
            return Ok(unmatched);
        }
        let checked = check::collect(
            check::command(&QUIET)
                .arg("--all-targets")
                .args(build.flags()),
            workspace,
        )?;
        let with_tests = Self::among(&tables(&checked.with_tags()?.packages), workspace);
        let rules = unmatched
            .rules
            .iter()
            .filter(|rule| !with_tests.rules.contains(rule));
        let variables = unmatched
            .variables
            .iter()
            .filter(|(name, _)| !with_tests.variables.iter().any(|(other, _)| other == name));
        for (what, _) in rules.chain(variables) {
            let what = shell::printable(what);
            shell::warn(format!(
                "`{what}` matches only a dev-dependency; pass `--all-targets` to list dev-dependencies"
            ));
        }
        Ok(with_tests)
    }

    pub(crate) fn among(tables: &[&Table], workspace: &Workspace) -> Self {
        let seen: Vec<_> = tables.iter().flat_map(|table| &table.variables).collect();
        let rules = rules(&seen);

        let members = workspace.metadata.packages.iter().filter(|member| {
            member
                .dependencies
                .iter()
                .any(|dependency| dependency.name == cargo::BUILDER)
        });
        let known: Vec<_> = tables
            .iter()
            .map(|table| table.package.as_str())
            .chain(members.map(|member| member.name.as_str()))
            .map(name::of_variable)
            .collect();
        let variables = variables::of_packages(&workspace.config)
            .into_iter()
            .filter(|name| !known.contains(name))
            .map(|name| (name.clone(), suggest::hint(&name, &known)))
            .collect();
        Self { rules, variables }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rules.is_empty() && self.variables.is_empty()
    }

    pub(crate) fn errors(&self) -> Vec<String> {
        let rules = self.rules.iter().map(|(rule, variable)| {
            let whose = match variable.as_str() {
                RULES_VAR => "any package in this build",
                _ => "its package",
            };
            let line = Parts::parse(rule)
                .ok()
                .and_then(|parts| module_and_line(parts.pattern));
            let what = line.map_or("tag or module", |_| "check");
            message(rule, variable, &format!("{what} of {whose}"))
        });
        let variables = self
            .variables
            .iter()
            .map(|(name, hint)| format!("{name} names no package that uses tagassert{hint}"));
        rules
            .chain(variables)
            .map(|message| shell::printable(&message))
            .collect()
    }
}

/// Returns the rules that match nothing for any reader of their variable, each with that variable's
/// name. `seen` has each variable as each reader saw it.
pub(crate) fn rules(seen: &[&Variable]) -> Vec<(String, String)> {
    let mut rules = Vec::new();
    for variable in seen {
        for rule in &variable.unmatched {
            let entry = (rule.clone(), variable.name.clone());
            let mut readers = seen.iter().filter(|other| other.name == variable.name);
            if readers.all(|reader| reader.unmatched.contains(rule)) && !rules.contains(&entry) {
                rules.push(entry);
            }
        }
    }
    rules
}

pub(crate) fn message(rule: &str, variable: &str, what: &str) -> String {
    shell::printable(&format!(
        "the rule `{rule}` in {variable} matches no {what}"
    ))
}

fn tables(packages: &[Configured]) -> Vec<&Table> {
    packages.iter().map(|package| &package.table).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_is_unmatched_only_if_no_reader_of_its_variable_matches_it() {
        let seen = [("A", "x y"), ("A", "y z"), ("B", "x")].map(|(name, unmatched)| Variable {
            name: name.to_owned(),
            value: String::new(),
            unmatched: unmatched.split(' ').map(str::to_owned).collect(),
        });
        let expected = [("y", "A"), ("x", "B")].map(|(rule, name)| (rule.into(), name.into()));
        assert_eq!(rules(&seen.each_ref()), expected);
    }
}
