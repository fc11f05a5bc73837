//! One run of the compiler, whose diagnostics are held back until we know that it is the last.

use std::collections::BTreeSet;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Command, ExitStatus, Stdio};

use anyhow::{Context, Result};
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};
use serde_json::Value;

pub(super) struct Attempt {
    status: ExitStatus,
    /// The lines of stderr that Cargo has not received yet.
    held: Vec<Vec<u8>>,
    pub(super) errors: Vec<Diagnostic>,
    /// The shims that are unused, in a crate that denies `unused_crate_dependencies`.
    pub(super) denied_shims: BTreeSet<String>,
    /// Whether Cargo has been told that the crate's metadata is ready. It then starts the dependent
    /// crates, so the crate cannot be compiled again.
    has_published: bool,
}

impl Attempt {
    pub(super) fn run(rustc: &mut Command) -> Result<Self> {
        let child = rustc.stderr(Stdio::piped()).spawn();
        let program = rustc.get_program().display();
        let mut child = child.with_context(|| format!("cannot run {program}"))?;
        let mut attempt = Self {
            status: ExitStatus::default(),
            held: Vec::new(),
            errors: Vec::new(),
            denied_shims: BTreeSet::new(),
            has_published: false,
        };
        let stderr = child
            .stderr
            .take()
            .context("cannot read from the compiler")?;
        for line in BufReader::new(stderr).split(b'\n') {
            attempt.receive(line.context("cannot read from the compiler")?);
        }
        attempt.status = child.wait()?;
        Ok(attempt)
    }

    fn receive(&mut self, line: Vec<u8>) {
        let message: Value = serde_json::from_slice(&line).unwrap_or_default();
        let is_metadata = message["emit"] == "metadata";
        if let Ok(diagnostic) = serde_json::from_value::<Diagnostic>(message) {
            let is_error = diagnostic.level == DiagnosticLevel::Error;
            if let Some(shim) = unused_shim(&diagnostic) {
                if !is_error {
                    return;
                }
                self.denied_shims.insert(shim.to_owned());
            }
            self.errors.extend(is_error.then_some(diagnostic));
        }
        self.held.push(line);
        self.has_published |= is_metadata && self.errors.is_empty();
        if self.has_published {
            self.release();
        }
    }

    pub(super) fn succeeded(&self) -> bool {
        self.status.success()
    }

    /// The first error, if another attempt may take the place of this one.
    pub(super) fn error_to_retry(&self) -> Option<&Diagnostic> {
        let can_retry = !self.has_published && !self.succeeded();
        self.errors.first().filter(|_| can_retry)
    }

    pub(super) fn has_ambiguous_name(&self) -> bool {
        self.error_to_retry().is_some() && self.errors.iter().any(|error| code(error) == "E0659")
    }

    /// Makes this attempt the last, and returns the compiler's status.
    pub(super) fn finish(mut self) -> ExitStatus {
        self.release();
        self.status
    }

    fn release(&mut self) {
        for mut line in self.held.drain(..) {
            line.push(b'\n');
            // If Cargo has gone, there is nobody to tell.
            let _ = io::stderr().write_all(&line);
        }
    }
}

/// The error code or the lint name of `diagnostic`, or an empty string.
pub(super) fn code(diagnostic: &Diagnostic) -> &str {
    diagnostic.code.as_ref().map_or("", |code| &code.code)
}

fn unused_shim(diagnostic: &Diagnostic) -> Option<&str> {
    let name = diagnostic.message.split('`').nth(1)?;
    let is_unused = code(diagnostic) == "unused_crate_dependencies";
    (is_unused && ["core", "std"].contains(&name)).then_some(name)
}
