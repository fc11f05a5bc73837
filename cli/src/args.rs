//! The command line.

use std::env;
use std::path::PathBuf;

use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};

use crate::migrate::Mapping;

/// Adopt tagassert, see which tags are on, and keep the others from rotting
#[derive(Parser)]
#[command(bin_name = "cargo tagassert", version)]
#[command(after_help = "Exit status: 0 on success, 1 on a failure, 2 on a wrong command line.")]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,

    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub(crate) color: ColorChoice,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Add the dependencies, build.rs and assertions.toml to a package
    Init(Init),
    /// Show each tag's state, and the rule that decided it
    List(List),
    /// Build with no tags, each tag alone, and all tags
    Check(Check),
    /// Run the tests, and show which checks ran and what they cost
    Cover(Cover),
    /// Rewrite `debug_assert!` and its kin to tagassert's macros
    Migrate(Migrate),
}

#[derive(Args)]
pub(crate) struct Init {
    /// Depend on this checkout of tagassert
    #[arg(long, value_name = "DIR", conflicts_with = "git")]
    pub(crate) path: Option<PathBuf>,

    /// Depend on this git repository of tagassert
    #[arg(long, value_name = "URL")]
    pub(crate) git: Option<String>,

    #[command(flatten)]
    pub(crate) selection: Selection,
}

#[derive(Args)]
pub(crate) struct List {
    /// How to print the result
    #[arg(long, value_enum, default_value = "table")]
    pub(crate) format: Format,

    #[command(flatten)]
    pub(crate) build: Build,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Format {
    Table,
    Json,
    Markdown,
}

#[derive(Args)]
pub(crate) struct Check {
    /// The Cargo command to run in place of `check`, such as `test` or `clippy -- -D warnings`
    #[arg(last = true, value_name = "COMMAND")]
    pub(crate) command: Vec<String>,

    #[command(flatten)]
    pub(crate) build: Build,
}

#[derive(Args)]
pub(crate) struct Cover {
    /// How to print the result
    #[arg(long, value_enum, default_value = "table")]
    pub(crate) format: CoverFormat,

    /// Fail if a site never ran, or a `tag_sometimes!` was never true
    #[arg(long)]
    pub(crate) deny_unrun: bool,

    /// The Cargo command to run in place of `test`, such as `run` or `nextest run`
    #[arg(last = true, value_name = "COMMAND")]
    pub(crate) command: Vec<String>,

    #[command(flatten)]
    pub(crate) build: Build,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum CoverFormat {
    Table,
    Json,
    Markdown,
    Lcov,
}

#[derive(Args)]
pub(crate) struct Migrate {
    /// Print a diff and write nothing
    #[arg(long)]
    pub(crate) dry_run: bool,

    /// Rewrite even if the package has uncommitted changes
    #[arg(long)]
    pub(crate) allow_dirty: bool,

    /// Do not build the rewritten code
    #[arg(long)]
    pub(crate) no_verify: bool,

    /// Also rewrite the calls of this macro, giving them this tag or `_`; may be repeated
    #[arg(long = "map", value_name = "MACRO=TAG")]
    pub(crate) mappings: Vec<Mapping>,

    #[command(flatten)]
    pub(crate) features: Features,

    #[command(flatten)]
    pub(crate) selection: Selection,
}

#[derive(Args)]
#[command(next_help_heading = "Package Selection")]
pub(crate) struct Selection {
    /// The package to work on; may be repeated
    #[arg(short, long = "package", value_name = "NAME")]
    pub(crate) packages: Vec<String>,

    /// Work on all members of the workspace
    #[arg(long)]
    pub(crate) workspace: bool,

    /// Path to Cargo.toml
    #[arg(long, value_name = "PATH")]
    pub(crate) manifest_path: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Feature Selection")]
#[expect(clippy::struct_field_names, reason = "these are Cargo's flags")]
pub(crate) struct Features {
    /// Features to enable, separated by commas or spaces
    #[arg(short = 'F', long)]
    features: Vec<String>,

    /// Enable all features
    #[arg(long)]
    all_features: bool,

    /// Do not enable the `default` feature
    #[arg(long)]
    no_default_features: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Build Options")]
#[expect(clippy::struct_excessive_bools, reason = "these are Cargo's flags")]
pub(crate) struct Build {
    /// Also build tests, examples and benchmarks, with their dependencies
    #[arg(long)]
    pub(crate) all_targets: bool,

    /// Use the release profile
    #[arg(short, long, conflicts_with = "profile")]
    release: bool,

    /// Use this profile
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,

    /// Build for this target
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,

    /// Fail if Cargo.lock would change
    #[arg(long)]
    locked: bool,

    /// Do not use the network
    #[arg(long)]
    offline: bool,

    #[command(flatten)]
    features: Features,

    #[command(flatten)]
    pub(crate) selection: Selection,
}

impl Cli {
    /// Cargo passes the subcommand's name first; a direct call does not.
    pub(crate) fn from_env() -> Self {
        let mut words: Vec<_> = env::args_os().collect();
        if words.get(1).is_some_and(|word| word == "tagassert") {
            words.remove(1);
        }
        Self::parse_from(words)
    }
}

impl Selection {
    /// The same options, for Cargo.
    pub(crate) fn flags(&self) -> Vec<&str> {
        flags(
            &[
                ("--manifest-path", self.manifest_path.as_slice()),
                ("--package", &self.packages),
            ],
            &[("--workspace", self.workspace)],
        )
    }
}

impl Features {
    /// The same options, for Cargo.
    pub(crate) fn flags(&self) -> Vec<&str> {
        flags(
            &[("--features", &self.features)],
            &[
                ("--all-features", self.all_features),
                ("--no-default-features", self.no_default_features),
            ],
        )
    }
}

impl Build {
    /// The same options, for Cargo.
    pub(crate) fn flags(&self) -> Vec<&str> {
        let own = flags(
            &[
                ("--profile", self.profile.as_slice()),
                ("--target", self.target.as_slice()),
            ],
            &[
                ("--all-targets", self.all_targets),
                ("--release", self.release),
                ("--locked", self.locked),
                ("--offline", self.offline),
            ],
        );
        [self.selection.flags(), self.features.flags(), own].concat()
    }

    /// The user's `command`, with these options before its `--`. Without a subcommand, it starts
    /// with `default`.
    pub(crate) fn around<'a>(&'a self, command: &'a [String], default: &[&'a str]) -> Vec<&'a str> {
        let mut words: Vec<_> = command.iter().map(String::as_str).collect();
        if words.first().is_none_or(|word| word.starts_with('-')) {
            words.splice(..0, default.iter().copied());
        }
        let flags = self
            .flags()
            .into_iter()
            .filter_map(|flag| match (words[0], flag) {
                ("nextest", "--profile") => Some("--cargo-profile"),
                ("run", "--workspace") => None,
                _ => Some(flag),
            });
        let (command, rest) = words.split_at(
            words
                .iter()
                .position(|&it| it == "--")
                .unwrap_or(words.len()),
        );
        command
            .iter()
            .copied()
            .chain(flags)
            .chain(rest.iter().copied())
            .collect()
    }
}

fn flags<'a>(options: &[(&'a str, &'a [String])], switches: &[(&'a str, bool)]) -> Vec<&'a str> {
    (options.iter())
        .flat_map(|&(flag, values)| values.iter().flat_map(move |value| [flag, value]))
        .chain(
            switches
                .iter()
                .filter_map(|&(flag, given)| given.then_some(flag)),
        )
        .collect()
}
