//! What the command and its compiler wrapper tell each other.
//!
//! The [`Settings`] travel in a variable. Each instrumented package also has a directory, which holds its
//! [`Job`], its resolved table, and a [`Record`] for each of its crates that has been compiled.
//!
//! Cargo does not recompile a crate when the wrapper or the rules change. It does recompile when a
//! variable that is named in the crate's dependency file changes. So each package has a [`variable`],
//! which is the [`Job::id`] if the package is instrumented and is unset if not, and the wrapper adds it to
//! that file. The test `only_packages_whose_checks_change_are_recompiled` guards this.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cargo_metadata::Package;
use serde::{Deserialize, Serialize};
use tagassert_core::files;
use tagassert_core::table::Table;

use super::library::Library;
use crate::cargo::build_dir::{hash, write};

/// The variable with the [`Settings::library_id`], for the crates that the rules do not affect.
pub(super) const LIBRARY_VAR: &str = "TAGASSERT_TRY_LIBRARY";

#[derive(Serialize, Deserialize)]
pub(super) struct Settings {
    /// Cargo's target directory.
    pub(super) dir: PathBuf,
    /// The user's own compiler wrapper.
    pub(super) wrapper: Option<PathBuf>,
    /// One library for each target.
    pub(super) libraries: Vec<Library>,
    /// Changes when a library or this program is rebuilt.
    pub(super) library_id: String,
    /// See [`tagassert_core::trial::Instructions::has_standard_text`].
    pub(super) has_standard_text: bool,
}

/// A package to instrument.
#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    /// Changes whenever the package's checks have to be compiled differently.
    pub(super) id: String,
    pub(super) package: Package,
    /// Whether the run is one of `cover`.
    pub(super) is_counted: bool,
}

/// The result of compiling one crate of an instrumented package.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Record {
    /// The [`Job::id`] at that time.
    pub(super) job: String,
    /// The modules that have checks, with the package's name as their first segment.
    pub(super) modules: Vec<String>,
    /// The location and the cause of each skipped check.
    pub(super) skipped: Vec<String>,
}

impl Settings {
    pub(super) fn new(
        dir: &Path,
        wrapper: Option<PathBuf>,
        libraries: Vec<Library>,
        has_standard_text: bool,
    ) -> Self {
        let files = libraries.iter().flat_map(|library| library.files.clone());
        let versions: Vec<_> = files
            .chain(env::current_exe())
            .map(|file| file.metadata().and_then(|data| data.modified()).ok())
            .collect();
        Self {
            dir: dir.to_owned(),
            wrapper,
            libraries,
            library_id: hash(versions),
            has_standard_text,
        }
    }

    /// The directory for our files about the package whose manifest is in `package_dir`.
    pub(super) fn job_dir(&self, package_dir: &Path) -> PathBuf {
        self.dir.join("packages").join(hash(package_dir))
    }
}

impl Job {
    /// Writes the job and its table.
    pub(super) fn create(settings: &Settings, package: Package, table: &Table) -> Result<Self> {
        let job = Self {
            id: hash((
                &settings.library_id,
                settings.has_standard_text,
                table.file_text(),
            )),
            package,
            is_counted: table.cover.is_some(),
        };
        let dir = settings.job_dir(job.package_dir());
        write(&Table::path(&dir, &job.id), &table.file_text())?;
        write(&dir.join("job.json"), &serde_json::to_string(&job)?)?;
        Ok(job)
    }

    /// Reads the job in a [`Settings::job_dir`].
    pub(super) fn load(dir: &Path) -> Result<Self> {
        let path = dir.join("job.json");
        let read = || anyhow::Ok(serde_json::from_slice(&fs::read(&path)?)?);
        read().with_context(|| format!("cannot read {}", path.display()))
    }

    pub(super) fn package_dir(&self) -> &Path {
        let manifest = self.package.manifest_path.as_std_path();
        manifest.parent().unwrap_or(manifest)
    }

    /// The latest record of each of the package's crates, from this run or an earlier one.
    pub(super) fn records(&self, settings: &Settings) -> Vec<Record> {
        let dir = settings.job_dir(self.package_dir()).join("records");
        files::under(&dir, &|_| false)
            .iter()
            .filter_map(|path| serde_json::from_slice(&fs::read(path).ok()?).ok())
            .collect()
    }
}

impl Record {
    /// Writes the record of the crate `name` to a [`Settings::job_dir`].
    pub(super) fn save(&self, dir: &Path, name: &str) -> Result<()> {
        let path = dir.join("records").join(name);
        write(&path, &serde_json::to_string(self)?)
    }
}

/// The name of the variable for the package in `package_dir`, when it is compiled with this `--target`.
pub(super) fn variable(package_dir: &Path, target: Option<&str>) -> String {
    format!("TAGASSERT_TRY_{}", hash((package_dir, target))).to_uppercase()
}
