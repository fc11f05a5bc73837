//! Reads the Cargo command that `try`, `cover` and `check` are to run.
//!
//! A flag means the same before and after our own `--`, so these are all one command:
//!
//! ```text
//! cargo tagassert try --release -p db -- run input.txt
//! cargo tagassert try -- run -rp db input.txt
//! cargo tagassert try -p db -- r --release input.txt
//! ```
//!
//! We read only the flags that we need. Cargo gets the user's own words, and reports their
//! mistakes.

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use anyhow::{Result, bail, ensure};
use lexopt::Arg::{Long, Short, Value};
use lexopt::{Parser, ValueExt};

use super::config::Config;
use super::options::Build;
use crate::output::child;

/// The subcommands that take the flags of `cargo build`.
const BUILDING: [&str; 10] = [
    "bench", "build", "check", "clippy", "doc", "fix", "run", "rustc", "rustdoc", "test",
];

/// The subcommands that can succeed without passing the selected packages to rustc.
const NOT_COMPILING: [&str; 12] = [
    "clean",
    "doc",
    "fetch",
    "fix",
    "fmt",
    "generate-lockfile",
    "help",
    "metadata",
    "rustdoc",
    "tree",
    "update",
    "vendor",
];

const BUILT_IN_ALIASES: [(&str, &str); 5] = [
    ("b", "build"),
    ("c", "check"),
    ("d", "doc"),
    ("r", "run"),
    ("t", "test"),
];

#[derive(Clone, Default)]
pub(crate) struct CommandLine {
    /// The subcommand, after aliases have been expanded.
    pub(crate) subcommand: String,
    /// The options from both sides of our `--`.
    pub(crate) build: Build,
    /// Whether we know the subcommand's flags. That is not so for most third-party subcommands.
    pub(crate) is_known: bool,
    pub(crate) has_target_dir: bool,
    asks_for_help: bool,
    /// The words that are not in `build`, but that choose which crates are compiled.
    targets: Vec<String>,
    /// The words that Cargo reads itself.
    for_cargo: Vec<String>,
    /// The words that Cargo passes on, with any `--` before them.
    for_program: Vec<String>,
}

/// The names that can stand for a subcommand.
struct Names<'a> {
    aliases: &'a BTreeMap<String, Vec<String>>,
    is_installed: &'a dyn Fn(&str) -> bool,
}

impl CommandLine {
    /// Reads `words`, and adds the options in `outer`. If `words` have no subcommand, they follow
    /// `default`.
    pub(crate) fn read(outer: &Build, words: &[String], default: &[&str]) -> Result<Self> {
        let parse = |aliases| {
            let is_installed = &is_installed;
            Self::parse(
                outer,
                words,
                default,
                &Names {
                    aliases,
                    is_installed,
                },
            )
        };
        // A `--config` among the words can define an alias.
        let no_aliases = BTreeMap::new();
        let config = Config::load(&parse(&no_aliases)?.build.global)?;
        parse(&config.aliases)
    }

    fn parse(outer: &Build, words: &[String], default: &[&str], names: &Names<'_>) -> Result<Self> {
        let is_users_alias = words
            .first()
            .is_some_and(|word| names.aliases.contains_key(word));
        let (words, at) = expand(words.to_vec(), default, names)?;
        let subcommand = words[at].clone();
        let is_nextest_build = subcommand == "nextest"
            && words
                .get(at + 1)
                .is_some_and(|word| ["archive", "list", "run"].contains(&&**word));
        let mut command = Self {
            is_known: BUILDING.contains(&&*subcommand) || is_nextest_build,
            subcommand,
            build: outer.clone(),
            ..Self::default()
        };
        // Such an alias often runs a tool, which then builds the packages that the user has in
        // mind.
        command.build.selection.includes_default =
            is_users_alias && command.subcommand == "run" && outer.selection.packages.is_empty();
        command.read_flags(&words[..at])?;
        command.for_cargo.push(words[at].clone());
        command.read_flags(&words[at + 1..])?;

        let flags = command.spell(outer);
        command.for_cargo.extend(flags);
        // The outer flags come last, so they take priority.
        command
            .build
            .global
            .config
            .rotate_left(outer.global.config.len());
        Ok(command)
    }

