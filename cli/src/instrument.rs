//! The engine of `try` and `cover`. It lets `ASSERT_TAGS` control the `debug_assert!` calls of
//! packages that do not use tagassert, without changing a file.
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
//! We would like to pass those lines to rustc with a flag, but no stable flag adds an item to a
//! crate. Editing a copy of the source does not work either: the paths in panics and errors would
//! be those of the copy, and a changed dependency needs a `[patch]` entry and a different
//! `Cargo.lock`.
//!
//! However, rustc itself adds two items to every crate:
//!
//! ```text
//! extern crate std;                  // `core` in a `no_std` crate
//! use std::prelude::rust_2024::*;
//! ```
//!
//! The standard macros arrive through these, and the flag `--extern std=PATH` decides which library
//! the name `std` refers to. So we build a *shim*: a crate that re-exports all of the real `std`,
//! and shadows only the debug assertion macros.
//!
//! ```text
//! pub use std::*;
//! pub use tagassert::__private::{debug_assert, debug_assert_eq, debug_assert_ne};
//! pub mod prelude { /* the same, for each edition's prelude */ }
//! ```
//!
//! An explicit import takes priority over a glob, so only those macros change. Every type is still
//! the real one, and an instrumented crate links with one that is not. A second shim does the same
//! for `core`. Both export the *same* macros, because two different ones would be ambiguous in a
//! crate that imports both preludes. rustc does not promise that any of this keeps working, so
//! [`probe`] proves it once for each compiler.
//!
//! # A run
//!
//! 1. [`Toolchain`] finds the compiler and the targets.
//! 2. [`packages`] chooses the packages to instrument, and [`rules`] resolves a table for each.
//! 3. [`library`] builds tagassert and the shims from the source that [`Origin`] finds. They are
//!    outside the user's dependency graph, so that even our own dependencies can be instrumented.
//! 4. Cargo runs the user's command in the user's workspace, with this program as `RUSTC_WRAPPER`.
//!    The [`wrapper`] reads a [`job`] for each instrumented package, and adds the shims to rustc's
//!    arguments.
//! 5. The wrapper leaves a [`record`] of each crate. The [`outcome`] is made of those.
//!
//! Steps 1 and 2 predict what Cargo will build, and can be wrong: a subcommand such as `cargo fuzz`
//! adds flags of its own. The wrapper sees what Cargo really does. It follows Cargo where it can,
//! and otherwise the run fails.
//!
//! `cli/tests/try.rs` tests the behaviour, and `cli/tests/try_builds.rs` the ways to configure a
//! build.

mod job;
mod library;
pub(crate) mod outcome;
mod packages;
mod probe;
pub(crate) mod record;
mod rules;
mod unmatched;
pub(crate) mod wrapper;

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use cargo_metadata::{Message, Package};
use clap::Args;
use tagassert_core::TRY_VAR;
use tagassert_core::cover::Request;
use tagassert_core::wire::Wire;

use self::job::{
    INNER_DIR, Job, LIST_ONLY_VAR, REBUILD_VAR, Reason, SETTINGS_VAR, SHIMS_VAR, Settings, Shims,
    TARGET_DIR_VAR,
};
use self::library::Library;
use self::outcome::Outcome;
pub(crate) use self::packages::{is_needed_for_cover, uses_tagassert};
use self::record::{Kind, Record};
use self::rules::Rules;
use self::wrapper::{rustdoc, timer};
use crate::cargo::build_dir::{self, BuildDir};
use crate::cargo::command_line::CommandLine;
use crate::cargo::options::Build;
use crate::cargo::toolchain::Toolchain;
use crate::cargo::workspace::Workspace;
use crate::cargo::{self};
use crate::output::shell;
use crate::output::signals::Interrupt;
use crate::setup::origin::Origin;

/// The name of the [`BuildDir`]. Only builds that use the wrapper may write to it, because Cargo
/// would consider the output of any other build fresh.
pub(crate) const DIR: &str = "try";

#[derive(Args)]
#[command(next_help_heading = "Packages That Do Not Use tagassert")]
pub(crate) struct Instrumentation {
    /// Control the `debug_assert!` calls of every dependency, not only of those that a rule names
    #[arg(long)]
    pub(crate) deps: bool,

    /// Also control checks that seem to read state which only debug builds maintain
    #[arg(long)]
    pub(crate) allow_debug_state: bool,

    /// Use the tagassert library from this checkout
    #[arg(long, value_name = "DIR", conflicts_with = "git")]
    pub(crate) path: Option<PathBuf>,

