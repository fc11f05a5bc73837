//! The compiler command that Cargo has passed to the wrapper.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use cargo_metadata::Target;
use tagassert_core::name;
use tagassert_core::table::{ID_VAR, Table};

use super::arguments::Arguments;
use crate::instrument::job::{INNER_DIR, Settings, Shims};
use crate::instrument::library::Library;
use crate::instrument::record::{Kind, Record, SourcePaths};

pub(super) struct Invocation {
    /// The compiler, or a wrapper for workspace members such as Clippy.
    program: OsString,
    arguments: Vec<OsString>,
}

/// A crate that Cargo compiles as part of the user's build.
pub(super) struct Crate {
    /// The name of the crate.
    pub(super) name: String,
    /// The name of its package.
    pub(super) package: String,
    pub(super) version: String,
    pub(super) package_dir: PathBuf,
    /// Whether the user's command has selected the package.
    pub(super) is_primary: bool,
    /// Whether the crate is under [`INNER_DIR`].
    pub(super) is_inner: bool,
    pub(super) target: Option<String>,
    pub(super) out_dir: PathBuf,
    /// The name of the output files. It differs for each profile, feature set and test harness.
    pub(super) file_stem: String,
    pub(super) arguments: Arguments,
}

impl Invocation {
    pub(super) fn from_env() -> Self {
        let mut arguments = env::args_os().skip(1);
        Self {
            program: arguments.next().unwrap_or_default(),
            arguments: arguments.collect(),
        }
    }

    /// The command as Cargo would have run it without us. It inherits the jobserver's descriptors.
    pub(super) fn command(&self, settings: &Settings) -> Command {
        let mut command = match &settings.wrapper {
            Some(wrapper) => {
                let mut command = Command::new(wrapper);
                command.arg(&self.program);
                command
            }
            None => Command::new(&self.program),
        };
        command.args(&self.arguments);
        command
    }

    /// The crate that is compiled into `target_dir`. This is `None` for a query such as
    /// `rustc -vV`, for a build script's probe, and for a build that a test has started in another
    /// target directory.
    pub(super) fn crate_in(&self, target_dir: &Path) -> Option<Crate> {
        let arguments = Arguments::read(&self.arguments);
        let name = env::var("CARGO_CRATE_NAME").ok()?;
        if arguments.last("--crate-name")? != name || arguments.last("--error-format")? != "json" {
            return None;
        }
        let out_dir = PathBuf::from(arguments.last("--out-dir")?);
        let target = arguments.last("--target").map(str::to_owned);

        // Cargo writes to `[TARGET/]PROFILE/deps`, and to two directories beside that. A nested
        // target directory, such as trybuild's `tests/trybuild`, has them further down.
        let canonical = out_dir.canonicalize().ok()?;
        let inside = canonical
            .strip_prefix(target_dir.canonicalize().ok()?)
            .ok()?;
        let kind = inside.iter().nth(if target.is_some() { 2 } else { 1 })?;
        let is_inner = inside.starts_with(INNER_DIR);
        let is_ours = if is_inner {
            // Cargo sets this variable for a build script, and what those build is not
            // instrumented.
            env::var_os("CARGO_CFG_TARGET_OS").is_none()
        } else {
            ["deps", "examples", "build"]
                .iter()
                .any(|name| kind == *name)
        };
        if !is_ours {
            return None;
        }

        let suffix = arguments
            .codegen_option("extra-filename")
            .unwrap_or_default();
        Some(Crate {
            file_stem: format!("{name}{suffix}"),
            name,
            package: env::var("CARGO_PKG_NAME").ok()?,
            version: env::var("CARGO_PKG_VERSION").ok()?,
            is_primary: env::var_os("CARGO_PRIMARY_PACKAGE").is_some() && !is_inner,
            is_inner,
            package_dir: env::var_os("CARGO_MANIFEST_DIR")?.into(),
            target,
            out_dir,
            arguments,
        })
    }
}

impl Crate {
    pub(super) fn dep_info(&self) -> PathBuf {
        self.out_dir.join(format!("{}.d", self.file_stem))
    }

