//! One run of a command with counting compiled in.

use std::path::PathBuf;
use std::{env, fs, io};

use anyhow::{Context, Result};
use cargo_metadata::Package;
use tagassert_core::RULES_VAR;
use tagassert_core::cover::{self, RUNTIME_VAR, Request};
use tagassert_core::form::Form;
use tagassert_core::wire::Wire;

use crate::cargo::build_dir::BuildDir;
use crate::cargo::workspace::Workspace;
use crate::instrument::Trial;
use crate::instrument::outcome::Outcome;
use crate::source::sites;

const DEFAULT_RULES: &str = "all";

pub(super) struct Session<'a> {
    workspace: &'a Workspace,
    pub(super) dir: BuildDir,
    /// The directory of the checks' counts.
    pub(super) counts: PathBuf,
}

impl<'a> Session<'a> {
    /// Starts a session that builds in the [`BuildDir`] called `dir_name`.
    pub(super) fn start(workspace: &'a Workspace, dir_name: &str) -> Result<Self> {
        let dir = BuildDir::lock(&workspace.metadata, dir_name)?;
        // Each run has its own directory, so a process that is left from an earlier run cannot add
        // to its counts.
        let counts = dir.path.join(format!("{}.counts", dir.run));
        fs::create_dir(&counts).with_context(|| format!("cannot create {}", counts.display()))?;
        Ok(Self {
            workspace,
            dir,
            counts,
        })
    }

    /// The request to count the checks of a package that has no `asserting!` blocks in const code.
    pub(super) fn request(&self) -> Request {
        Request {
            run: self.dir.run.clone(),
            counts: self.counts.to_string_lossy().into_owned(),
            const_blocks: Vec::new(),
        }
    }

    /// Returns the value of `ASSERT_TAGS` in the run. Our default overrides an entry under `[env]`
    /// for the build scripts, but not for instrumented packages.
    pub(super) fn rules(&self, is_trial: bool) -> String {
        let config = &self.workspace.config;
        let is_forced = config
            .variables
            .get(RULES_VAR)
            .is_some_and(|entry| entry.is_forced);
        let value = if is_trial || is_forced {
            config.variable(RULES_VAR)
        } else {
            env::var_os(RULES_VAR)
        };
        value.map_or(DEFAULT_RULES.to_owned(), |value| {
            value.to_string_lossy().into_owned()
        })
    }

    /// Runs `trial` with the counters compiled in.
    pub(super) fn run(&self, trial: &Trial<'_>) -> Result<Outcome> {
        let mut variables = vec![(RUNTIME_VAR.to_owned(), "1".to_owned())];
        if env::var_os(RULES_VAR).is_none() {
            variables.push((RULES_VAR.to_owned(), DEFAULT_RULES.to_owned()));
        }
        for package in &self.workspace.selected {
            let request = Request {
                const_blocks: const_blocks(package),
                ..self.request()
            };
            variables.push((cover::variable(&package.name), request.encode()));
        }
        trial.run(&|cargo| _ = cargo.envs(variables.clone()).stdout(io::stderr()))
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
