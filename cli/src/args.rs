//! The command line.

mod build;

use std::env;
use std::ffi::OsStr;
use std::path::PathBuf;

use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};

pub(crate) use self::build::{Build, Features, Selection};
use crate::mapping::Mapping;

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
    /// Run a Cargo command with ASSERT_TAGS in control of `debug_assert!`, and change no file
    #[expect(clippy::doc_markdown, reason = "this is the text of `--help`")]
    Try(Try),
    /// Put `debug_assert!` and its kin under the rules
    Migrate(Migrate),
}

#[derive(Args)]
pub(crate) struct Init {
    #[command(flatten)]
    pub(crate) setup: Setup,

    #[command(flatten)]
    pub(crate) selection: Selection,
}

#[derive(Args)]
#[command(next_help_heading = "Setup")]
pub(crate) struct Setup {
    /// Depend on this checkout of tagassert
    #[arg(long, value_name = "DIR", conflicts_with = "git")]
    pub(crate) path: Option<PathBuf>,

    /// Depend on this git repository of tagassert
    #[arg(long, value_name = "URL")]
    pub(crate) git: Option<String>,

    /// Put tagassert behind a library's feature `assertions`, so that its users need not build it
    #[arg(long)]
    pub(crate) optional: bool,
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
    pub(crate) instrumentation: Instrumentation,

    #[command(flatten)]
    pub(crate) build: Build,
}

#[derive(Args)]
pub(crate) struct Try {
    /// The Cargo command to run in place of `test`, such as `run --release`
    #[arg(last = true, value_name = "COMMAND")]
    pub(crate) command: Vec<String>,

    #[command(flatten)]
    pub(crate) instrumentation: Instrumentation,

    #[command(flatten)]
    pub(crate) build: Build,
}

#[derive(Args)]
#[command(next_help_heading = "Packages That Do Not Use tagassert")]
pub(crate) struct Instrumentation {
    /// Instrument every dependency, and not only those that a rule names
    #[arg(long)]
    pub(crate) deps: bool,

    /// Take the library from this checkout of tagassert
    #[arg(long, value_name = "DIR", conflicts_with = "git")]
    pub(crate) path: Option<PathBuf>,

    /// Take the library from this git repository of tagassert
    #[arg(long, value_name = "URL")]
    pub(crate) git: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum CoverFormat {
    Table,
    Json,
    Markdown,
    Lcov,
}

#[derive(Args)]
#[expect(clippy::struct_excessive_bools, reason = "these are flags")]
pub(crate) struct Migrate {
    /// Leave `debug_assert!` as it is written, and make it obey the rules
    #[arg(long)]
    pub(crate) keep_names: bool,

    /// Print a diff and write nothing
    #[arg(long)]
    pub(crate) dry_run: bool,

    /// Rewrite even if the package has uncommitted changes
    #[arg(long)]
    pub(crate) allow_dirty: bool,

    /// Also move the sites that seem to read state which only debug builds keep up
    #[arg(long)]
    pub(crate) allow_debug_state: bool,

    /// Do not build the rewritten code
    #[arg(long)]
    pub(crate) no_verify: bool,

    /// Also rewrite the calls of this macro, giving them this tag or `_`; may be repeated
    #[arg(long = "map", value_name = "MACRO=TAG")]
    pub(crate) mappings: Vec<Mapping>,

    #[command(flatten)]
    pub(crate) setup: Setup,

    #[command(flatten)]
    pub(crate) features: Features,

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

    /// Whether `word` can be the first argument. When Cargo calls this program as a compiler wrapper,
    /// the first argument is the compiler.
    pub(crate) fn can_start_with(word: &OsStr) -> bool {
        word.to_str().is_some_and(|word| {
            word.starts_with('-')
                || ["tagassert", "help"].contains(&word)
                || Command::has_subcommand(word)
        })
    }
}