    /// Use the tagassert library from this git repository
    #[arg(long, value_name = "URL")]
    pub(crate) git: Option<String>,
}

/// One run of a Cargo command through the compiler wrapper.
pub(crate) struct Trial<'a> {
    command: &'a CommandLine,
    workspace: &'a Workspace,
    settings: Settings,
    pub(crate) rules: Rules,
    jobs: Vec<Job>,
    /// Whether the command may run a test or a program that runs Cargo; see [`INNER_DIR`].
    runs_cargo: bool,
}

impl<'a> Trial<'a> {
    /// Prepares a run that builds in `dir`, and instruments no package yet.
    pub(crate) fn new(
        command: &'a CommandLine,
        workspace: &'a Workspace,
        dir: &BuildDir,
    ) -> Result<Self> {
        ensure!(
            !command.has_target_dir,
            "`--target-dir` would mix our builds with your own; set CARGO_TARGET_DIR instead"
        );
        let keys = &workspace.config.keys.build;
        // Inside another run, the configured wrapper and rustdoc are this program.
        let is_outermost = env::var_os(SETTINGS_VAR).is_none();
        let rustdoc = keys.rustdoc.clone().filter(|_| is_outermost);
        let settings = Settings {
            run: dir.run.clone(),
            dir: dir.path.clone(),
            users_target_dir: env::var_os(TARGET_DIR_VAR).map(PathBuf::from),
            wrapper: keys.rustc_wrapper.clone().filter(|_| is_outermost),
            rustdoc: rustdoc.unwrap_or("rustdoc".into()),
            is_timed: false,
            shims: None,
        };
        Ok(Self {
            command,
            workspace,
            settings,
            rules: Rules::default(),
            jobs: Vec::new(),
            runs_cargo: command.runs_programs()
                && workspace.selected.iter().any(packages::runs_cargo),
        })
    }

    /// Builds the library, and writes a job for each package to instrument. With `cover`, their
    /// checks also count their runs. `verb` starts the status line.
    pub(crate) fn instrument(
        &mut self,
        args: &Instrumentation,
        cover: Option<&Request>,
        verb: &str,
    ) -> Result<()> {
        let Self { workspace, .. } = *self;
        let build = &self.command.build;
        let toolchain = Toolchain::find(build, &workspace.config)?;
        if cover.is_some() {
            toolchain.require_counters()?;
        }
        self.rules = Rules::read(&workspace.config)?;
        let packages = packages::choose(args, build, workspace, &self.rules, &toolchain)?;

        let origin = Origin::choose(args.path.as_deref(), args.git.as_deref())?;
        let home = build_dir::own_directory(&workspace.metadata)?.join("library");
        let mut libraries = Vec::new();
        for target in &toolchain.targets {
            let library = Library::build(&home, &origin, &toolchain, target, build)?;
            probe::run(&library, &toolchain)?;
            libraries.push(library);
        }
        let shims = Shims {
            libraries,
            host: toolchain.host.clone(),
            has_explicit_targets: toolchain.has_explicit_targets,
            has_standard_text: workspace
                .selected
                .iter()
                .any(packages::expects_standard_text),
            allows_debug_state: args.allow_debug_state,
            rules: self.rules.variables.clone(),
            cover: cover.map(Wire::encode),
        };

        announce(verb, &packages, &self.settings.dir);
        for package in packages {
            let is_member = workspace.metadata.workspace_members.contains(&package.id);
            let reason = if is_member {
                Reason::Member
            } else {
                Reason::Dependency
            };
            let (job, table) = Job::create(&self.settings, &shims, package, reason)?;
            toolchain.require_support_for(&table)?;
            self.jobs.push(job);
        }
        self.settings.shims = Some(shims);
        Ok(())
    }

    /// Makes the run measure [`Outcome::cpu_time`].
    pub(crate) fn time_programs(&mut self) {
        self.settings.is_timed = true;
    }