    /// Adds `words` to the command, and notes what their flags mean.
    fn read_flags(&mut self, words: &[String]) -> Result<()> {
        let end = words.iter().take_while(|&word| word != "--").count();
        let mut parser = Parser::from_args(&words[..end]);
        let mut start = 0;
        while let Some(argument) = parser.next()? {
            let flag = match argument {
                Short(letter) => format!("-{letter}"),
                Long(name) => format!("--{name}"),
                // `cargo run` passes its first plain argument, and all that follows, to the
                // program.
                Value(_) if self.subcommand == "run" => break,
                Value(_) => String::new(),
            };
            let chooses_targets = self.read_flag(&flag, &mut parser)?;
            // In `-rp db`, the word has more flags.
            let Some(rest) = parser.try_raw_args() else {
                continue;
            };
            let read = &words[start..end - rest.as_slice().len()];
            start += read.len();
            if chooses_targets {
                self.targets.extend_from_slice(read);
            }
            if self.subcommand != "run" || !["--all", "--exclude", "--workspace"].contains(&&*flag)
            {
                self.for_cargo.extend_from_slice(read);
            }
        }
        self.for_program = words[start..].to_vec();
        Ok(())
    }

    /// Reads one flag with its value. `flag` is empty for a plain argument. Returns whether these
    /// words belong in [`Self::targets`].
    fn read_flag(&mut self, flag: &str, parser: &mut Parser) -> Result<bool> {
        let is_nextest = self.subcommand == "nextest";
        let Build {
            selection,
            features,
            global,
            ..
        } = &mut self.build;
        match flag {
            "-p" | "--package" => selection.packages.extend(value(parser)?),
            "--workspace" | "--all" => selection.workspace = true,
            "--exclude" => selection.exclude.extend(value(parser)?),
            "--manifest-path" => selection.manifest_path = value(parser)?,
            "-F" | "--features" => features.features.extend(value(parser)?),
            "--all-features" => features.all_features = true,
            "--no-default-features" => features.no_default_features = true,
            "--locked" => global.locked = true,
            "--offline" => global.offline = true,
            "--frozen" => global.frozen = true,
            // Other tools use this flag for their own files.
            "--config" if self.is_known => global.config.extend(value(parser)?),
            "-Z" => global.unstable.extend(value(parser)?),
            "-r" | "--release" => self.build.release = true,
            "--profile" if !is_nextest => self.build.profile = value(parser)?,
            "--cargo-profile" => self.build.profile = value(parser)?,
            "--target" => self.build.target.extend(value(parser)?),
            "--all-targets" => self.build.all_targets = true,
            "--target-dir" => self.has_target_dir = value(parser)?.is_some(),
            "-h" | "--help" => self.asks_for_help = true,
            "-q" | "-v" => {}
            "-j" | "--jobs" | "--color" | "--message-format" => _ = value(parser)?,
            "--bench" | "--bin" | "--crate-type" | "--example" | "--test" => {
                return Ok(value(parser)?.is_some());
            }
            "--benches"
            | "--bins"
            | "--doc"
            | "--examples"
            | "--lib"
            | "--tests"
            | "--ignore-rust-version" => return Ok(true),
            // With the name of a test, Cargo does not build the examples.
            "" => return Ok(!is_nextest),
            _ => _ = parser.optional_value(),
        }
        Ok(false)
    }

    /// Returns the options in `build` as flags for the subcommand.
    fn spell(&self, build: &Build) -> Vec<String> {
        let mut build = build.clone();
        let mut flags = Vec::new();
        if self.subcommand == "run" {
            // Cargo runs one package, so these only choose the packages that we work on.
            build.selection.workspace = false;
            build.selection.exclude.clear();
        } else if self.subcommand == "nextest"
            && let Some(profile) = build.profile.take()
        {
            flags.extend(["--cargo-profile".to_owned(), profile]);
        }
        flags.extend(build.flags().into_iter().map(str::to_owned));
        flags
    }

    pub(crate) fn add_features(&mut self, features: &str) {
        self.build.features.features.push(features.to_owned());
        self.add_flag("--features");
        self.add_flag(features);
    }

    /// Adds a word for Cargo, after the user's own.
    pub(crate) fn add_flag(&mut self, flag: &str) {
        self.for_cargo.push(flag.to_owned());
    }

    /// Returns the arguments for Cargo.
    pub(crate) fn words(&self) -> Vec<String> {
        [&self.for_cargo[..], &self.for_program].concat()
    }

    /// Whether a successful run has compiled the selected packages, or found them fresh.
    pub(crate) fn compiles(&self) -> bool {
        !self.asks_for_help && !NOT_COMPILING.contains(&&*self.subcommand)
    }

    pub(crate) fn runs_programs(&self) -> bool {
        ["bench", "nextest", "run", "test"].contains(&&*self.subcommand)
    }

