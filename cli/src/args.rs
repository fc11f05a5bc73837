//! The command line. The doc comments on the types that clap derives are the text of `--help`.

use std::env;
use std::ffi::OsStr;
use std::path::PathBuf;

use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};

use crate::cargo::options::{Build, Features, Selection};
use crate::source::mapping::Mapping;

/// Try or adopt tagassert, and see which assertions are enabled and which ones run
#[derive(Parser)]
#[command(bin_name = "cargo tagassert", version)]
#[command(after_help = "Exit status: 0 on success, 1 on failure, 2 for an invalid command line.")]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,

    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub(crate) color: ColorChoice,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Set up a package: add the dependencies, build.rs and assertions.toml
    Init(Init),
    /// Show which tags and modules are enabled, and by which rule
    List(List),
    /// Verify that the code builds with no tags, with each tag alone, and with all tags
    Check(Check),
    /// Run the tests, and show which checks ran and what they cost
    Cover(Cover),
    /// Run a Cargo command with `debug_assert!` controlled by ASSERT_TAGS, changing no files
    #[expect(clippy::doc_markdown, reason = "this is the text of `--help`")]
    Try(Try),
    /// Edit a package so that its `debug_assert!` calls are controlled by ASSERT_TAGS
    #[expect(clippy::doc_markdown, reason = "this is the text of `--help`")]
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

    /// Put tagassert behind the feature `assertions`, so that a library's users need not build it
    #[arg(long)]
    pub(crate) optional: bool,
}

#[derive(Args)]
pub(crate) struct List {
    /// The output format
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
    /// The Cargo command to run instead of `check`, such as `test` or `clippy -- -D warnings`
    #[arg(last = true, value_name = "COMMAND")]
    pub(crate) command: Vec<String>,

    #[command(flatten)]
    pub(crate) build: Build,
}

#[derive(Args)]
pub(crate) struct Cover {
    /// The output format
    #[arg(long, value_enum, default_value = "table")]
    pub(crate) format: CoverFormat,

    /// Fail if a check never ran, or a `tag_sometimes!` was never true
    #[arg(long)]
    pub(crate) deny_unrun: bool,

    /// The Cargo command to run instead of `test`, such as `run` or `nextest run`
    #[arg(last = true, value_name = "COMMAND")]
    pub(crate) command: Vec<String>,

    #[command(flatten)]
    pub(crate) instrumentation: Instrumentation,

    #[command(flatten)]
    pub(crate) build: Build,
}

#[derive(Args)]
pub(crate) struct Try {
    /// The Cargo command to run instead of `test`, such as `run --release`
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
    /// Control the `debug_assert!` calls of every dependency, not only of those that a rule names
    #[arg(long)]
    pub(crate) deps: bool,

    /// Use the tagassert library from this checkout
    #[arg(long, value_name = "DIR", conflicts_with = "git")]
    pub(crate) path: Option<PathBuf>,

    /// Use the tagassert library from this git repository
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
    /// Leave the `debug_assert!` calls unchanged, and add a module that redefines the macros
    #[arg(long)]
    pub(crate) keep_names: bool,

    /// Print the changes as a diff, without writing any files
    #[arg(long)]
    pub(crate) dry_run: bool,

    /// Edit files even if the package has uncommitted changes
    #[arg(long)]
    pub(crate) allow_dirty: bool,

    /// Also migrate checks that seem to read state which only debug builds maintain
    #[arg(long)]
    pub(crate) allow_debug_state: bool,

    /// Do not verify that the edited code builds
    #[arg(long)]
    pub(crate) no_verify: bool,

    /// Also rewrite calls of MACRO as checks with TAG (a tag, or `_` for the module); may be
    /// repeated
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
    /// Parses the arguments. Cargo passes `tagassert` as the first one, but a direct call does not.
    pub(crate) fn from_env() -> Self {
        let mut words: Vec<_> = env::args_os().collect();
        if words.get(1).is_some_and(|word| word == "tagassert") {
            words.remove(1);
        }
        Self::parse_from(words)
    }

    /// Whether `word` can be the first argument. When Cargo calls this program as a compiler
    /// wrapper, the first argument is the compiler.
    pub(crate) fn can_start_with(word: &OsStr) -> bool {
        word.to_str().is_some_and(|word| {
            word.starts_with('-')
                || ["tagassert", "help"].contains(&word)
                || Command::has_subcommand(word)
        })
    }
}
