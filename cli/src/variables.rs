//! The variables that hold rules.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::path::PathBuf;

use anyhow::{Result, bail};
use tagassert_core::RULES_VAR;
use tagassert_core::table::{Table, Variable};

use crate::args::Build;
use crate::cargo::{self, Checked};
use crate::editable::TextFile;
use crate::shell;

/// The names of the packages' own variables that a build would see: in our environment, or under `[env]` in Cargo's
/// configuration.
pub(crate) fn of_packages() -> BTreeSet<String> {
    let inherited = env::vars_os().filter_map(|(name, _)| name.into_string().ok());
    let prefix = format!("{RULES_VAR}_");
    (inherited.chain(configured()))
        .filter(|name| name.starts_with(&prefix))
        .collect()
}

fn configured() -> Vec<String> {
    let here = env::current_dir().unwrap_or_default();
    let home = (env::var_os("CARGO_HOME").map(PathBuf::from))
        .or_else(|| Some(env::home_dir()?.join(".cargo")));
    (here.ancestors().map(|dir| dir.join(".cargo")).chain(home))
        .flat_map(|dir| [dir.join("config.toml"), dir.join("config")])
        .filter_map(|path| TextFile::read(&path).ok()?.toml().ok())
        .filter_map(|config| {
            let variables = config.get("env")?.as_table_like()?.iter();
            Some(
                variables
                    .map(|(name, _)| name.to_owned())
                    .collect::<Vec<_>>(),
            )
        })
        .flatten()
        .collect()
}

/// The variables that give every package `rules`, whatever else is set.
pub(crate) fn everywhere(rules: &str) -> BTreeMap<String, String> {
    let names = of_packages().into_iter().chain([RULES_VAR.to_owned()]);
    names.map(|name| (name, rules.to_owned())).collect()
}

/// Runs `cargo check` with everything off, and makes sure that our rules reach the build scripts.
pub(crate) fn resolve_without_tags(build: &Build) -> Result<Checked> {
    // A spelling that no configuration is likely to have.
    const PROBE: &str = "none;none";
    let checked = cargo::resolve(
        cargo::command()
            .args(["check", "--quiet", "--message-format=json"])
            .args(build.flags())
            .envs(everywhere(PROBE)),
    )?;
    for package in &checked.packages {
        require(&package.table, PROBE)?;
    }
    Ok(checked)
}

/// Makes sure that a build script has seen the variables of [`everywhere`].
pub(crate) fn require(table: &Table, rules: &str) -> Result<()> {
    if let Some(Variable { name, value, .. }) = table.variables.iter().find(|it| it.value != rules)
    {
        bail!(
            "the build sees {name}=`{}` in place of the rules that this command sets; remove \
             `force = true` from its entry under [env] in .cargo/config.toml",
            shell::printable(value),
        );
    }
    Ok(())
}
