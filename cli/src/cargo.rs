//! The interface to Cargo: the user's command, the workspace, the toolchain and our own builds.

pub(crate) mod build_dir;
pub(crate) mod check;
pub(crate) mod command_line;
pub(crate) mod config;
pub(crate) mod dep_info;
pub(crate) mod optional;
pub(crate) mod options;
pub(crate) mod package;
pub(crate) mod release;
pub(crate) mod toolchain;
pub(crate) mod unmatched;
pub(crate) mod variables;
pub(crate) mod workspace;

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use toml_edit::DocumentMut;

use crate::output::shell;

/// The package that users' code depends on.
pub(crate) const FACADE: &str = "tagassert";
/// The package that users' build scripts depend on.
pub(crate) const BUILDER: &str = "tagassert-build";

/// The feature that enables tagassert in a library where it is an optional dependency.
pub(crate) const FEATURE: &str = "assertions";

pub(crate) fn command() -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.envs(shell::cargo_color().map(|color| ("CARGO_TERM_COLOR", color)));
    cargo
}

/// Reads one of Cargo's TOML files. Returns `None` if it is missing or invalid.
pub(crate) fn read_toml(path: &Path) -> Option<DocumentMut> {
    fs::read_to_string(path).ok()?.parse().ok()
}
