//! Finds and overrides the environment variables that hold rules: `ASSERT_TAGS`, and each package's
//! `ASSERT_TAGS_<PACKAGE>`.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::process::Command;

use anyhow::{Result, bail};
use tagassert_core::RULES_VAR;
use tagassert_core::name;
use tagassert_core::table::{Table, Variable};

use super::check::{self, Checked};
use super::config::Config;
use super::workspace::Workspace;
use crate::output::shell;

/// Returns the names of the packages' own variables that a build would see: in our environment, or
/// under `[env]` in Cargo's configuration.
pub(crate) fn of_packages(config: &Config) -> BTreeSet<String> {
    let inherited = env::vars_os().filter_map(|(name, _)| name.into_string().ok());
    let prefix = format!("{RULES_VAR}_");
    inherited
        .chain(config.variables.keys().cloned())
        .filter(|name| name.starts_with(&prefix))
        .collect()
}

/// Returns the variables that give every package `rules`, whatever else is set.
pub(crate) fn everywhere(rules: &str, config: &Config) -> BTreeMap<String, String> {
    let names = of_packages(config)
        .into_iter()
        .chain([RULES_VAR.to_owned()]);
    names.map(|name| (name, rules.to_owned())).collect()
}

/// Runs a [`check::command`] with `rules` everywhere, and makes sure that they reach the build
/// scripts.
pub(crate) fn check_under(
    rules: &str,
    check: &mut Command,
    workspace: &Workspace,
) -> Result<Checked> {
    let config = &workspace.config;
    let checked = check::collect(check.envs(everywhere(rules, config)), workspace)?;
    let mut seen = checked
        .packages
        .iter()
        .flat_map(|package| &package.table.variables);
    let is_forced = |name: &str| {
        config
            .variables
            .get(name)
            .is_some_and(|entry| entry.is_forced)
    };
    let is_overridden = |variable: &&Variable| variable.value != rules || is_forced(&variable.name);
    if let Some(Variable { name, value, .. }) = seen.find(is_overridden) {
        bail!(
            "the build sees {name}=`{}` instead of the rules that this command sets; remove \
             `force = true` from its entry under [env] in .cargo/config.toml",
            shell::printable(value),
        );
    }
    Ok(checked)
}

/// Returns the shortest rule that matches `tag`, and nothing else in `table`.
pub(crate) fn rule_for(tag: &str, table: &Table) -> String {
    let has_children = table
        .tags
        .iter()
        .any(|other| other.name != tag && name::is_within(&other.name, tag));
    let rule = if name::is_within(tag, &table.package) {
        &format!("{}::{tag}", table.package)
    } else {
        tag
    };
    format!("{rule}{}", if has_children { "$" } else { "" })
}
