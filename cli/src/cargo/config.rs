//! Reads Cargo's configuration.

use anyhow::{Context, Result};
pub(crate) use cargo_config2::Config;

pub(crate) fn load() -> Result<Config> {
    Config::load().context("cannot read Cargo's configuration")
}
