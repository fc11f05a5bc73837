//! All that we hear from Cargo and say to it.
//!
//! Directives have one colon: Cargo refuses `cargo::` from a package whose `rust-version` is
//! below 1.77.

use std::env::{self, VarError};
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use tagassert_core::table::{self, Table};
use tagassert_core::{RULES_VAR, name};

use crate::error::{Error, Result, one_line};
use crate::origin::Origin;

/// A cfg that holds the table's hash. The macros read the table behind rustc's back; with this
/// on the command line, caches such as sccache see every change to it.
const HASH_CFG: &str = "tagassert_table";

/// Tags in one `--check-cfg`. Linux allows 128 KiB in one argument.
const TAGS_PER_ARGUMENT: usize = 100;

/// The build that this script is part of.
pub(crate) struct Build {
    /// The package's name, with `-` as `_`.
    pub(crate) package: String,
    pub(crate) manifest_dir: PathBuf,
    pub(crate) out_dir: PathBuf,
    pub(crate) debug_assertions: bool,
    /// The enabled features.
    pub(crate) features: Vec<String>,
    /// Whether the extra flags for rustc set our cfg.
    pub(crate) sets_cfg_by_hand: bool,
    /// The value of `ASSERT_TAGS`.
    pub(crate) rules: Option<String>,
}

impl Build {
    /// Reads the environment directly where `build_helper`'s getters would panic or lose
    /// information.
    pub(crate) fn from_env() -> Result<Self> {
        let required = |name: &str| {
            env::var_os(name).ok_or_else(|| {
                Error::new(format_args!(
                    "{name} is not set; call tagassert_build from a build.rs that Cargo runs"
                ))
            })
        };
        let out_dir = required("OUT_DIR")?.into();
        println!("cargo:rerun-if-env-changed={RULES_VAR}");
        let rules = match env::var(RULES_VAR) {
            Ok(rules) => Some(rules),
            Err(VarError::NotPresent) => None,
            Err(VarError::NotUnicode(value)) => {
                let value = value.display();
                let message = format!("`{value}` is not valid UTF-8; set it from a UTF-8 terminal");
                return Err(Error::at(Origin::Environment, message));
            }
        };
        let features = env::var("CARGO_CFG_FEATURE").unwrap_or_default();
        let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
        Ok(Self {
            package: name::of_package(&required("CARGO_PKG_NAME")?.to_string_lossy()),
            manifest_dir: required("CARGO_MANIFEST_DIR")?.into(),
            out_dir,
            debug_assertions: debug_assertions_flag(&flags)
                .unwrap_or_else(|| env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_some()),
            features: features.split(',').map(str::to_owned).collect(),
            sets_cfg_by_hand: (flags.split('\x1f'))
                .any(|flag| flag.trim_start_matches("--cfg=").starts_with(table::CFG)),
            rules,
        })
    }

    /// Reruns the script when `path` changes.
    pub(crate) fn track(&self, path: &Path) -> Result<()> {
        // Relative where it can be, so that the package's own location never matters.
        let path = path.strip_prefix(&self.manifest_dir).unwrap_or(path);
        if path
            .to_str()
            .is_none_or(|text| text.contains(['\n', '\r']) || text != text.trim_end())
        {
            return Err(Error::at(
                path.display(),
                "Cargo cannot watch a path that holds a line break, ends in a space or is not \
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

        let text = table.encode();
        let path = self.out_dir.join(table::FILE_NAME);
        fs::write(&path, &text)
            .map_err(|error| Error::at(path.display(), format_args!("cannot write: {error}")))?;
        let mut hasher = DefaultHasher::new();
        text.hash(&mut hasher);
        let hash = hasher.finish();
        println!(
            "cargo:rustc-env={}={}/{hash:016x}",
            table::ID_VAR,
            table.package
        );
        build_helper::rustc::cfg(&format!("{HASH_CFG}=\"{hash:016x}\""));

        // Validated names need no escaping.
        println!("cargo:rustc-check-cfg=cfg({}, values())", table::CFG);
        for tags in table.tags.chunks(TAGS_PER_ARGUMENT) {
            let names: Vec<_> = tags.iter().map(|tag| tag.name.as_str()).collect();
            let names = names.join("\", \"");
            println!(
                "cargo:rustc-check-cfg=cfg({}, values(\"{names}\"))",
                table::CFG
            );
        }
        for tag in table.tags.iter().filter(|tag| tag.active) {
            build_helper::rustc::cfg(&tag.cfg());
        }
        Ok(())
    }
}

/// What the last `-C debug-assertions` among the extra flags says. Cargo reports only the
/// profile's setting, but such a flag overrides it, and fuzzers rely on that.
fn debug_assertions_flag(encoded_flags: &str) -> Option<bool> {
    encoded_flags.rsplit('\x1f').find_map(|flag| {
        let option = flag
            .trim_start_matches("--codegen=")
            .trim_start_matches("-C");
        let (name, value) = option.split_once('=').unwrap_or((option, "on"));
        matches!(name, "debug-assertions" | "debug_assertions")
            .then(|| matches!(value, "y" | "yes" | "on" | "true"))
    })
}

pub(crate) fn warn(message: &str) {
    build_helper::warning(one_line(message));
}

/// The directory that Cargo was started in, if the shell says so.
pub(crate) fn shell_dir() -> Option<PathBuf> {
    env::var_os("PWD").map(PathBuf::from)
}

/// The directory under which Cargo keeps the sources that it downloads.
pub(crate) fn home() -> Option<PathBuf> {
    env::var_os("CARGO_HOME")
        .map(PathBuf::from)
        .or_else(|| Some(env::home_dir()?.join(".cargo")))
}
