//! What the command tells its compiler wrapper.
//!
//! The [`Settings`] travel in a variable. Each instrumented package also has a directory, which
//! holds its [`Job`] and its resolved table.
//!
//! Cargo does not recompile a crate when the wrapper or the rules change. It does recompile when a
//! variable that is named in the crate's dep-info file changes. So each package has a [`variable`],
//! which is unset unless the package is instrumented, and the wrapper adds it to that file. The
//! test `only_packages_whose_checks_change_are_recompiled` guards this.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::Result;
use cargo_metadata::Package;
use serde::{Deserialize, Serialize};
use tagassert_core::cover::Request;
use tagassert_core::table::Table;
use tagassert_core::wire::Wire;

use super::library::Library;
use super::rules;
use crate::cargo::build_dir::{hash, modified, write};

/// The variable with the [`Settings`].
pub(super) const SETTINGS_VAR: &str = "TAGASSERT_WRAPPER";

/// The variable with the [`Shims::id`], for the crates that the rules do not affect.
pub(super) const SHIMS_VAR: &str = "TAGASSERT_TRY_SHIMS";

/// A variable that is never set. A crate that expects a value in it is recompiled in the next run.
pub(super) const UNSET_VAR: &str = "TAGASSERT_TRY_UNSET";

/// The variable that is set if the run has to compile each crate that it reports on.
pub(super) const REBUILD_VAR: &str = "TAGASSERT_TRY_REBUILD";

/// The variable that makes the wrapper refuse to compile, so that Cargo only lists what is fresh.
pub(super) const LIST_ONLY_VAR: &str = "TAGASSERT_TRY_LIST_ONLY";

pub(super) const TARGET_DIR_VAR: &str = "CARGO_TARGET_DIR";

/// The directory inside ours for the intermediate files of a Cargo that a test or a program runs.
/// The wrapper can instrument that build too, but it does not wait for the outer build's lock, and
/// it puts its programs where it usually does.
pub(super) const INNER_DIR: &str = "inner";

#[derive(Serialize, Deserialize)]
pub(super) struct Settings {
    /// Identifies this run.
    pub(super) run: String,
    /// Cargo's target directory.
    pub(super) dir: PathBuf,
    /// The value of [`TARGET_DIR_VAR`] that this command has inherited.
    pub(super) users_target_dir: Option<PathBuf>,
    /// The user's own compiler wrapper.
    pub(super) wrapper: Option<PathBuf>,
    pub(super) rustdoc: PathBuf,
    /// Whether the programs are timed, and so have to be optimised.
    pub(super) is_timed: bool,
    /// `None` if no package is instrumented, and the wrapper only records the crates.
    pub(super) shims: Option<Shims>,
}

/// What the wrapper needs in order to instrument a package.
#[derive(Serialize, Deserialize)]
pub(super) struct Shims {
    /// One library for each target.
    pub(super) libraries: Vec<Library>,
    pub(super) host: String,
    /// Whether we expect a `--target` for every crate, except those that run during the build.
    pub(super) has_explicit_targets: bool,
    /// See [`tagassert_core::trial::Instructions::has_standard_text`].
    pub(super) has_standard_text: bool,
    pub(super) allows_debug_state: bool,
    /// The value of `ASSERT_TAGS` and of each package's own variable, by name.
    pub(super) rules: BTreeMap<String, String>,
    /// The encoded [`Request`], if the checks count their runs.
    pub(super) cover: Option<String>,
}

/// A package to instrument.
#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    /// Changes whenever the package's checks have to be compiled differently.
    pub(super) id: String,
    pub(super) package: Package,
    pub(super) reason: Reason,
    /// The [`Settings::run`] that the job belongs to.
    run: String,
}

/// Why a package is instrumented.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Reason {
    /// It is a member of the workspace, and the command line or a rule asks for it.
    Member,
    /// It is outside the workspace, and `--deps` or a rule asks for it.
    Dependency,
    /// Cargo has selected it, although we did not expect that.
    Unexpected,
}

impl Settings {
    /// The directory for what the wrapper tells the command during this run.
    pub(super) fn run_dir(&self) -> PathBuf {
        self.dir.join("runs").join(&self.run)
    }

    /// The directory for our files about the package whose manifest is in `package_dir`.
    pub(super) fn job_dir(&self, package_dir: &Path) -> PathBuf {
        self.dir.join("packages").join(hash(package_dir))
    }
}

impl Shims {
    /// Returns an ID that changes when a library or this program is rebuilt.
    pub(super) fn id(&self) -> String {
        let files = self
            .libraries
            .iter()
            .flat_map(|library| library.files.clone());
        let versions: Vec<_> = files
            .chain(env::current_exe())
            .map(|file| modified(&file))
            .collect();
        hash(versions)
    }
}

impl Job {
    /// Writes the job and its table.
    pub(super) fn create(
        settings: &Settings,
        shims: &Shims,
        package: Package,
        reason: Reason,
    ) -> Result<(Self, Table)> {
        let mut table = rules::resolve(&package.name, &shims.rules)?;
        table.cover = shims
            .cover
            .as_deref()
            .and_then(|mut text| Request::read(&mut text));
        let text = table.file_text();
        let job = Self {
            id: hash((
                shims.id(),
                shims.has_standard_text,
                shims.allows_debug_state,
                &text,
            )),
            package,
            reason,
            run: settings.run.clone(),
        };
        let dir = settings.job_dir(job.package_dir());
        write(&Table::path(&dir, &job.id), &text)?;
        write(&dir.join("job.json"), &serde_json::to_string(&job)?)?;
        Ok((job, table))
    }

    /// Reads this run's job for the package in `package_dir`, if it has one.
    pub(super) fn load(settings: &Settings, package_dir: &Path) -> Option<Self> {
        let text = fs::read(settings.job_dir(package_dir).join("job.json")).ok()?;
        let job: Self = serde_json::from_slice(&text).ok()?;
        (job.run == settings.run).then_some(job)
    }

    pub(super) fn package_dir(&self) -> &Path {
        let manifest = self.package.manifest_path.as_std_path();
        manifest.parent().unwrap_or(manifest)
    }
}

/// The name of the variable for a package, when it is compiled with or without a `--target`. It
/// does not depend on the package's directory, because Cargo keeps the crates of a moved workspace
/// fresh.
pub(super) fn variable(name: &str, version: &str, has_target: bool) -> String {
    format!("TAGASSERT_TRY_{}", hash((name, version, has_target))).to_uppercase()
}

/// Returns the name and the value of the [`variable`]s for `jobs`.
pub(super) fn variables(jobs: &[Job], shims: &Shims) -> BTreeMap<String, String> {
    let mut values: BTreeMap<_, String> = BTreeMap::new();
    for job in jobs {
        let Package { name, version, .. } = &job.package;
        for has_target in [true, false] {
            if has_target || !shims.has_explicit_targets {
                // Packages from two sources can share a variable.
                let value = values
                    .entry(variable(name, &version.to_string(), has_target))
                    .or_default();
                *value = hash((&value, &job.id, job.package_dir()));
            }
        }
    }
    values
}
