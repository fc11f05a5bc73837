//! The compiler wrapper: this program, when Cargo calls it as `RUSTC_WRAPPER`.
//!
//! The wrapper compiles an instrumented crate with the shims. If that fails, it tries again with
//! less:
//!
//! 1. An error that points to a check gives that check a simpler [`treatment`], and at last leaves
//!    it a standard `debug_assert!`.
//! 2. If no check is to blame, the crate is compiled without the shims.
//!
//! The user sees only the diagnostics of the last [`attempt`]. So if the crate does not compile
//! even without us, they see the compiler's own errors, once.
//!
//! Every other crate is compiled as Cargo asks. The wrapper leaves a [`Record`] of those too.

mod arguments;
mod attempt;
mod invocation;
pub(super) mod rustdoc;
pub(super) mod timer;
mod treatment;

use std::collections::BTreeSet;
use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use cargo_metadata::MetadataCommand;
use tagassert_core::name;
use tagassert_core::table::{ID_VAR, Table};
use tagassert_core::trial::{INSTRUCTIONS_VAR, Instructions, TABLE_DIR_VAR};
use tagassert_core::wire::Wire;

use self::attempt::Attempt;
use self::invocation::{Crate, Invocation};
use self::treatment::Treatments;
use super::job::{
    self, Job, LIST_ONLY_VAR, REBUILD_VAR, Reason, SETTINGS_VAR, SHIMS_VAR, Settings, Shims,
    TARGET_DIR_VAR, UNSET_VAR,
};
use super::library::{self, Library};
use super::record::{Kind, Record};
use crate::cargo::dep_info::{self, DepInfo};
use crate::cargo::{FACADE, build_dir};
use crate::output::child;

pub(super) const BUILD_STD_REFUSAL: &str = "`try` does not work with `-Zbuild-std`, because its \
    library is built for the installed standard library; run `cargo tagassert migrate --keep-names` \
    instead";

/// Does the wrapper's work, if Cargo has called this program as a wrapper or through a link.
/// `is_command` says that the arguments could be those of the command.
pub(crate) fn run_if_called(is_command: bool) -> Option<Result<ExitCode>> {
    let settings = env::var(SETTINGS_VAR).ok()?;
    let program = PathBuf::from(env::args_os().next()?);
    let run = match program.file_stem().and_then(|name| name.to_str()) {
        Some(rustdoc::NAME) => rustdoc::run,
        Some(timer::NAME) => timer::run,
        _ if is_command => return None,
        _ => run,
    };
    let settings =
        serde_json::from_str(&settings).with_context(|| format!("cannot read {SETTINGS_VAR}"));
    Some(settings.and_then(|settings| run(&settings)))
}

/// Gives this program the `name` of one of its roles, under our target directory `dir`. Returns the
/// path.
pub(super) fn link_as(name: &str, dir: &Path) -> Result<PathBuf> {
    let program = env::current_exe().context("cannot find the path of this program")?;
    let home = dir.join("tools").join(build_dir::hash((&program, name)));
    let link = home.join(name).with_extension(env::consts::EXE_EXTENSION);
    build_dir::link(&program, &link)?;
    Ok(link)
}

