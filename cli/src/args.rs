//! The command line. The doc comments on the types that clap derives are the text of `--help`.

use std::env;

use clap::{ColorChoice, Parser, Subcommand};

use crate::commands::check::Check;
use crate::commands::cover::Cover;
use crate::commands::init::Init;
use crate::commands::list::List;
use crate::commands::migrate::Migrate;
use crate::commands::trial::Try;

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

impl Cli {
    /// Parses the arguments. Cargo passes `tagassert` as the first one, but a direct call does not.
    pub(crate) fn from_env() -> Self {
        let mut words: Vec<_> = env::args_os().collect();
        if words.get(1).is_some_and(|word| word == "tagassert") {
            words.remove(1);
        }
        Self::parse_from(words)
    }

    /// Whether the arguments are meant for the command, which a test under `try` may run. When
    /// Cargo calls this program as a compiler wrapper, the first argument is the compiler.
    pub(crate) fn is_meant() -> bool {
        let first = env::args_os().nth(1).unwrap_or_default();
        first.to_str().is_some_and(|word| {
            word.starts_with('-')
                || ["tagassert", "help"].contains(&word)
                || Command::has_subcommand(word)
        })
    }
}
