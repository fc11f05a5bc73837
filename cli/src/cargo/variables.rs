//! Finds and overrides the environment variables that hold rules: `ASSERT_TAGS`, and each package's
//! `ASSERT_TAGS_<PACKAGE>`.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::process::Command;

use anyhow::{Result, bail};
use tagassert_core::table::Variable;
use tagassert_core::{RULES_VAR, files};
use toml_edit::Item;

use super::check::{self, Checked};
use crate::edit::editable::TextFile;
use crate::output::shell;

/// Returns the names of the packages' own variables that a build would see: in our environment, or
/// under `[env]` in Cargo's configuration.
pub(crate) fn of_packages() -> BTreeSet<String> {
    let inherited = env::vars_os().filter_map(|(name, _)| name.into_string().ok());
    let prefix = format!("{RULES_VAR}_");
    inherited
        .chain(configured())
        .filter(|name| name.starts_with(&prefix))
        .collect()
}

fn configured() -> Vec<String> {
    let here = env::current_dir().unwrap_or_default();
    let home = files::cargo_home();
    let mut names = Vec::new();
    for dir in here.ancestors().map(|dir| dir.join(".cargo")).chain(home) {
        for file in ["config.toml", "config"] {
            if let Ok(config) = TextFile::read(&dir.join(file)).and_then(|file| file.toml())
                && let Some(variables) = config.get("env").and_then(Item::as_table_like)
            {
                names.extend(variables.iter().map(|(name, _)| name.to_owned()));
            }
        }
    }
    names
}

/// Returns the variables that give every package `rules`, whatever else is set.
pub(crate) fn everywhere(rules: &str) -> BTreeMap<String, String> {
    let names = of_packages().into_iter().chain([RULES_VAR.to_owned()]);
    names.map(|name| (name, rules.to_owned())).collect()
}

/// Runs a [`check::command`] with `rules` everywhere, and makes sure that they reach the build
/// scripts.
pub(crate) fn check_under(rules: &str, check: &mut Command) -> Result<Checked> {
    let checked = check::collect(check.envs(everywhere(rules)))?;
    let mut seen = checked
        .packages
        .iter()
        .flat_map(|package| &package.table.variables);
    if let Some(Variable { name, value, .. }) = seen.find(|variable| variable.value != rules) {
        bail!(
            "the build sees {name}=`{}` instead of the rules that this command sets; remove \
             `force = true` from its entry under [env] in .cargo/config.toml",
            shell::printable(value),
        );
    }
    Ok(checked)
}