    /// Runs the command. `configure` adds the caller's own settings to each call of Cargo.
    pub(crate) fn run(&self, configure: &dyn Fn(&mut Command)) -> Result<Outcome> {
        let build_only = self.command.build_only();
        let mut cargo = self.cargo(self.command)?;
        configure(&mut cargo);
        if build_only.is_none() {
            cargo.env(REBUILD_VAR, &self.settings.run);
        }
        if self.settings.is_timed {
            let targets = &self.command.build.target;
            timer::install(
                &mut cargo,
                &self.settings.dir,
                targets,
                &self.workspace.config,
            )?;
        }
        let interrupt = Interrupt::catch()?;
        let mut outcome = Outcome {
            status: interrupt.run(&mut cargo)?,
            was_interrupted: interrupt.was_received(),
            cpu_time: timer::total(&self.settings),
            records: Record::take_compiled(&self.settings),
            is_complete: build_only.is_none(),
            dir: self.settings.dir.clone(),
        };

        // If the build itself has stopped early, Cargo would go on to run the remaining build
        // scripts.
        let is_last = |record: &Record| record.is_primary && record.kind != Kind::BuildScript;
        let has_built = outcome.status.success()
            || outcome.records.is_empty()
            || outcome.records.iter().any(is_last);
        if let Some(mut command) = build_only.filter(|_| has_built) {
            command.add_flag("--message-format=json");
            let mut cargo = self.cargo(&command)?;
            configure(&mut cargo);
            add_fresh_crates(&mut cargo, &mut outcome)?;
        }
        Ok(outcome)
    }

    /// Returns a call of Cargo that compiles through the wrapper, into our own directory.
    fn cargo(&self, command: &CommandLine) -> Result<Command> {
        let Settings { dir, shims, .. } = &self.settings;
        let mut cargo = cargo::command();
        let mut command = command.clone();
        // A build script or a test that runs Cargo would inherit variables, but not flags.
        if command.is_known {
            command.add_flag(&format!("--target-dir={}", dir.display()));
            let quoted = toml_edit::Value::from(&*dir.to_string_lossy());
            command.add_flag(&format!("--config=build.build-dir={quoted}"));
            if self.runs_cargo {
                cargo.env(
                    "CARGO_BUILD_BUILD_DIR",
                    dir.join(INNER_DIR).join("{workspace-path-hash}"),
                );
            }
            if shims.is_none() {
                // The counters are optimised even where the code that they count is not.
                command.add_flag("--config=profile.dev.package.tagassert.opt-level=3");
            }
        } else {
            cargo.env(TARGET_DIR_VAR, dir);
            if self.workspace.config.keys.build.build_dir.is_some() {
                cargo.env("CARGO_BUILD_BUILD_DIR", dir);
            }
        }
        cargo.args(command.words());

        let program = env::current_exe().context("cannot find the path of this program")?;
        cargo.env("RUSTC_WRAPPER", &program);
        cargo.env(SETTINGS_VAR, serde_json::to_string(&self.settings)?);
        if let Some(shims) = shims {
            cargo.env("RUSTDOC", wrapper::link_as(rustdoc::NAME, dir)?);
            cargo.env(TRY_VAR, "1").env(SHIMS_VAR, shims.id());
            cargo.envs(job::variables(&self.jobs, shims));
        }
        Ok(cargo)
    }

    /// Returns a message for each rule that matches no check in the build.
    pub(crate) fn unmatched(&self, outcome: &Outcome) -> Result<Vec<String>> {
        let tables = outcome.tables(Kind::Configured, self.workspace)?;
        let packages: Vec<_> = self.jobs.iter().map(|job| &job.package).collect();
        Ok(unmatched::messages(
            &self.rules,
            &outcome.records,
            &tables,
            &packages,
        ))
    }
}

/// Call this before [`Trial::instrument`].
pub(crate) fn refuse_build_std(build: &Build) -> Result<()> {
    let builds_std = build
        .global
        .unstable
        .iter()
        .any(|flag| flag.starts_with("build-std"));
    ensure!(
        !builds_std && env::var_os("CARGO_UNSTABLE_BUILD_STD").is_none(),
        wrapper::BUILD_STD_REFUSAL
    );
    Ok(())
}

/// Runs `cargo`, which builds what the user's command has built, and adds the fresh crates to
/// `outcome`.
fn add_fresh_crates(cargo: &mut Command, outcome: &mut Outcome) -> Result<()> {
    cargo
        .env(LIST_ONLY_VAR, "1")
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let output = cargo.output().context("cannot run Cargo")?;
    outcome.is_complete = output.status.success();
    for message in Message::parse_stream(&output.stdout[..]) {
        if let Message::CompilerArtifact(artifact) = message?
            && let Some(record) = Record::of_artifact(&artifact, &outcome.dir)
            && outcome
                .records
                .iter()
                .all(|known| known.dep_info != record.dep_info)
        {
            // Cargo may have selected the package only in the earlier run.
            outcome.records.push(Record {
                is_primary: false,
                ..record
            });
        }
    }
    Ok(())
}

fn announce(verb: &str, packages: &[Package], dir: &Path) {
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
    shell::status(verb, format!("{names}; the binaries go under {dir}"));
}
