//! Reads Cargo's configuration.
//!
//! `cargo-config2` reads the files and the environment, but neither `--config` nor `include`. If
//! the user has those, we lay the keys that we need over its result. It also rejects a few values
//! that Cargo accepts, such as `build.jobs = "default"`, and then we read those keys from all the
//! files.

use std::collections::BTreeMap;
use std::env;
use std::ffi::OsString;
use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};

use anyhow::{Context, Result};
use cargo_config2::{ResolveOptions, Walk};
use toml_edit::{DocumentMut, Item, Value};

use super::options::Global;

/// The keys under `[build]` that name a program or a directory that we need to know.
const BUILD_PATHS: [&str; 4] = ["build-dir", "rustc", "rustc-wrapper", "rustdoc"];

pub(crate) struct Config {
    pub(crate) aliases: BTreeMap<String, Vec<String>>,
    /// The entries under `[env]`.
    pub(crate) variables: BTreeMap<String, Entry>,
    /// The other keys.
    pub(crate) keys: cargo_config2::Config,
}

pub(crate) struct Entry {
    pub(crate) value: OsString,
    pub(crate) is_forced: bool,
}

/// A file, or the value of one `--config`.
struct Layer {
    document: DocumentMut,
    /// The directory at which its relative paths start.
    base: PathBuf,
    /// Whether it comes from `--config`, and so takes priority over the environment.
    is_from_flag: bool,
}

impl Config {
    pub(crate) fn load(global: &Global) -> Result<Self> {
        let here = env::current_dir().context("cannot find the current directory")?;
        let mut layers = layers(&here, &global.config);
        let keys = if layers.iter().all(Layer::is_plain)
            && let Ok(keys) = load_keys(Some(&here), &[])
        {
            layers.clear();
            keys
        } else {
            load_keys(Some(&here), &layers).or_else(|_| load_keys(None, &layers))?
        };

        let mut config = Self {
            aliases: BTreeMap::new(),
            variables: BTreeMap::new(),
            keys,
        };
        for (name, alias) in &config.keys.alias {
            config.aliases.insert(name.clone(), alias.list.clone());
        }
        for (name, entry) in &config.keys.env {
            let (value, is_forced) = (entry.value.clone(), entry.force);
            config
                .variables
                .insert(name.clone(), Entry { value, is_forced });
        }
        for layer in &layers {
            layer.apply(&mut config);
        }
        Ok(config)
    }

    /// Returns the value that Cargo gives the variable `name` in a build.
    pub(crate) fn variable(&self, name: &str) -> Option<OsString> {
        match (self.variables.get(name), env::var_os(name)) {
            (Some(entry), inherited) if entry.is_forced || inherited.is_none() => {
                Some(entry.value.clone())
            }
            (_, inherited) => inherited,
        }
    }
}

/// Runs `cargo-config2` on the files for the directory `here`, if any, and on the paths in
/// `layers`.
fn load_keys(here: Option<&Path>, layers: &[Layer]) -> Result<cargo_config2::Config> {
    let mut environment: BTreeMap<_, _> = env::vars_os()
        .filter(|(name, _)| name != "CARGO_BUILD_JOBS")
        .collect();
    for layer in layers {
        layer.add_paths(&mut environment);
    }
    let options = ResolveOptions::default().env(environment);
    let keys = match here {
        Some(here) => cargo_config2::Config::load_with_options(here, options),
        None => {
            cargo_config2::Config::load_with_options(MAIN_SEPARATOR_STR, options.cargo_home(None))
        }
    };
    keys.context("cannot read Cargo's configuration")
}

/// Returns the name of the variable that sets `key`.
pub(crate) fn variable_for(key: &str) -> String {
    format!("cargo_{key}")
        .to_uppercase()
        .replace(['-', '.'], "_")
}

