//! `try`: lets `ASSERT_TAGS` control the `debug_assert!` calls of packages that do not use tagassert,
//! without changing a file. `cover` uses the same machinery on such packages.
//!
//! The goal is that this line, in any crate of the build, means `tag_assert!(_, len > 0)`:
//!
//! ```text
//! debug_assert!(len > 0);
//! ```
//!
//! `migrate --keep-names` does that by adding a module to the crate's root:
//!
//! ```text
//! #[macro_use]
//! mod assertions { macro_rules! debug_assert { ... } }
//! ```
//!
//! We would like to pass those lines to rustc with a flag, but no stable flag adds an item to a crate.
//! Editing a copy of the source does not work either: the paths in panics and errors would be those of
//! the copy, and a changed dependency needs a `[patch]` entry and a different `Cargo.lock`.
//!
//! However, rustc itself adds two items to every crate:
//!
//! ```text
//! extern crate std;                  // `core` in a `no_std` crate
//! use std::prelude::rust_2024::*;
//! ```
//!
//! The standard macros arrive through these, and the flag `--extern std=PATH` decides which library the
//! name `std` refers to. So we build a *shim*: a crate that re-exports all of the real `std`, and
//! shadows only the debug assertion macros.
//!
//! ```text
//! pub use std::*;
//! pub use tagassert::__private::{debug_assert, debug_assert_eq, debug_assert_ne};
//! pub mod prelude { /* the same, for each edition's prelude */ }
//! ```
//!
//! An explicit import takes priority over a glob, so only those macros change. Every type is still the
//! real one, and an instrumented crate links with one that is not. A second shim does the same for
//! `core`. Both export the *same* macros, because two different ones would be ambiguous in a crate that
//! imports both preludes. rustc does not promise that any of this keeps working, so [`probe`] proves it
//! once for each compiler.
//!
//! # A run
//!
//! 1. [`Toolchain`] finds the compiler, the targets and the user's own compiler wrapper.
//! 2. [`packages`] chooses the packages to instrument, and [`rules`] resolves a table for each.
//! 3. [`library`] builds tagassert and the shims from the source that [`Origin`] finds. They are outside
//!    the user's dependency graph, so that even our own dependencies can be instrumented.
//! 4. Cargo runs the user's command in the user's workspace, with this program as `RUSTC_WRAPPER`. The
//!    [`wrapper`] reads a [`job`] for each instrumented package, and adds the shims to rustc's arguments.
//! 5. [`Trial::unmatched`] compares the rules with the checks that the wrapper has recorded.
//!
//! `cli/tests/try.rs` tests the behaviour, and `cli/tests/try_builds.rs` the ways to configure a build.

mod job;
mod library;
mod packages;
mod probe;
mod rules;
pub(crate) mod wrapper;

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cargo_metadata::Package;
use clap::Args;
use tagassert_core::TRY_VAR;
use tagassert_core::cover::Request;

use self::job::{Job, LIBRARY_VAR, Record, Settings};
use self::library::Library;
pub(crate) use self::packages::{is_needed_for_cover, uses_tagassert};
use self::rules::Rules;
use crate::cargo::build_dir::{self, BuildDir};
use crate::cargo::options::Build;
use crate::cargo::toolchain::Toolchain;
use crate::cargo::workspace::Workspace;
use crate::output::shell;
use crate::setup::origin::Origin;

/// The name of the [`BuildDir`]. Only builds that use the wrapper may write to it, because Cargo would
/// consider the output of any other build fresh.
pub(crate) const DIR: &str = "try";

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

/// One run of a Cargo command with instrumented packages.
pub(crate) struct Trial {
    toolchain: Toolchain,
    settings: Settings,
    pub(crate) rules: Rules,
    jobs: Vec<Job>,
}

