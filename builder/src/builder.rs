use std::fmt::{self, Debug};
use std::path::{Path, PathBuf};
use std::process;

use crate::cargo::{self, Build};
use crate::config::{Config, Declaration};
use crate::error::{Error, Result};
use crate::origin::Origin;
use crate::plan::{Addition, Plan};

/// Declares and activates tags from code.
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
/// Rules and predicates apply after those of the file, in the order of the calls. `ASSERT_TAGS`
/// replaces or follows them all.
#[derive(Default)]
#[must_use = "nothing happens until `configure` is called"]
pub struct Builder<'a> {
    files: Vec<PathBuf>,
    tags: Vec<Declaration>,
    additions: Vec<Addition<'a>>,
}

impl<'a> Builder<'a> {
    /// A builder with no tags. It reads a file only if [`file`](Self::file) names one.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads a file in the format of `assertions.toml`. A relative path starts at the package's
    /// `Cargo.toml`. Several files are read in order.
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

    /// Switches on each declared tag whose name `predicate` accepts, and leaves the other tags,
    /// and the modules, as they are.
    ///
    /// If the predicate reads a variable or a file, print the `cargo:rerun-if-` line for it.
    #[track_caller]
    pub fn activate_if(mut self, predicate: impl Fn(&str) -> bool + 'a) -> Self {
        let addition = Addition::Predicate(Box::new(predicate), Origin::caller());
        self.additions.push(addition);
        self
    }

    /// Tells Cargo which tags are on.
    ///
    /// On bad input it prints the cause and the fix, and exits with status 1.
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
    /// A file is missing or invalid, a tag or a rule is invalid, the package is configured
    /// already, or the caller is not a build script. No cfg is emitted then, and the macros
    /// refuse to compile.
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
        for path in &plan.inputs {
            build.track(path)?;
        }
        for path in &plan.witnesses {
            // These files decide only warnings, which are not worth a build.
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