    /// Returns a command that builds the same crates and runs none of them, if there is one.
    pub(crate) fn build_only(&self) -> Option<Self> {
        let has_flag = |start: &str| self.targets.iter().any(|word| word.starts_with(start));
        let subcommand = self.subcommand.as_str();
        let start: &[&str] = match subcommand {
            _ if !self.is_known || self.asks_for_help || has_flag("--doc") => return None,
            "bench" | "test" => &[subcommand, "--no-run"],
            "nextest" => &["test", "--no-run"],
            "run" if has_flag("--bin") || has_flag("--example") => &["build"],
            "run" => &["build", "--bins", "--keep-going"],
            "build" | "check" | "clippy" | "rustc" => &[subcommand, "--keep-going"],
            _ => return None,
        };
        let mut command = self.clone();
        if subcommand == "nextest" {
            "test".clone_into(&mut command.subcommand);
        }
        let start = start.iter().map(|&word| word.to_owned());
        command.for_cargo = start.chain(command.spell(&self.build)).collect();
        command.for_cargo.extend_from_slice(&self.targets);
        // Only these two pass their arguments to the compiler.
        if !["clippy", "rustc"].contains(&subcommand) {
            command.for_program.clear();
        }
        Some(command)
    }
}

/// Takes the value of the flag that `parser` has just read.
fn value(parser: &mut Parser) -> Result<Option<String>> {
    let value = parser.optional_value().or_else(|| {
        let mut rest = parser.try_raw_args()?;
        rest.next_if(|word| !word.to_string_lossy().starts_with('-'))
    });
    Ok(value.map(ValueExt::string).transpose()?)
}

/// Expands aliases, or adds the `default` subcommand. Returns the words, and the subcommand's
/// index.
fn expand(
    mut words: Vec<String>,
    default: &[&str],
    names: &Names<'_>,
) -> Result<(Vec<String>, usize)> {
    let mut expanded = Vec::new();
    loop {
        let Some(at) = find_subcommand(&words, names)? else {
            words.splice(..0, default.iter().map(|&word| word.to_owned()));
            return Ok((words, 0));
        };
        let name = words[at].clone();
        ensure!(
            !name.starts_with('+'),
            "choose the toolchain before our subcommand, as in `cargo {name} tagassert`"
        );
        let Some(alias) = names.alias(&name).filter(|_| !expanded.contains(&name)) else {
            return Ok((words, at));
        };
        words.splice(at..=at, alias);
        expanded.push(name);
    }
}

/// Returns the index of the first word after Cargo's global flags, if that is a subcommand.
fn find_subcommand(words: &[String], names: &Names<'_>) -> Result<Option<usize>> {
    let end = words.iter().take_while(|&word| word != "--").count();
    let mut parser = Parser::from_args(&words[..end]);
    while let Some(argument) = parser.next()? {
        match argument {
            Short('q' | 'v') | Long("frozen" | "locked" | "offline" | "quiet" | "verbose") => {}
            Short('Z') | Long("color" | "config") => _ = value(&mut parser)?,
            Short('C') => bail!("`-C` is not supported; change to that directory first"),
            Short(_) | Long(_) => break,
            Value(_) => {
                let at = end - parser.raw_args()?.as_slice().len() - 1;
                // In `-q parser`, the word is an argument of the default subcommand.
                return Ok((at == 0 || names.has(&words[at])).then_some(at));
            }
        }
    }
    Ok(None)
}

impl Names<'_> {
    fn has(&self, name: &str) -> bool {
        BUILDING.contains(&name) || self.aliases.contains_key(name) || (self.is_installed)(name)
    }

    /// Returns the words that replace `name`, if it is an alias.
    fn alias(&self, name: &str) -> Option<Vec<String>> {
        let Some(words) = self.aliases.get(name) else {
            let (_, subcommand) = BUILT_IN_ALIASES.iter().find(|(alias, _)| *alias == name)?;
            return Some(vec![(*subcommand).to_owned()]);
        };
        // Clippy is not built in, so it is the only one of these that an alias can replace.
        let is_ignored = BUILDING.contains(&name) && name != "clippy";
        // An alias such as `xtask = "run -p xtask --"` defines a subcommand, with flags of its own.
        let is_tool = matches!(&words[..], [first, .., last] if first == "run" && last == "--");
        (!is_ignored && !is_tool).then(|| words.clone())
    }
}

fn is_installed(subcommand: &str) -> bool {
    let Ok(list) = child::output(super::command().args(["--color=never", "--list"])) else {
        return false;
    };
    let list = String::from_utf8_lossy(&list.stdout);
    list.lines()
        .any(|line| line.split_whitespace().next() == Some(subcommand))
}