fn run(settings: &Settings) -> Result<ExitCode> {
    let invocation = &Invocation::from_env();
    let Some(krate) = invocation.crate_in(&settings.dir) else {
        let status = invocation.command(settings).status();
        return Ok(child::exit_code(status.context("cannot run the compiler")?));
    };
    ensure!(
        env::var_os(LIST_ONLY_VAR).is_none(),
        "the crate is not fresh"
    );
    ensure!(
        settings.shims.is_none() || krate.is_inner || !krate.builds_std(),
        BUILD_STD_REFUSAL
    );
    ensure!(
        !settings.is_timed || !krate.is_unoptimised_program(),
        "`--budget` needs an optimised build, in which checks cost what they do in production; pass \
         `--release`"
    );
    let compilation = Compilation {
        settings,
        invocation,
        library: settings
            .shims
            .as_ref()
            .and_then(|shims| krate.library(shims)),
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
    /// The library for the crate's target, if we have built one.
    library: Option<&'a Library>,
    job_dir: PathBuf,
}

impl Compilation<'_> {
    fn run(&self) -> Result<Attempt> {
        let krate = &self.krate;
        let mut record = krate.record();
        let mut job = None;
        if record.kind == Kind::Uninstrumented
            && let Some(shims) = &self.settings.shims
        {
            if self.is_left_out() {
                record.kind = Kind::LeftOut;
            } else if krate.package != FACADE {
                job = self.job(shims)?.map(|job| (job, shims));
            }
        }
        let attempt = match (&job, self.library) {
            (Some((job, shims)), _) => self.instrumented(job, shims, &mut record)?,
            (None, Some(library))
                if krate.package == FACADE && record.kind != Kind::BuildScript =>
            {
                self.projects_own_tagassert(library)?
            }
            (None, _) => self.uninstrumented()?,
        };
        // Even after an error, the table of a package that uses tagassert shows which release it
        // has.
        if attempt.succeeded() || record.kind == Kind::Configured {
            record.is_primary &= attempt.succeeded();
            let reason = job.map(|(job, _)| job.reason);
            self.save(record, reason)?;
        }
        Ok(attempt)
    }

    /// See [`Kind::LeftOut`].
    fn is_left_out(&self) -> bool {
        if self.krate.is_inner {
            let target_dir = env::var_os(TARGET_DIR_VAR).map(PathBuf::from);
            self.library.is_none() || target_dir != self.settings.users_target_dir
        } else {
            self.library.is_none() && self.krate.target.is_none()
        }
    }

    /// Returns the job for the crate's package. Cargo may have selected a package that has none
    /// yet.
    fn job(&self, shims: &Shims) -> Result<Option<Job>> {
        let Crate {
            package,
            package_dir,
            is_primary,
            ..
        } = &self.krate;
        let job = Job::load(self.settings, package_dir);
        if job.is_some() || !is_primary {
            return Ok(job);
        }
        let metadata = MetadataCommand::new()
            .manifest_path(package_dir.join("Cargo.toml"))
            .no_deps()
            .exec();
        let members = metadata
            .map(|metadata| metadata.packages)
            .unwrap_or_default();
        let found = members.into_iter().find(|member| member.name == package);
        let found = found.with_context(|| {
            format!("Cargo has selected {package}, which is not instrumented; pass `-p {package}` or `--deps`")
        })?;
        let (job, _) = Job::create(self.settings, shims, found, Reason::Unexpected)?;
        Ok(Some(job))
    }

    fn instrumented(&self, job: &Job, shims: &Shims, record: &mut Record) -> Result<Attempt> {
        let krate = &self.krate;
        let library = self.library.with_context(|| {
            let target = krate.target.as_deref().unwrap_or(&shims.host);
            format!(
                "Cargo is building {} for {target}, which tagassert did not expect; pass \
                 `--target {target}` before the `--`",
                krate.package
            )
        })?;
        let table_path = Table::path(&self.job_dir, &job.id);
        let table = Table::load(&table_path).map_err(anyhow::Error::msg)?;
        let mut treatments = Treatments::of_source(&job.package, krate, shims);
        let (attempt, obstacle) = match krate.obstacle() {
            Some(obstacle) => (self.uninstrumented()?, Some(obstacle)),
            None => self.with_retries(library, job, &mut treatments)?,
        };

        record.kind = Kind::Instrumented;
        if job.reason == Reason::Dependency {
            let label = format!("{}-{}", krate.package, krate.version);
            record.paths.dependency = Some((krate.package_dir.clone(), label));
        }
        record.calls = match obstacle {
            Some(obstacle) => treatments.skipped_calls(&obstacle),
            None => treatments.calls(&self.dep_info(), &record.paths, &table),
        };
        // A crate without checks stays fresh after its table has been replaced.
        record.table = (!record.calls.is_empty()).then_some(table_path);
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
            let attempt = self.with_shims(library, &treatments.instructions(), Some(job))?;
            let Some(error) = attempt.error_to_retry() else {
                return Ok((attempt, None));
            };
            if treatments.adapt_to(&attempt.errors) {
                continue;
            }
            if attempt
                .errors
                .iter()
                .any(|error| treatments.is_failed_check(error))
            {
                return Ok((attempt, None));
            }
            let obstacle = format!(
                "the crate `{}` does not compile when instrumented ({}); try `--deps`, or \
                 `cargo tagassert migrate`",
                self.krate.name, error.message
            );
            return Ok((self.uninstrumented()?, Some(obstacle)));
        }
    }

    fn uninstrumented(&self) -> Result<Attempt> {
        let attempt = Attempt::run(&mut self.rustc())?;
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
                rustc.args(library::extern_flags(name, file));
            }
            // The macros read files that a cache such as sccache does not see, so it has to see
            // this.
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

    /// Compiles the copy of tagassert that the project depends on; see
    /// `src/schedule/other_copy.rs`.
    fn projects_own_tagassert(&self, library: &Library) -> Result<Attempt> {
        let mut rustc = self.with_library(library)?;
        rustc.arg("--cfg=tagassert_beside_try");
        Attempt::run(rustc.args(library::extern_flags("tagassert_try", &library.runtime)))
    }

    /// The compiler's command, able to find the library.
    ///
    /// Every dependent crate and every doctest has to find the library too. They all search the
    /// directory of this crate's output, so we put the library there.
    fn with_library(&self, library: &Library) -> Result<Command> {
        let out_dir = &self.krate.out_dir;
        for file in &library.files {
            build_dir::link(file, &out_dir.join(file.file_name().unwrap_or_default()))?;
        }
        let mut rustc = self.rustc();
        rustc.arg(format!("-Ldependency={}", out_dir.display()));
        Ok(rustc)
    }

    fn rustc(&self) -> Command {
        let mut rustc = self.invocation.command(self.settings);
        rustc.args(self.krate.arguments.search_paths());
        rustc
    }

    /// rustc writes no dep-info if it only prints something, as under `cargo rustc -- --print cfg`.
    fn dep_info(&self) -> DepInfo {
        DepInfo::read(&self.krate.dep_info()).unwrap_or_default()
    }

    /// Saves the crate's `record`, and tells Cargo when to compile the crate again. `reason` is
    /// that of its job.
    fn save(&self, mut record: Record, reason: Option<Reason>) -> Result<()> {
        let krate = &self.krate;
        let relative = |path: &Path| {
            path.strip_prefix(&self.settings.dir)
                .unwrap_or(path)
                .to_owned()
        };
        record.outputs = self
            .dep_info()
            .outputs
            .iter()
            .map(|path| relative(path))
            .collect();
        record.table = record.table.as_deref().map(relative);
        record.dep_info = relative(&krate.dep_info());
        record.save(self.settings, &krate.name)?;
        if record.outputs.is_empty() || record.kind == Kind::BuildScript {
            return Ok(());
        }

        let mut names = Vec::new();
        if krate.package == FACADE || (record.kind == Kind::Instrumented && record.calls.is_empty())
        {
            // No change of the rules can affect the crate.
            names.push(SHIMS_VAR.to_owned());
        } else if record.kind != Kind::Configured {
            names.push(job::variable(
                &krate.package,
                &krate.version,
                krate.target.is_some(),
            ));
        }
        if krate.is_inner {
            names.push(TARGET_DIR_VAR.to_owned());
        }
        // Another subcommand may select any member.
        if record.is_controlled() || krate.is_member() {
            names.push(REBUILD_VAR.to_owned());
        }
        let mut variables: Vec<_> = names
            .into_iter()
            .map(|name| (name.clone(), env::var(name).ok()))
            .collect();
        // The command sets no variable for such a package, so Cargo would not see a change of the
        // rules.
        if reason == Some(Reason::Unexpected) {
            variables.push((UNSET_VAR.to_owned(), Some("1".to_owned())));
        }
        dep_info::add_variables(&krate.dep_info(), &variables)
    }
}
