//! The compiler command that Cargo has passed to the wrapper.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use cargo_metadata::Target;
use tagassert_core::name;
use tagassert_core::table::ID_VAR;

use crate::instrument::job::Settings;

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
    pub(super) package_dir: PathBuf,
    pub(super) target: Option<String>,
    pub(super) out_dir: PathBuf,
    /// The name of the output files. It differs for each profile, feature set and test harness.
    pub(super) file_stem: String,
    arguments: Arguments,
}

/// The compiler's arguments, with the contents of any `@file` in its place.
struct Arguments(Vec<String>);

impl Invocation {
    pub(super) fn from_env() -> Option<Self> {
        let mut arguments = env::args_os().skip(1);
        let program = arguments.next()?;
        Some(Self {
            program,
            arguments: arguments.collect(),
        })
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

    /// The crate that is compiled into `target_dir`. This is `None` for a query such as `rustc -vV`, for
    /// a build script's probe, and for a build that a test has started in another target directory.
    pub(super) fn crate_in(&self, target_dir: &Path) -> Option<Crate> {
        let arguments = Arguments::read(&self.arguments);
        let name = env::var("CARGO_CRATE_NAME").ok()?;
        if arguments.last("--crate-name")? != name || arguments.last("--error-format")? != "json" {
            return None;
        }
        let out_dir = PathBuf::from(arguments.last("--out-dir")?);
        let target = arguments.last("--target").map(str::to_owned);

        // Cargo writes to `[TARGET/]PROFILE/deps`, and to two directories beside that. A nested target
        // directory, such as trybuild's `tests/trybuild`, has them further down.
        let canonical = out_dir.canonicalize().ok()?;
        let mut inside = canonical
            .strip_prefix(target_dir.canonicalize().ok()?)
            .ok()?
            .iter();
        let kind = inside.nth(if target.is_some() { 2 } else { 1 })?;
        if !["deps", "examples", "build"]
            .iter()
            .any(|name| kind == *name)
        {
            return None;
        }

        let suffix = arguments
            .codegen_option("extra-filename")
            .unwrap_or_default();
        Some(Crate {
            file_stem: format!("{name}{suffix}"),
            name,
            package: env::var("CARGO_PKG_NAME").ok()?,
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

    pub(super) fn is_build_script(&self) -> bool {
        self.name.starts_with("build_script_")
    }

    /// Whether the package's build script has configured tagassert.
    pub(super) fn configures_tagassert(&self) -> bool {
        let prefix = name::of_package(&self.package) + "/";
        env::var(ID_VAR).is_ok_and(|id| id.starts_with(&prefix))
    }

    pub(super) fn builds_std(&self) -> bool {
        self.arguments
            .all("--extern")
            .any(|dependency| dependency.contains("noprelude"))
    }

    /// Why the crate cannot have the shims.
    pub(super) fn obstacle(&self) -> Option<&'static str> {
        self.arguments.all("--extern").find_map(|dependency| {
            match dependency.split('=').next()? {
                "proc_macro" => Some("procedural macros are not instrumented"),
                "core" | "std" => Some("it has a dependency named `core` or `std`"),
                _ => None,
            }
        })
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

impl Arguments {
    fn read(arguments: &[OsString]) -> Self {
        let mut all = Vec::new();
        for argument in arguments.iter().map(|argument| argument.to_string_lossy()) {
            match argument.strip_prefix('@').map(fs::read_to_string) {
                Some(Ok(text)) => all.extend(text.lines().map(str::to_owned)),
                _ => all.push(argument.into_owned()),
            }
        }
        Self(all)
    }

    /// Each value of `flag`, written as `--flag value` or `--flag=value`.
    fn all<'a>(&'a self, flag: &'a str) -> impl Iterator<Item = &'a str> {
        self.0
            .iter()
            .enumerate()
            .filter_map(
                move |(index, argument)| match argument.strip_prefix(flag)? {
                    "" => self.0.get(index + 1).map(String::as_str),
                    rest => rest.strip_prefix('='),
                },
            )
    }

    fn last<'a>(&'a self, flag: &'a str) -> Option<&'a str> {
        self.all(flag).last()
    }

    /// The value of an option that Cargo passes as `-C name=value`.
    fn codegen_option(&self, name: &str) -> Option<&str> {
        self.all("-C")
            .find_map(|option| option.strip_prefix(name)?.strip_prefix('='))
    }
}
