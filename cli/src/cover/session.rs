//! One run of a command with counting compiled in.

use std::fs::{self, File};
use std::path::PathBuf;
use std::time::SystemTime;
use std::{env, io, process};

use anyhow::{Context, Result};
use cargo_metadata::Package;
use tagassert_core::RULES_VAR;
use tagassert_core::cover::{self, RUNTIME_VAR, Request};
use tagassert_core::form::Form;
use tagassert_core::wire::Wire;

use crate::cargo::{self, Workspace};
use crate::sites;

pub(super) struct Session<'a> {
    workspace: &'a Workspace,
    /// A build directory of our own, so that the user's stays warm.
    pub(super) dir: PathBuf,
    pub(super) id: String,
    /// The directory of the sites' counts.
    pub(super) counts: PathBuf,
    /// Another run would rebuild the programs under us.
    _lock: File,
}

impl<'a> Session<'a> {
    pub(super) fn start(workspace: &'a Workspace) -> Result<Self> {
        let dir = cargo::own_directory(&workspace.metadata).join("cover");
        let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let id = format!("{:x}-{:x}", time.as_micros(), process::id());
        // Each run has a file of its own, which a process that is left from an earlier run cannot add
        // to.
        let counts = dir.join(format!("{id}.counts"));
        let prepare = || -> io::Result<File> {
            fs::create_dir_all(&dir)?;
            let lock = File::create(dir.join("lock"))?;
            lock.lock()?;
            fs::create_dir(&counts)?;
            Ok(lock)
        };
        let lock = prepare().with_context(|| format!("cannot write to {}", dir.display()))?;
        Ok(Self {
            workspace,
            dir,
            id,
            counts,
            _lock: lock,
        })
    }

    /// Returns whether the command succeeded.
    pub(super) fn run(&self, arguments: &[&str]) -> Result<bool> {
        let mut cargo = cargo::command();
        // The counters are optimised even where the code that they count is not.
        cargo.arg("--config=profile.dev.package.tagassert.opt-level=3");
        cargo.args(arguments);
        for name in ["CARGO_TARGET_DIR", "CARGO_BUILD_BUILD_DIR"] {
            cargo.env(name, &self.dir);
        }
        if env::var_os(RULES_VAR).is_none() {
            cargo.env(RULES_VAR, "all");
        }
        for package in &self.workspace.selected {
            let request = Request {
                run: self.id.clone(),
                counts: self.counts.to_string_lossy().into_owned(),
                const_blocks: const_blocks(package),
            };
            cargo.env(cover::variable(&package.name), request.encode());
        }
        let status = cargo.env(RUNTIME_VAR, "1").stdout(io::stderr()).status();
        Ok(status.context("cannot run Cargo")?.success())
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        // What stays does no harm.
        let _ = fs::remove_dir_all(&self.counts);
    }
}

/// See [`Request::const_blocks`].
fn const_blocks(package: &Package) -> Vec<String> {
    (sites::of(&package.targets).iter())
        .filter(|site| site.form == Form::Asserting && site.is_const)
        .map(|site| format!("{}:{}", site.line, site.file.display()))
        .collect()
}
