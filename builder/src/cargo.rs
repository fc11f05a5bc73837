//! The interface to Cargo: reads the build script's environment, and prints its directives.
//!
//! Directives have one colon: Cargo refuses `cargo::` from a package whose `rust-version` is
//! below 1.77.

use std::env::{self, VarError};
use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use tagassert_core::cover::{self, Request};
use tagassert_core::table::{CFG, ID_VAR, Table, Variable};
use tagassert_core::wire::Wire;
use tagassert_core::{RULES_VAR, TRY_VAR, name};

use crate::error::{Error, Result, one_line};
use crate::flags::Flags;

/// A cfg that holds the table's hash. rustc does not know that the macros read the table. With the
/// hash on the command line, caches such as sccache see every change to it.
const HASH_CFG: &str = "tagassert_table";

/// The public cfg that is set when some checks may be compiled out.
const REMOVED_CFG: &str = "assertions_removed";

/// The number of tags in one `--check-cfg`. Linux allows 128 KiB in one argument.
const TAGS_PER_ARGUMENT: usize = 100;

/// The build that this script is part of.
#[expect(clippy::struct_excessive_bools, reason = "these facts are independent")]
pub(crate) struct Build {
    /// The package's name, with `-` as `_`.
    pub(crate) package: String,
    pub(crate) version: String,
    pub(crate) manifest_dir: PathBuf,
    pub(crate) out_dir: PathBuf,
    pub(crate) profile: String,
    pub(crate) debug_assertions: bool,
    /// Whether `debug_assertions` is more than a guess.
    pub(crate) knows_profile: bool,
    /// The enabled features; `None` under a tool such as Bazel or Buck, which does not list them.
    pub(crate) features: Option<Vec<String>>,
    /// Whether the extra flags for rustc set our cfg.
    pub(crate) sets_cfg_by_hand: bool,
    /// `ASSERT_TAGS` and the package's own variable, where they are set. Their `unmatched` lists
    /// are still empty.
    pub(crate) variables: Vec<Variable>,
    pub(crate) cover: Option<Request>,
    /// Whether this is a build of `cargo tagassert try`, which reports unmatched rules itself.
    pub(crate) is_under_try: bool,
}

impl Build {
    /// Reads the build's settings. This uses the environment directly where `build_helper`'s
    /// getters would panic or lose information.
    pub(crate) fn from_env() -> Result<Self> {
        let required = |name: &str| {
            let advice = "call tagassert_build from a build.rs that Cargo runs";
            env::var_os(name).ok_or_else(|| Error::new(format!("{name} is not set; {advice}")))
        };
        let out_dir = required("OUT_DIR")?.into();
        let package = name::of_package(&required("CARGO_PKG_NAME")?.to_string_lossy());
        let mut variables = Vec::new();
        for name in &[RULES_VAR, &name::of_variable(&package)] {
            if let Some(value) = tracked_variable(name)? {
                variables.push(Variable {
                    name: (*name).to_owned(),
                    value,
                    unmatched: Vec::new(),
                });
            }
        }
        let optional = |name: &str| env::var(name).unwrap_or_default();
        let flags = Flags::parse(&optional("CARGO_ENCODED_RUSTFLAGS"));
        let features = env::var("CARGO_CFG_FEATURE").ok();
        let optimises = optional("OPT_LEVEL") != "0";
        // A build system other than Cargo does not give the profile's setting either, so this falls
        // back to rustc's default.
        let has_debug_assertions =
            profile_has_debug_assertions() || (features.is_none() && !optimises);
        Ok(Self {
            cover: cover_request(&package)?,
            is_under_try: env::var_os(TRY_VAR).is_some(),
            package,
            version: optional("CARGO_PKG_VERSION"),
            manifest_dir: required("CARGO_MANIFEST_DIR")?.into(),
            out_dir,
            profile: optional("PROFILE"),
            debug_assertions: flags.debug_assertions(has_debug_assertions, optimises),
            knows_profile: env::var_os("OPT_LEVEL").is_some(),
            features: features.map(|list| list.split_terminator(',').map(str::to_owned).collect()),
            sets_cfg_by_hand: flags.sets_our_cfg,
            variables,
        })
    }

    pub(crate) fn has_feature(&self, name: &str) -> bool {
        if let Some(features) = &self.features {
            return features.iter().any(|feature| feature == name);
        }
        let variable = format!("CARGO_FEATURE_{}", name.to_uppercase().replace('-', "_"));
        env::var_os(variable).is_some()
    }

