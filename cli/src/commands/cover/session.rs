//! One run of a command with counting compiled in.

use std::path::PathBuf;
use std::time::SystemTime;
use std::{env, fs, io, process};

use anyhow::{Context, Result};
use cargo_metadata::Package;
use tagassert_core::RULES_VAR;
use tagassert_core::cover::{self, RUNTIME_VAR, Request};
use tagassert_core::form::Form;
use tagassert_core::wire::Wire;

use crate::cargo;
use crate::cargo::build_dir::BuildDir;
use crate::cargo::workspace::Workspace;
use crate::instrument::Trial;
use crate::source::sites;

pub(super) struct Session<'a> {
    workspace: &'a Workspace,
    pub(super) dir: BuildDir,
    pub(super) id: String,
    /// The directory of the checks' counts.
    pub(super) counts: PathBuf,
}

impl<'a> Session<'a> {
    /// Starts a session that builds in the [`BuildDir`] called `dir_name`.
    pub(super) fn start(workspace: &'a Workspace, dir_name: &str) -> Result<Self> {
        let dir = BuildDir::lock(&workspace.metadata, dir_name)?;
        let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let id = format!("{:x}-{:x}", time.as_micros(), process::id());
        // Each run has its own directory, so a process that is left from an earlier run cannot add to
        // its counts.
        let counts = dir.path.join(format!("{id}.counts"));
        fs::create_dir(&counts).with_context(|| format!("cannot create {}", counts.display()))?;
        Ok(Self {
            workspace,
            dir,
            id,
            counts,
        })
    }

    /// The request to count the checks of a package that has no `asserting!` blocks in const code.
    pub(super) fn request(&self) -> Request {
        Request {
            run: self.id.clone(),
            counts: self.counts.to_string_lossy().into_owned(),
            const_blocks: Vec::new(),
        }
    }

    /// Runs Cargo with `arguments`, and returns whether it succeeded.
    pub(super) fn run(&self, arguments: &[&str], trial: Option<&Trial>) -> Result<bool> {
        let mut cargo = cargo::command();
        if let Some(trial) = trial {
            trial.configure(&mut cargo)?;
        } else {
            // The counters are optimised even where the code that they count is not.
            cargo.arg("--config=profile.dev.package.tagassert.opt-level=3");
            for name in ["CARGO_TARGET_DIR", "CARGO_BUILD_BUILD_DIR"] {
                cargo.env(name, &self.dir.path);
            }
        }
        cargo.args(arguments);
        if env::var_os(RULES_VAR).is_none() {
            cargo.env(RULES_VAR, "all");
        }
        for package in &self.workspace.selected {
            let request = Request {
                const_blocks: const_blocks(package),
                ..self.request()
            };
            cargo.env(cover::variable(&package.name), request.encode());
        }
        let status = cargo.env(RUNTIME_VAR, "1").stdout(io::stderr()).status();
        Ok(status.context("cannot run Cargo")?.success())
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        // A directory that cannot be removed does no harm.
        let _ = fs::remove_dir_all(&self.counts);
    }
}

/// See [`Request::const_blocks`].
fn const_blocks(package: &Package) -> Vec<String> {
    sites::of(&package.targets)
        .iter()
        .filter(|site| site.form == Form::Asserting && site.is_const)
        .map(|site| format!("{}:{}", site.line, site.file.display()))
        .collect()
}
