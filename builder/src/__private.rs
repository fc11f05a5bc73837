//! For `cargo tagassert`. Not public API.

use std::path::{Path, PathBuf};

use tagassert_core::table::Table;

use crate::cargo::Build;
use crate::config::Config;
use crate::error::Result;
use crate::plan::Plan;

/// What a build of the package in `dir` would decide, with `config` as its `assertions.toml` and
/// no variable set.
///
/// # Errors
///
/// `config` is invalid.
pub fn resolve(
    package: String,
    dir: &Path,
    config: &str,
    debug_assertions: bool,
    features: Vec<String>,
) -> Result<Table> {
    let build = Build {
        package,
        version: String::new(),
        manifest_dir: dir.to_owned(),
        out_dir: PathBuf::new(),
        profile: String::new(),
        debug_assertions,
        knows_profile: true,
        features: Some(features),
        sets_cfg_by_hand: false,
        variables: Vec::new(),
        cover: None,
    };
    Ok(Plan::new(&build, &Config::parse(config)?, &[])?.table)
}
