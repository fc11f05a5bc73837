//! Lets `cargo tagassert` resolve rules without running a build script. This is not public API.

#![allow(
    clippy::missing_errors_doc,
    clippy::must_use_candidate,
    reason = "the only caller is our own command"
)]

use std::path::{Path, PathBuf};

use tagassert_core::name;
use tagassert_core::rules::rule::without_line;
use tagassert_core::table::{Table, Variable};

use crate::cargo::Build;
use crate::config::Config;
use crate::error::Result;
use crate::flags::Flags;
use crate::manifest::Manifest;
use crate::neighbours::Neighbour;
use crate::package::Package;
use crate::plan::Plan;
use crate::rule::{Override, Rule};

/// Returns the table that a build of the package in `dir` would resolve, with `config` as its
/// `assertions.toml` and no variable set.
pub fn resolve(
    package: String,
    dir: &Path,
    config: &str,
    debug_assertions: bool,
    features: Vec<String>,
) -> Result<Table> {
    let build = Build {
        manifest_dir: dir.to_owned(),
        debug_assertions,
        features: Some(features),
        ..simulated_build(package)
    };
    Ok(Plan::new(&build, &Config::parse(config)?, &[])?.table)
}

/// Returns the table that a build of `package` would resolve under `variables`. `config` must
/// declare no tags, so that the result does not depend on the package's files.
pub fn resolve_for_try(package: &str, config: &str, variables: Vec<Variable>) -> Result<Table> {
    let build = Build {
        variables,
        is_under_try: true,
        ..simulated_build(package.to_owned())
    };
    let package = Package::without_files(package);
    Ok(Plan::for_package(&package, &build, &Config::parse(config)?, &[])?.table)
}

fn simulated_build(package: String) -> Build {
    Build {
        package,
        version: String::new(),
        manifest_dir: PathBuf::new(),
        out_dir: PathBuf::new(),
        profile: String::new(),
        debug_assertions: false,
        knows_profile: true,
        features: Some(Vec::new()),
        sets_cfg_by_hand: false,
        variables: Vec::new(),
        cover: None,
        is_under_try: false,
    }
}

/// Updates the unmatched rules in `table` from the present source of the package at `manifest`. The
/// build script does not watch every file, so its answer may be stale.
pub fn refresh_unmatched(table: &mut Table, manifest: &Path) {
    let tags: Vec<_> = table.tags.iter().map(|tag| tag.name.clone()).collect();
    let manifest = Manifest::new(manifest.parent().unwrap_or(manifest));
    let package = Package::new(&table.package, &tags, manifest);
    for variable in &mut table.variables {
        // A newer build script may accept rules that this release cannot parse.
        if let Ok(Override { mut rules, .. }) = Override::parse(&variable.name, &variable.value) {
            rules.retain(|rule| !package.matches_tag_or_module(&rule.pattern));
            variable.unmatched = rules.into_iter().map(|rule| rule.text).collect();
        }
    }
}

/// Decodes a text file in any encoding that `assertions.toml` may have.
pub fn decode(bytes: &[u8]) -> std::result::Result<String, String> {
    let mut text = String::new();
    crate::config::encoding::decode(bytes, &mut text)?;
    Ok(text)
}

/// Returns every name that the package in `dir` may declare as a tag.
pub fn possible_tags(dir: &Path) -> Vec<String> {
    Neighbour::new(String::new(), true, Manifest::new(dir)).tags()
}

/// Whether rustc enables debug assertions when it is called with `arguments`.
pub fn has_debug_assertions(arguments: &[String]) -> bool {
    Flags::parse(&arguments.join("\x1f")).debug_assertions(true, false)
}

/// One rule of a variable.
pub struct Matcher(Rule);

/// Parses the rules in `value`, which is the value of the variable `name`.
pub fn matchers(name: &str, value: &str) -> Result<Vec<Matcher>> {
    let rules = Override::parse(name, value)?.rules;
    Ok(rules.into_iter().map(Matcher).collect())
}

impl Matcher {
    /// The rule as written.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The rule's pattern, with `-` as `_`, and without its line.
    pub fn pattern(&self) -> String {
        name::of_package(without_line(self.0.pattern_text()))
    }

    /// The module and the line, if the pattern is `MODULE:LINE`.
    pub fn line(&self) -> Option<(&str, u32)> {
        self.0.pattern.line()
    }

    /// Whether the rule enables the checks that it matches.
    pub fn enables(&self) -> bool {
        self.0.is_on
    }

    /// Whether the rule applies to a check with this module's path and this `line!()`.
    pub fn matches(&self, module: &str, line: u32) -> bool {
        self.0.pattern.matches(module) || self.line() == Some((module, line))
    }
}
