//! The public [`Builder`]. It collects files, tags and rules, has [`Plan`] resolve them, and passes
//! the result to Cargo.

use std::fmt::{self, Debug};
use std::path::{Path, PathBuf};
use std::process;

use crate::cargo::{self, Build};
use crate::config::{Config, Declaration};
use crate::creation;
use crate::error::{Error, Result};
use crate::origin::Origin;
use crate::plan::{Addition, Plan};

/// Declares and enables tags from code.
///
/// Use this when [`configure`](crate::configure) is not enough, for example to share one
/// configuration file across a workspace.
///
/// ```no_run
/// fn main() {
///     tagassert_build::Builder::new()
///         .file("../assertions.toml")
///         .tag("simd", "Vector results agree with the scalar code")
///         .activate("bounds, simd=warn")
///         .activate_if(|tag| tag.ends_with("_cheap"))
///         .configure();
/// }
/// ```
///
/// Rules and predicates apply after the rules in the files, in the order of the calls.
/// `ASSERT_TAGS` replaces all of these, unless it starts with `+`, `-` or `!`, in which case it
/// applies after them.
#[derive(Default)]
#[must_use = "nothing happens until `configure` is called"]
pub struct Builder<'a> {
    files: Vec<PathBuf>,
    tags: Vec<Declaration>,
    additions: Vec<Addition<'a>>,
}

impl<'a> Builder<'a> {
    /// Creates a builder with no tags. It reads a file only if [`file`](Self::file) names one.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads a file in the format of `assertions.toml`. A relative path is resolved from the
    /// directory of the package's `Cargo.toml`. If you call this several times, the files are read
    /// in order.
    pub fn file(mut self, path: impl AsRef<Path>) -> Self {
        self.files.push(path.as_ref().to_owned());
        self
    }

    /// Declares a tag with a description.
    #[track_caller]
    pub fn tag(mut self, name: impl Into<String>, doc: impl Into<String>) -> Self {
        let origin = Origin::caller();
        self.tags.push(Declaration {
            doc: doc.into(),
            ..Declaration::new(name.into(), origin)
        });
        self
    }

    /// Adds rules, written as in `ASSERT_TAGS`.
    #[track_caller]
    pub fn activate(mut self, rules: impl Into<String>) -> Self {
        let origin = Origin::caller();
        self.additions.push(Addition::Rules(rules.into(), origin));
        self
    }

    /// Enables each declared tag whose name `predicate` accepts. Other tags, and modules, are not
    /// affected.
    ///
    /// If the predicate reads an environment variable or a file, print `cargo:rerun-if-env-changed`
    /// or `cargo:rerun-if-changed` for it.
    #[track_caller]
    pub fn activate_if(mut self, predicate: impl Fn(&str) -> bool + 'a) -> Self {
        let addition = Addition::Predicate(Box::new(predicate), Origin::caller());
        self.additions.push(addition);
        self
    }

    /// Tells Cargo which tags are enabled.
    ///
    /// If the configuration is invalid, this prints an error and exits the process with status 1.
    pub fn configure(self) {
        if let Err(error) = self.try_configure() {
            eprintln!("error: {error}");
            process::exit(1);
        }
    }

    /// Like [`configure`](Self::configure), but returns the error.
    ///
    /// # Errors
    ///
    /// Fails if a file is missing or invalid, if a tag or a rule is invalid, if the package is
    /// already configured, or if the caller is not a build script. In that case, no cfg is emitted,
    /// and tagassert's macros report a compile error.
    pub fn try_configure(mut self) -> Result<(), Error> {
        cargo::end_line();
        let build = Build::from_env()?;
        let mut config = Config::default();
        for path in &self.files {
            build.track(path)?;
            config.merge(Config::read(&build.manifest_dir, path)?);
        }
        config.tags.append(&mut self.tags);

        let plan = Plan::new(&build, &config, &self.additions)?;
        // The user's predicates have run, and may have printed something.
        cargo::end_line();
        let mut missing: Vec<_> = plan.inputs.iter().chain(&plan.warning_inputs).collect();
        missing.retain(|path| !path.exists());
        let is_tracked = creation::track(&build, &missing).is_some();
        for path in plan
            .inputs
            .iter()
            .filter(|path| !is_tracked || path.exists())
        {
            // Otherwise a new file shows only as a change to the directory that it is in.
            build.track(
                path.ancestors()
                    .find(|place| place.exists())
                    .unwrap_or(path),
            )?;
        }
        for path in plan.warning_inputs.iter().filter(|path| path.exists()) {
            // These files affect only warnings, so a path that cannot be watched is not an error.
            let _ = build.track(path);
        }
        for warning in &plan.warnings {
            cargo::warn(warning);
        }
        build.publish(&plan.table)
    }
}

impl Debug for Builder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder")
            .field("files", &self.files)
            .field("tags", &self.tags)
            .finish_non_exhaustive()
    }
}
