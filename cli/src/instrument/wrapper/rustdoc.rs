//! A wrapper for rustdoc, which lets doctests find the library.
//!
//! Cargo has no setting for such a wrapper. So `RUSTDOC` names a link to this program, and the
//! link's name tells the program what to do.

use std::env;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};

use super::arguments::Arguments;
use crate::instrument::job::Settings;
use crate::output::child;

pub(in crate::instrument) const NAME: &str = "rustdoc";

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