impl Trial {
    /// Builds the library, and writes a job for each package. With `cover`, the instrumented checks also count their runs.
    pub(crate) fn prepare(
        args: &Instrumentation,
        command: &[&str],
        workspace: &Workspace,
        dir: &BuildDir,
        cover: Option<&Request>,
    ) -> Result<Self> {
        let build = Build::of_command(command)?;
        refuse_unsupported_flags(command)?;
        let toolchain = Toolchain::find(&build, &workspace.config)?;
        if cover.is_some() {
            toolchain.require_counters()?;
        }
        let rules = Rules::read(&workspace.config)?;
        let packages = packages::choose(args, &build, workspace, &rules, &toolchain)?;
        let mut tables = Vec::new();
        for package in &packages {
            let table = rules.resolve(package, cover)?;
            toolchain.require_support_for(&table)?;
            tables.push(table);
        }

        let origin = Origin::choose(args.path.as_deref(), args.git.as_deref())?;
        let home = build_dir::own_directory(&workspace.metadata).join("library");
        let mut libraries = Vec::new();
        for target in &toolchain.targets {
            let library = Library::build(&home, &origin, &toolchain, target, &build)?;
            probe::run(&library, &toolchain)?;
            libraries.push(library);
        }
        let has_standard_text = workspace
            .selected
            .iter()
            .any(packages::expects_standard_text);
        let settings = Settings::new(
            &dir.path,
            toolchain.wrapper.clone(),
            libraries,
            has_standard_text,
        );

        announce(&packages, &dir.path);
        let jobs = packages
            .into_iter()
            .zip(tables)
            .map(|(package, table)| Job::create(&settings, package, &table))
            .collect::<Result<_>>()?;
        Ok(Self {
            toolchain,
            settings,
            rules,
            jobs,
        })
    }

    /// Makes `cargo` compile through the wrapper, into our own directory.
    pub(crate) fn configure(&self, cargo: &mut Command) -> Result<()> {
        let wrapper = env::current_exe().context("cannot find the path of this program")?;
        cargo.env("RUSTC_WRAPPER", wrapper);
        cargo.env("CARGO_TARGET_DIR", &self.settings.dir);
        // Setting this in every run would also move the builds that tests start, such as trybuild's.
        if self.toolchain.has_build_dir {
            cargo.env("CARGO_BUILD_BUILD_DIR", &self.settings.dir);
        }
        cargo.env(TRY_VAR, serde_json::to_string(&self.settings)?);
        cargo.env(LIBRARY_VAR, &self.settings.library_id);
        for job in &self.jobs {
            for library in &self.settings.libraries {
                let variable = job::variable(job.package_dir(), library.target.as_deref());
                cargo.env(variable, &job.id);
            }
        }
        Ok(())
    }

    /// A message for each rule that matches no check. Call this after the build.
    pub(crate) fn unmatched(&self) -> Vec<String> {
        self.rules.unmatched(&self.modules(), &self.settings.dir)
    }

    /// The instrumented modules that have checks.
    pub(crate) fn modules(&self) -> Vec<String> {
        let mut modules = Vec::new();
        for job in &self.jobs {
            let records = job.records(&self.settings);
            modules.extend(records.into_iter().flat_map(|record| record.modules));
        }
        modules
    }

    /// Prints the checks that this run of `cover` has skipped.
    pub(crate) fn report_skipped(&self) {
        let mut skipped = Vec::new();
        for job in &self.jobs {
            let records = job.records(&self.settings).into_iter();
            let current = records.filter(|record| record.job == job.id);
            skipped.extend(current.flat_map(|Record { skipped, .. }| skipped));
        }
        skipped.sort();
        skipped.dedup();
        for line in &skipped {
            shell::status("Skipped", line);
        }
    }
}

fn refuse_unsupported_flags(command: &[&str]) -> Result<()> {
    let flags = || command.iter().take_while(|&&word| word != "--");
    ensure!(
        !flags().any(|flag| flag.starts_with("--target-dir")),
        "`--target-dir` would mix instrumented crates with your own builds; set CARGO_TARGET_DIR \
         instead"
    );
    let builds_std = |flag: &&str| flag.trim_start_matches("-Z").starts_with("build-std");
    ensure!(
        !flags().any(builds_std) && env::var_os("CARGO_UNSTABLE_BUILD_STD").is_none(),
        wrapper::BUILD_STD_REFUSAL
    );
    Ok(())
}

fn announce(packages: &[Package], dir: &Path) {
    let names = match packages {
        [_] | [_, _] | [_, _, _] => {
            let names: Vec<_> = packages
                .iter()
                .map(|package| package.name.as_str())
                .collect();
            names.join(", ")
        }
        _ => shell::counted(packages.len(), "package"),
    };
    let dir = shell::relative(dir);
    shell::status("Trying", format!("{names}; the binaries go under {dir}"));
}