    /// Returns the crate's record, as far as it is known before the compilation.
    pub(super) fn record(&self) -> Record {
        let table = self.configured_table();
        let kind = match table {
            _ if self.is_build_script() => Kind::BuildScript,
            Some(_) => Kind::Configured,
            None => Kind::Uninstrumented,
        };
        let remaps = self
            .arguments
            .all("--remap-path-prefix")
            .filter_map(|remap| remap.rsplit_once('='));
        Record {
            package: self.package.clone(),
            package_dir: self.package_dir.clone(),
            kind,
            is_primary: self.is_primary,
            table,
            paths: SourcePaths {
                dir: env::current_dir().unwrap_or_default(),
                remaps: remaps.map(|(from, to)| (from.into(), to.into())).collect(),
                dependency: None,
            },
            ..Record::default()
        }
    }

    /// A library or a program can also have a name that starts like this.
    fn is_build_script(&self) -> bool {
        self.name.starts_with("build_script_")
            && self.arguments.last("--crate-type") == Some("bin")
            && env::var_os("CARGO_BIN_NAME").is_none()
    }

    /// The path of the table, if the package's build script has configured tagassert.
    fn configured_table(&self) -> Option<PathBuf> {
        let prefix = name::of_package(&self.package) + "/";
        let id = env::var(ID_VAR).ok().filter(|id| id.starts_with(&prefix))?;
        Some(Table::path(env::var_os("OUT_DIR")?.as_ref(), &id))
    }

    /// Whether the crate is a program or a test of a selected package, and is not optimised.
    pub(super) fn is_unoptimised_program(&self) -> bool {
        let has_flag = |flag: &str| self.arguments.0.iter().any(|argument| argument == flag);
        let is_program = self.arguments.last("--crate-type") == Some("bin") || has_flag("--test");
        let is_optimised = self
            .arguments
            .codegen_option("opt-level")
            .is_some_and(|level| level != "0");
        self.is_primary
            && is_program
            && !is_optimised
            && !self.is_build_script()
            && !has_flag("proc_macro")
    }

    /// Whether the crate is in Cargo's workspace. Only then is the path of its root file relative.
    pub(super) fn is_member(&self) -> bool {
        let mut paths = self.arguments.0.iter().map(Path::new);
        paths.any(|path| path.is_relative() && path.is_file())
    }

    pub(super) fn library<'a>(&self, shims: &'a Shims) -> Option<&'a Library> {
        let triple = match &self.target {
            Some(triple) => triple,
            None if shims.has_explicit_targets => return None,
            None => &shims.host,
        };
        shims
            .libraries
            .iter()
            .find(|library| library.triple == *triple)
    }

    pub(super) fn builds_std(&self) -> bool {
        self.arguments
            .all("--extern")
            .any(|dependency| dependency.contains("noprelude"))
    }

    /// Why the crate cannot have the shims, and what to do about it.
    pub(super) fn obstacle(&self) -> Option<String> {
        let cause = self.arguments.all("--extern").find_map(|dependency| {
            match dependency.split('=').next()? {
                "proc_macro" => Some("procedural macros are not instrumented"),
                "core" | "std" => Some("the package has a dependency named `core` or `std`"),
                _ => None,
            }
        });
        cause.map(|cause| format!("{cause}; use `cargo tagassert migrate`"))
    }

    /// See [`tagassert_core::trial::Instructions::has_plain_messages`].
    pub(super) fn has_plain_messages(&self) -> bool {
        matches!(
            self.arguments.last("--edition"),
            None | Some("2015" | "2018")
        )
    }

    pub(super) fn has_debug_assertions(&self) -> bool {
        tagassert_build::__private::has_debug_assertions(&self.arguments.0)
    }

    /// Whether this crate is built from `target`.
    pub(super) fn is_from(&self, target: &Target) -> bool {
        name::of_package(&target.name) == self.name
            && self
                .arguments
                .0
                .iter()
                .any(|argument| target.src_path.ends_with(argument))
    }
}
