//! The compiler and the targets that Cargo will use, and what they can support.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use cargo_metadata::semver::Version;
use tagassert_core::Mode;
use tagassert_core::table::{Modules, Table};
use tagassert_core::when::When;

use super::config::Config;
use super::options::Build;
use crate::output::child;

/// What a user can do where `try` cannot work.
pub(crate) const ALTERNATIVE: &str = "to enable all of one package's `debug_assert!`s in a release \
    build, set `debug-assertions = true` under [profile.release.package.NAME] in Cargo.toml";

pub(crate) struct Toolchain {
    /// The compiler, if the environment or Cargo's configuration names one.
    pub(crate) custom_rustc: Option<PathBuf>,
    /// The output of `rustc -vV`.
    pub(crate) description: String,
    /// The version, without a suffix such as `-nightly`.
    pub(crate) version: Version,
    pub(crate) sysroot: PathBuf,
    pub(crate) targets: Vec<Target>,
    /// Whether Cargo passes `--target` to rustc.
    pub(crate) has_explicit_targets: bool,
    pub(crate) host: String,
    /// The configured linker for the host.
    pub(crate) linker: Option<PathBuf>,
}

pub(crate) struct Target {
    pub(crate) triple: String,
    pub(crate) has_std: bool,
}

impl Toolchain {
    pub(crate) fn find(build: &Build, config: &Config) -> Result<Self> {
        let config = &config.keys;
        let custom_rustc = config.build.rustc.clone();
        let rustc = custom_rustc.as_deref().unwrap_or("rustc".as_ref());
        let description = ask(rustc, &["-vV"])?;
        let field = |name: &str| {
            let value = description.lines().find_map(|line| line.strip_prefix(name));
            value.with_context(|| format!("`{} -vV` prints no `{name}`", rustc.display()))
        };
        let release = Version::parse(field("release: ")?)?;
        let version = Version::new(release.major, release.minor, release.patch);
        let minimum = env!("CARGO_PKG_RUST_VERSION");
        ensure!(
            version >= Version::parse(&format!("{minimum}.0"))?,
            "tagassert needs Rust {minimum} or later, and this project uses Rust {release}; \
             {ALTERNATIVE}"
        );

        let sysroot = PathBuf::from(ask(rustc, &["--print", "sysroot"])?.trim_end());
        let host = field("host: ")?;
        let mut targets = Vec::new();
        for triple in config.build_target_for_cli(&build.target)? {
            let triple = if triple == "host-tuple" {
                host
            } else {
                &triple
            };
            targets.push(Target::find(triple, &sysroot)?);
        }
        let has_explicit_targets = !targets.is_empty();
        if !has_explicit_targets {
            targets.push(Target::find(host, &sysroot)?);
        }

        let flags = config.rustflags(host)?.unwrap_or_default().flags;
        let linker = linker_among(&flags).or(config.linker(host)?);
        Ok(Self {
            host: host.to_owned(),
            custom_rustc,
            description,
            version,
            sysroot,
            targets,
            has_explicit_targets,
            linker,
        })
    }

    pub(crate) fn rustc(&self) -> &Path {
        self.custom_rustc.as_deref().unwrap_or("rustc".as_ref())
    }

    /// Fails if the checks of `table` would run on some target without being able to report.
    pub(crate) fn require_support_for(&self, table: &Table) -> Result<()> {
        let modes = match &table.modules {
            Modules::Uniform(mode) => mode.as_slice(),
            Modules::Picked { modes, .. } => modes,
        };
        let needs_std = modes.iter().any(|&mode| mode != Mode::Panic)
            || table
                .module_whens
                .iter()
                .any(|&(when, _)| when == When::Asleep);
        for Target { triple, has_std } in &self.targets {
            ensure!(
                *has_std || !needs_std,
                "{triple} has no `std`, so a check cannot print a report or read ASSERT_WAKE there; \
                 remove `=warn`, `=abort` and `@asleep` from the rules"
            );
        }
        Ok(())
    }

    /// Fails unless the counters of `cover` work on every target.
    pub(crate) fn require_counters(&self) -> Result<()> {
        for Target { triple, .. } in &self.targets {
            let cfgs = ask(self.rustc(), &["--print", "cfg", "--target", triple])?;
            ensure!(
                cfgs.lines().any(|cfg| cfg == "unix" || cfg == "windows"),
                "`cover` cannot count on {triple}, which has no files to write the counts to; run \
                 the tests on the host"
            );
        }
        Ok(())
    }
}

impl Target {
    fn find(triple: &str, sysroot: &Path) -> Result<Self> {
        let dir = sysroot.join("lib/rustlib").join(triple).join("lib");
        let has_library = |prefix: &str| {
            let mut entries = fs::read_dir(&dir).into_iter().flatten().flatten();
            entries.any(|entry| entry.file_name().to_string_lossy().starts_with(prefix))
        };
        ensure!(
            has_library("libcore-"),
            "the standard library for {triple} is not installed, and `try` does not work with \
             `-Zbuild-std`; run `rustup target add {triple}`"
        );
        Ok(Self {
            triple: triple.to_owned(),
            has_std: has_library("libstd-"),
        })
    }
}

/// Finds `-C linker=PATH` in rustc's `flags`.
fn linker_among(flags: &[String]) -> Option<PathBuf> {
    let options = flags.iter().rev().map(|flag| flag.trim_start_matches("-C"));
    let mut linkers = options.filter_map(|option| option.strip_prefix("linker="));
    linkers.next().map(PathBuf::from)
}

fn ask(rustc: &Path, arguments: &[&str]) -> Result<String> {
    let mut command = Command::new(rustc);
    let output = child::output(command.args(arguments).stderr(Stdio::inherit()))?;
    ensure!(
        output.status.success(),
        "`{} {}` failed",
        rustc.display(),
        arguments.join(" ")
    );
    Ok(String::from_utf8(output.stdout)?)
}