    /// Tells Cargo to rerun the script when `path` changes.
    pub(crate) fn track(&self, path: &Path) -> Result<()> {
        // The path is relative where it can be, so that the package's own location never matters.
        let path = path.strip_prefix(&self.manifest_dir).unwrap_or(path);
        let is_unwatchable = |text: &str| text.contains(['\n', '\r']) || text != text.trim_end();
        if path.to_str().is_none_or(is_unwatchable) {
            return Err(Error::at(
                path.display(),
                "Cargo cannot watch a path that contains a line break, ends in a space or is not \
                 UTF-8; rename the file",
            ));
        }
        build_helper::rerun_if_changed(path);
        Ok(())
    }

    /// Writes the table and passes its cfgs to rustc.
    pub(crate) fn publish(&self, table: &Table) -> Result<()> {
        static PUBLISHED: AtomicBool = AtomicBool::new(false);
        if PUBLISHED.swap(true, Ordering::Relaxed) {
            return Err(Error::new(
                "this build script configures tagassert twice; put all tags and rules in one \
                 `Builder`",
            ));
        }

        let text = table.file_text();
        let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(&text);
        let id = format!("{}/{hash:016x}", table.package);
        let path = Table::path(&self.out_dir, &id);
        // A file that is already up to date is not rewritten, since an earlier build may still be
        // reading it.
        if !fs::read_to_string(&path).is_ok_and(|old| old == text) {
            fs::write(&path, &text).map_err(|error| {
                Error::at(path.display(), format_args!("cannot write: {error}"))
            })?;
        }
        println!("cargo:rustc-env={ID_VAR}={id}");
        build_helper::rustc::cfg(&format!("{HASH_CFG}=\"{hash:016x}\""));

        println!("cargo:rustc-check-cfg=cfg({REMOVED_CFG})");
        if table.removes_sites() {
            build_helper::rustc::cfg(REMOVED_CFG);
        }

        // Validated names need no escaping.
        println!("cargo:rustc-check-cfg=cfg({CFG}, values())");
        for tags in table.tags.chunks(TAGS_PER_ARGUMENT) {
            let names: Vec<_> = tags.iter().map(|tag| tag.name.as_str()).collect();
            let names = names.join("\", \"");
            println!("cargo:rustc-check-cfg=cfg({CFG}, values(\"{names}\"))");
        }
        for tag in table.tags.iter().filter(|tag| tag.active) {
            build_helper::rustc::cfg(&tag.cfg());
        }
        Ok(())
    }
}

fn tracked_variable(name: &str) -> Result<Option<String>> {
    println!("cargo:rerun-if-env-changed={name}");
    match env::var(name) {
        Ok(value) => Ok(Some(value)),
        Err(VarError::NotPresent) => Ok(None),
        Err(VarError::NotUnicode(value)) => {
            let value = value.display();
            let message = format!("`{value}` is not valid UTF-8; set it from a UTF-8 terminal");
            Err(Error::at(name, message))
        }
    }
}

fn cover_request(package: &str) -> Result<Option<Request>> {
    let Some(value) = tracked_variable(&cover::variable(package))? else {
        return Ok(None);
    };
    let mismatch = || {
        Error::new(
            "cargo-tagassert and tagassert-build have different versions; use the same version of both",
        )
    };
    let request = Request::read(&mut &*value).ok_or_else(mismatch)?;
    let has_files =
        env::var_os("CARGO_CFG_UNIX").is_some() || env::var_os("CARGO_CFG_WINDOWS").is_some();
    if request.is_counting() && !has_files {
        return Err(Error::new(
            "`cargo tagassert cover` does not support this target, which has no file system to write \
             the counts to; run the tests on the host",
        ));
    }
    Ok(Some(request))
}

fn profile_has_debug_assertions() -> bool {
    // Cargo sets this variable only when it runs a build script. If it was set when this crate was
    // compiled, Cargo was itself started by a build script, and passes the variable on regardless
    // of the profile. This crate's own setting is then the best evidence: it differs only if the
    // profile has overrides.
    if option_env!("CARGO_CFG_DEBUG_ASSERTIONS").is_some() {
        cfg!(debug_assertions)
    } else {
        env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_some()
    }
}

/// Ends any line that the user's code has left unfinished. Cargo ignores a directive that does not
/// start a line.
pub(crate) fn end_line() {
    println!();
}

pub(crate) fn warn(message: &str) {
    build_helper::warning(one_line(message));
}
