//! A wrapper for rustdoc, which lets doctests find the library.
//!
//! Cargo has no setting for such a wrapper. So `RUSTDOC` names a link to this program, and the link's
//! name tells the program what to do.

use std::env;
use std::env::consts::EXE_EXTENSION;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};

use super::arguments::Arguments;
use crate::cargo::build_dir;
use crate::instrument::job::Settings;
use crate::output::child;

const NAME: &str = "rustdoc";

/// Links `program` into our target directory `dir`, and returns the link's path.
pub(in crate::instrument) fn install(program: &Path, dir: &Path) -> Result<PathBuf> {
    let home = dir.join("tools").join(build_dir::hash(program));
    let link = home.join(NAME).with_extension(EXE_EXTENSION);
    build_dir::link(program, &link)?;
    Ok(link)
}

pub(super) fn is_called() -> bool {
    let program = PathBuf::from(env::args_os().next().unwrap_or_default());
    program.file_stem().is_some_and(|name| name == NAME)
}

pub(super) fn run(settings: &Settings) -> Result<ExitCode> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let mut rustdoc = Command::new(&settings.rustdoc);
    rustdoc
        .args(&arguments)
        .args(Arguments::read(&arguments).search_paths());
    Ok(child::exit_code(
        rustdoc.status().context("cannot run rustdoc")?,
    ))
}