/// Returns all the layers, from the lowest priority to the highest. Cargo itself reports a file or
/// a value that is invalid.
fn layers(here: &Path, flags: &[String]) -> Vec<Layer> {
    let mut layers = Vec::new();
    let files: Vec<_> = Walk::new(here).collect();
    for file in files.iter().rev() {
        add_file(file, false, &mut Vec::new(), &mut layers);
    }
    for flag in flags {
        let file = here.join(flag);
        if file.is_file() {
            add_file(&file, true, &mut Vec::new(), &mut layers);
        } else if let Ok(document) = flag.parse() {
            let base = here.to_owned();
            layers.push(Layer {
                document,
                base,
                is_from_flag: true,
            });
        }
    }
    layers
}

/// Adds `file` after the files that it includes. `seen` stops a cycle.
fn add_file(file: &Path, is_from_flag: bool, seen: &mut Vec<PathBuf>, layers: &mut Vec<Layer>) {
    let (Ok(identity), Some(document)) = (file.canonicalize(), super::read_toml(file)) else {
        return;
    };
    if seen.contains(&identity) {
        return;
    }
    seen.push(identity);
    let includes = document
        .get("include")
        .and_then(|list| list.clone().into_value().ok());
    for include in includes.iter().filter_map(Value::as_array).flatten() {
        let table = include.as_inline_table();
        let path = table.and_then(|table| table.get("path")).unwrap_or(include);
        if let Some(path) = path.as_str() {
            add_file(&file.with_file_name(path), is_from_flag, seen, layers);
        }
    }
    let base = file.ancestors().nth(2).unwrap_or(file).to_owned();
    layers.push(Layer {
        document,
        base,
        is_from_flag,
    });
}

impl Layer {
    fn is_plain(&self) -> bool {
        !self.is_from_flag && !self.document.contains_key("include")
    }

    fn entries(&self, table: &str) -> impl Iterator<Item = (&str, &Item)> {
        let table = self.document.get(table).and_then(Item::as_table_like);
        table.into_iter().flat_map(toml_edit::TableLike::iter)
    }

    fn overrides(&self, variable: &str) -> bool {
        self.is_from_flag || env::var_os(variable).is_none()
    }

    /// Adds the keys whose values are paths to `environment`, where `cargo-config2` reads them.
    fn add_paths(&self, environment: &mut BTreeMap<OsString, OsString>) {
        let programs = self
            .entries("build")
            .filter(|(key, _)| BUILD_PATHS.contains(key));
        let programs = programs.map(|(key, path)| (format!("build.{key}"), path));
        let linkers = self.entries("target").filter_map(|(triple, keys)| {
            Some((format!("target.{triple}.linker"), keys.get("linker")?))
        });
        for (key, path) in programs.chain(linkers) {
            let name = variable_for(&key);
            if let Some(path) = path.as_str().filter(|_| self.overrides(&name)) {
                let is_path = path.contains(std::path::is_separator);
                let path = if is_path {
                    self.base.join(path)
                } else {
                    path.into()
                };
                environment.insert(name.into(), path.into());
            }
        }
    }

    /// Sets the other keys in `config`.
    fn apply(&self, config: &mut Config) {
        for (name, alias) in self.entries("alias") {
            config.aliases.insert(name.to_owned(), words(alias));
        }
        for (name, entry) in self.entries("env") {
            if let Some(value) = entry.get("value").unwrap_or(entry).as_str() {
                let is_forced = entry.get("force").and_then(Item::as_bool) == Some(true);
                let value = value.into();
                config
                    .variables
                    .insert(name.to_owned(), Entry { value, is_forced });
            }
        }
        if let Some((_, targets)) = self.entries("build").find(|(key, _)| *key == "target")
            && self.overrides("CARGO_BUILD_TARGET")
        {
            config.keys.build.target = Some(words(targets).into_iter().map(Into::into).collect());
        }
    }
}

/// Reads a value that is a list of strings, or a string of words.
fn words(item: &Item) -> Vec<String> {
    let listed = item
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(Value::as_str);
    let split = item.as_str().into_iter().flat_map(str::split_whitespace);
    listed.chain(split).map(str::to_owned).collect()
}
