//! The compiler wrapper: this program, when Cargo calls it as `RUSTC_WRAPPER`.
//!
//! The wrapper compiles an instrumented crate with the shims. If that fails, it tries again with less:
//!
//! 1. An error that points to a check gives that check a simpler [`treatment`], and at last leaves it a
//!    standard `debug_assert!`.
//! 2. If no check is to blame, the crate is compiled without the shims.
//!
//! The user sees only the diagnostics of the last [`attempt`]. So if the crate does not compile even
//! without us, they see the compiler's own errors, once.
//!
//! Skipped checks are printed as part of the compiler's output. Cargo stores that output and prints it
//! again whenever the crate is fresh, so each run reports exactly the crates that are part of it.

mod attempt;
mod invocation;
mod treatment;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use tagassert_core::table::{ID_VAR, Table};
use tagassert_core::trial::{INSTRUCTIONS_VAR, Instructions, TABLE_DIR_VAR};
use tagassert_core::wire::Wire;
use tagassert_core::{TRY_VAR, name};

use self::attempt::Attempt;
use self::invocation::{Crate, Invocation};
use self::treatment::Treatments;
use super::job::{self, Job, LIBRARY_VAR, Settings};
use super::library::Library;
use crate::cargo::dep_info::{self, DepInfo};
use crate::cargo::{FACADE, build_dir};
use crate::output::child;

pub(super) const BUILD_STD_REFUSAL: &str = "`try` does not work with `-Zbuild-std`, because its \
    library is built for the installed standard library; run `cargo tagassert migrate --keep-names` \
    instead";

/// Does the wrapper's work, if Cargo has called this program as a wrapper.
pub(crate) fn run_if_called() -> Option<Result<ExitCode>> {
    let settings = env::var(TRY_VAR).ok()?;
    let invocation = Invocation::from_env()?;
    let settings =
        serde_json::from_str(&settings).with_context(|| format!("cannot read {TRY_VAR}"));
    Some(settings.and_then(|settings| run(&settings, &invocation)))
}

fn run(settings: &Settings, invocation: &Invocation) -> Result<ExitCode> {
    let Some(krate) = invocation.crate_in(&settings.dir) else {
        let status = invocation.command(settings).status();
        return Ok(child::exit_code(status.context("cannot run the compiler")?));
    };
    ensure!(!krate.builds_std(), BUILD_STD_REFUSAL);
    let mut libraries = settings.libraries.iter();
    let compilation = Compilation {
        settings,
        invocation,
        library: libraries.find(|library| library.target == krate.target),
        job_dir: settings.job_dir(&krate.package_dir),
        krate,
    };
    Ok(child::exit_code(compilation.run()?.finish()))
}

/// The compilation of one crate of the user's build.
struct Compilation<'a> {
    settings: &'a Settings,
    invocation: &'a Invocation,
    krate: Crate,
    /// `None` for a crate that is compiled for the host during a cross-compilation.
    library: Option<&'a Library>,
    job_dir: PathBuf,
}

