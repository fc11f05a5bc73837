//! The user's rules: which packages they name, what they mean for each, and which of them match nothing.
//!
//! The builder parses and resolves them, exactly as it does in a build script.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::path::Path;

use anyhow::{Context, Result};
use cargo_metadata::Package;
use tagassert_build::__private::{self as builder, Matcher};
use tagassert_core::cover::Request;
use tagassert_core::table::{Table, Variable};
use tagassert_core::{RULES_VAR, files, name, suggest};

use crate::cargo::config::Config;
use crate::cargo::variables;
use crate::output::shell;

/// The `assertions.toml` that an instrumented package is treated as having. With `typecheck`, a variable
/// that only a disabled check reads still counts as used.
const CONFIG: &str = "typecheck = true\nstateless = true\nactivate = ['all']";

pub(crate) struct Rules {
    /// The value of `ASSERT_TAGS` and of each package's own variable, by name.
    variables: BTreeMap<String, String>,
    /// Each rule, with the name of its variable.
    matchers: Vec<(String, Matcher)>,
}

impl Rules {
    /// Reads the variables that a build script would see.
    pub(super) fn read(config: &Config) -> Result<Self> {
        let mut rules = Self {
            variables: BTreeMap::new(),
            matchers: Vec::new(),
        };
        for name in variables::of_packages(config)
            .into_iter()
            .chain([RULES_VAR.to_owned()])
        {
            let value = match (config.env.get(&name), env::var_os(&name)) {
                (Some(entry), inherited) if entry.force || inherited.is_none() => {
                    entry.value.clone()
                }
                (_, Some(inherited)) => inherited,
                (_, None) => continue,
            };
            let value = value.into_string().ok().with_context(|| {
                format!("{name} is not valid UTF-8; set it from a UTF-8 terminal")
            })?;
            for matcher in builder::matchers(&name, &value)? {
                rules.matchers.push((name.clone(), matcher));
            }
            rules.variables.insert(name, value);
        }
        Ok(rules)
    }

    /// Drops the rules that disable checks, so that [`Self::names`] ignores them.
    pub(super) fn only_enabling(mut self) -> Self {
        self.matchers.retain(|(_, matcher)| matcher.enables());
        self
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.variables.is_empty()
    }

    /// Whether a rule starts with the name of `package`, or the package has a variable of its own.
    pub(super) fn names(&self, package: &str) -> bool {
        let package = name::of_package(package);
        self.variables.contains_key(&name::of_variable(&package))
            || self.matchers.iter().any(|(variable, matcher)| {
                variable == RULES_VAR && name::is_within(&matcher.pattern(), &package)
            })
    }

    /// The table of an instrumented package.
    pub(super) fn resolve(&self, package: &Package, cover: Option<&Request>) -> Result<Table> {
        let package = name::of_package(&package.name);
        let variable = |name: String| {
            let value = self.variables.get(&name)?.clone();
            Some(Variable {
                name,
                value,
                unmatched: Vec::new(),
            })
        };
        let names = [RULES_VAR.to_owned(), name::of_variable(&package)];
        let mut table = resolve(&package, names.into_iter().filter_map(variable).collect())?;
        table.cover = cover.cloned();
        Ok(table)
    }

    /// A message for each rule that matches none of `modules`, and nothing in the packages that use
    /// tagassert and have been built in `target_dir`.
    pub(super) fn unmatched(&self, modules: &[String], target_dir: &Path) -> Vec<String> {
        let mut unmatched: Vec<_> = self.matchers.iter().collect();
        unmatched.retain(|(variable, matcher)| {
            let reads_variable = |module: &&String| {
                let package = module.split("::").next().unwrap_or(module);
                variable == RULES_VAR || *variable == name::of_variable(package)
            };
            !(modules.iter().filter(reads_variable)).any(|module| matcher.matches(module))
        });
        if unmatched.is_empty() {
            return Vec::new();
        }

        let tables = tables_of_build_scripts(target_dir);
        let seen: Vec<_> = tables.iter().flat_map(|table| &table.variables).collect();
        unmatched.retain(|(name, matcher)| {
            !seen.iter().any(|variable| {
                variable.name == *name
                    && variable.value == self.variables[name]
                    && !variable.unmatched.iter().any(|rule| rule == matcher.text())
            })
        });

        let tags = tables.iter().flat_map(|table| &table.tags);
        let known: BTreeSet<_> = modules
            .iter()
            .flat_map(|module| name::prefixes(module))
            .chain(tags.map(|tag| tag.name.as_str()))
            .collect();
        let known = Vec::from_iter(known);
        let message = |(variable, matcher): &(String, Matcher)| {
            let rule = matcher.text();
            let hint = suggest::hint(&matcher.pattern(), &known);
            shell::printable(&format!(
                "the rule `{rule}` in {variable} matches no check in this build{hint}"
            ))
        };
        unmatched.into_iter().map(message).collect()
    }
}

/// The table of the package called `package` under `variables`.
pub(super) fn resolve(package: &str, variables: Vec<Variable>) -> Result<Table> {
    let mut table = builder::resolve_for_try(package, CONFIG, variables)?;
    // A change in another package's rule must leave this table the same, or the package is recompiled.
    table.variables.clear();
    table.module_rules.clear();
    Ok(table)
}

fn tables_of_build_scripts(target_dir: &Path) -> Vec<Table> {
    let may_have_tables = |dir: &Path| {
        !["deps", "incremental", "packages", ".fingerprint"]
            .iter()
            .any(|name| dir.ends_with(name))
    };
    files::under(target_dir, &may_have_tables)
        .iter()
        .filter(|path| Table::is_file(path))
        .filter_map(|path| Table::load(path).ok())
        .collect()
}
