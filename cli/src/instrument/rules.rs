//! The user's rules: which packages they name, and what they mean for each.
//!
//! The builder parses and resolves them, exactly as it does in a build script.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use tagassert_build::__private::{self as builder, Matcher};
use tagassert_core::table::{Table, Variable};
use tagassert_core::{RULES_VAR, name};

use crate::cargo::config::Config;
use crate::cargo::variables;

/// The `assertions.toml` that an instrumented package is treated as having. With `typecheck`, a
/// variable that only a disabled check reads still counts as used.
const CONFIG: &str = "typecheck = true\nstateless = true\nactivate = ['all']";

#[derive(Default)]
pub(crate) struct Rules {
    /// The value of `ASSERT_TAGS` and of each package's own variable, by name.
    pub(super) variables: BTreeMap<String, String>,
    /// Each rule, with the name of its variable.
    pub(super) matchers: Vec<(String, Matcher)>,
}

impl Rules {
    /// Reads the variables that a build script would see.
    pub(super) fn read(config: &Config) -> Result<Self> {
        let mut rules = Self::default();
        for name in variables::of_packages(config)
            .into_iter()
            .chain([RULES_VAR.to_owned()])
        {
            let Some(value) = config.variable(&name) else {
                continue;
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
}

/// The table of an instrumented package, under the variables with these `values`.
pub(super) fn resolve(package: &str, values: &BTreeMap<String, String>) -> Result<Table> {
    let package = name::of_package(package);
    let variable = |name: String| {
        let value = values.get(&name)?.clone();
        Some(Variable {
            name,
            value,
            unmatched: Vec::new(),
        })
    };
    let names = [RULES_VAR.to_owned(), name::of_variable(&package)];
    let variables = names.into_iter().filter_map(variable).collect();
    let mut table = builder::resolve_for_try(&package, CONFIG, variables)?;
    // A change in another package's rule must leave this table the same, or the package is
    // recompiled.
    table.variables.clear();
    table.module_rules.clear();
    Ok(table)
}