impl Compilation<'_> {
    fn run(&self) -> Result<Attempt> {
        let krate = &self.krate;
        if krate.is_build_script() || krate.configures_tagassert() {
            return self.uninstrumented();
        }
        if let Some(library) = self.library.filter(|_| krate.package == FACADE) {
            return self.projects_own_tagassert(library);
        }
        let variable = job::variable(&krate.package_dir, krate.target.as_deref());
        if let Some(library) = self.library.filter(|_| env::var_os(&variable).is_some()) {
            return self.instrumented(library, &variable);
        }
        let attempt = self.uninstrumented()?;
        self.recompile_when_changed(&attempt, &variable, None)?;
        Ok(attempt)
    }

    fn instrumented(&self, library: &Library, variable: &str) -> Result<Attempt> {
        let job = Job::load(&self.job_dir)?;
        let table =
            Table::load(&Table::path(&self.job_dir, &job.id)).map_err(anyhow::Error::msg)?;
        let mut treatments = Treatments::of_source(&job.package, &self.krate);
        let (mut attempt, obstacle) = match self.krate.obstacle() {
            Some(obstacle) => (self.uninstrumented()?, Some(obstacle.to_owned())),
            None => self.with_retries(library, &job, &mut treatments)?,
        };
        if !attempt.succeeded() {
            return Ok(attempt);
        }

        let mut record = match obstacle {
            Some(obstacle) => treatments.record_of_skipped_crate(&obstacle),
            None => treatments.record(&DepInfo::read(&self.krate.dep_info())?, &table),
        };
        record.job.clone_from(&job.id);
        record.save(&self.job_dir, &self.krate.file_stem)?;
        // `cover` prints the skipped checks with its report.
        if !job.is_counted {
            attempt.add_skipped(&record.skipped, job.package.source.is_none());
        }
        if record.modules.is_empty() {
            // The crate has no checks, so no change of rules can affect it.
            self.recompile_when_changed(&attempt, LIBRARY_VAR, Some(&self.settings.library_id))?;
        } else {
            self.recompile_when_changed(&attempt, variable, Some(&job.id))?;
        }
        Ok(attempt)
    }

    /// Returns the last attempt, and the reason if that was made without the shims.
    fn with_retries(
        &self,
        library: &Library,
        job: &Job,
        treatments: &mut Treatments<'_>,
    ) -> Result<(Attempt, Option<String>)> {
        loop {
            let instructions = treatments.instructions(self.settings.has_standard_text);
            let attempt = self.with_shims(library, &instructions, Some(job))?;
            let Some(error) = attempt.error_to_retry() else {
                return Ok((attempt, None));
            };
            if !treatments.adapt_to(&attempt.errors) {
                let obstacle = format!("it does not compile when instrumented: {}", error.message);
                return Ok((self.uninstrumented()?, Some(obstacle)));
            }
        }
    }

    fn uninstrumented(&self) -> Result<Attempt> {
        let attempt = Attempt::run(&mut self.invocation.command(self.settings))?;
        // A glob import can bring our macros from an instrumented crate, and make the standard ones
        // ambiguous. With the shims both are ours, and they can still expand to the standard ones.
        if let Some(library) = self.library.filter(|_| attempt.has_ambiguous_name()) {
            let instructions = Instructions {
                has_plain_messages: self.krate.has_plain_messages(),
                ..Instructions::default()
            };
            let second = self.with_shims(library, &instructions, None)?;
            if second.error_to_retry().is_none() {
                return Ok(second);
            }
        }
        Ok(attempt)
    }

    fn with_shims(
        &self,
        library: &Library,
        instructions: &Instructions,
        job: Option<&Job>,
    ) -> Result<Attempt> {
        let text = instructions.encode();
        let path = self
            .job_dir
            .join("instructions")
            .join(&self.krate.file_stem);
        build_dir::write(&path, &text)?;
        let id = job.map(|job| &job.id);

        // The lint `unused_crate_dependencies` reports a shim that the crate does not use.
        let mut unused = BTreeSet::new();
        loop {
            let mut rustc = self.with_library(library)?;
            for (name, file) in library
                .shims
                .iter()
                .filter(|(name, _)| !unused.contains(name))
            {
                rustc.arg(format!("--extern={name}={}", file.display()));
            }
            // The macros read files that a cache such as sccache does not see, so it has to see this.
            rustc.arg(format!(
                "--cfg=tagassert_table=\"{}\"",
                build_dir::hash((id, &text))
            ));
            rustc
                .env(INSTRUCTIONS_VAR, &path)
                .env(TABLE_DIR_VAR, &self.job_dir);
            let package = name::of_package(&self.krate.package);
            rustc.envs(id.map(|id| (ID_VAR, format!("{package}/{id}"))));

            let attempt = Attempt::run(&mut rustc)?;
            if attempt.denied_shims.is_subset(&unused) {
                return Ok(attempt);
            }
            unused.extend(attempt.denied_shims);
        }
    }

    /// Compiles the copy of tagassert that the project depends on; see `src/schedule/other_copy.rs`.
    fn projects_own_tagassert(&self, library: &Library) -> Result<Attempt> {
        let mut rustc = self.with_library(library)?;
        rustc.arg("--cfg=tagassert_beside_try");
        rustc.arg(format!(
            "--extern=tagassert_try={}",
            library.runtime.display()
        ));
        let attempt = Attempt::run(&mut rustc)?;
        self.recompile_when_changed(&attempt, LIBRARY_VAR, Some(&self.settings.library_id))?;
        Ok(attempt)
    }

    /// The compiler's command, able to find the library.
    ///
    /// Every dependent crate and every doctest has to find the library too. They all search the
    /// directory of this crate's output, so we put the library there, and change nobody else's flags.
    fn with_library(&self, library: &Library) -> Result<Command> {
        let out_dir = &self.krate.out_dir;
        for file in &library.files {
            link(file, &out_dir.join(file.file_name().unwrap_or_default()))?;
        }
        let mut rustc = self.invocation.command(self.settings);
        rustc.arg(format!("-Ldependency={}", out_dir.display()));
        Ok(rustc)
    }

    /// Makes Cargo recompile the crate once `variable` no longer has `value`.
    fn recompile_when_changed(
        &self,
        attempt: &Attempt,
        variable: &str,
        value: Option<&str>,
    ) -> Result<()> {
        if attempt.succeeded() {
            dep_info::add_variable(&self.krate.dep_info(), variable, value)?;
        }
        Ok(())
    }
}

/// Gives `original` a second name, or copies it where the file system has no hard links.
fn link(original: &Path, link: &Path) -> Result<()> {
    let modified = |path: &Path| path.metadata().and_then(|data| data.modified()).ok();
    if modified(link) >= modified(original) {
        return Ok(());
    }
    build_dir::replace(link, |temporary| {
        fs::hard_link(original, temporary).or_else(|_| fs::copy(original, temporary).map(drop))
    })
}
