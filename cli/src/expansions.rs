//! Asks the compiler which macro calls `ASSERT_TAGS` controls.
//!
//! The source cannot tell: which macro `debug_assert!` means depends on the order of the modules, on imports
//! and on other macros. So in one build, each check records where it was expanded; see
//! [`tagassert_core::cover`]. That ends up in rustc's dependency file, beside the files that it has read.
//!
//! A call that is recorded is controlled. One that is not is either another macro, or was not compiled:
//!
//! ```text
//! debug_assert!(a);                  // compiled if its file was read, so it is another macro
//! #[cfg(windows)] debug_assert!(b);  // taken for not compiled
//! ```
//!
//! `cli/tests/controlled.rs` guards this.

pub(crate) mod calls;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use cargo_metadata::{Artifact, Package};
use tagassert_core::cover::{self, LOCATION_PREFIX, Request};
use tagassert_core::form::Form;
use tagassert_core::graph;
use tagassert_core::wire::Wire;

use self::calls::{Location, MacroCall};
use crate::cargo::{Checked, Workspace};
use crate::mapping::DEBUG_ASSERT_MATCHES;
use crate::{kept_names, optional, shell};

/// The rules for the build. Checks record their locations only while they are off.
pub(crate) const RULES: &str = "none";

/// Where a file is compiled more than once, the greatest verdict counts.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    NotCompiled,
    Controlled,
    /// With the cause and the fix.
    Uncontrolled(String),
}

/// One run of rustc.
struct Compilation {
    /// Whether it compiled a library or a program.
    is_published: bool,
    /// The files that it read, in order. The crate's root is the first.
    files: Vec<PathBuf>,
    /// Where it expanded a check. For a check in a macro's body, that is the outermost macro call.
    checks: BTreeSet<Location>,
}

/// Has `check` record the checks of the selected packages.
pub(crate) fn request(check: &mut Command, workspace: &Workspace) {
    for package in &workspace.selected {
        check.env(
            cover::variable(&package.name),
            Request::for_locations().encode(),
        );
    }
}

/// Each macro call in `package`, in order, with what the build `checked` shows of it.
pub(crate) fn verdicts(
    package: &Package,
    checked: &Checked,
    workspace: &Workspace,
) -> Result<Vec<(MacroCall, Verdict)>> {
    let root = workspace.metadata.workspace_root.as_std_path();
    let calls = calls::of(package);
    let modules = kept_names::files(package);
    let mut verdicts: Vec<_> = calls.iter().map(|_| Verdict::NotCompiled).collect();
    for artifact in (checked.artifacts.iter()).filter(|artifact| artifact.package_id == package.id)
    {
        let Some(compilation) = Compilation::read(artifact, root)? else {
            continue;
        };
        let macros = compilation.macros_with_checks(&calls);
        for (call, verdict) in calls.iter().zip(&mut verdicts) {
            let new = compilation.verdict(call, &macros, &modules);
            if new > *verdict {
                *verdict = new;
            }
        }
    }
    Ok(calls.into_iter().zip(verdicts).collect())
}

impl Compilation {
    /// `None` for a build script. Relative paths start at `root`.
    fn read(artifact: &Artifact, root: &Path) -> Result<Option<Self>> {
        // Beside `libNAME-HASH.rmeta` is `NAME-HASH.d`.
        let Some(path) = artifact.filenames.iter().find_map(|file| {
            let name = file
                .file_name()?
                .strip_prefix("lib")?
                .strip_suffix(".rmeta")?;
            Some(file.with_file_name(format!("{name}.d")))
        }) else {
            return Ok(None);
        };
        let text = fs::read_to_string(&path).with_context(|| format!("cannot read {path}"))?;
        let find = |file: &str| {
            let path = root.join(file).canonicalize();
            path.with_context(|| format!("cannot find {file}, which rustc has compiled"))
        };
        let mut compilation = Self {
            is_published: optional::is_published(&artifact.target),
            files: Vec::new(),
            checks: BTreeSet::new(),
        };
        for line in text.lines() {
            if let Some(variable) = line.strip_prefix("# env-dep:") {
                if let Some(location) = variable.strip_prefix(LOCATION_PREFIX)
                    && let [line, column, file] = location.splitn(3, ' ').collect::<Vec<_>>()[..]
                {
                    compilation.checks.insert(Location {
                        file: find(&file.replace(r"\\", r"\"))?,
                        line: line.parse()?,
                        column: column.parse()?,
                    });
                }
            } else if let Some(file) = line.strip_suffix(':') {
                compilation.files.extend(find(&file.replace(r"\ ", " ")));
            }
        }
        Ok(Some(compilation))
    }

    /// The names of the macros whose calls have led to a check, and of the macros that those call.
    fn macros_with_checks<'a>(&self, calls: &'a [MacroCall]) -> Vec<&'a String> {
        let outermost = calls
            .iter()
            .filter(|call| self.checks.contains(&call.location));
        let names: BTreeSet<_> = outermost.map(|call| &call.name).collect();
        graph::reach(names, |&name| {
            (calls.iter())
                .filter(move |call| call.surroundings.template.as_ref() == Some(name))
                .map(|call| &call.name)
        })
    }

    /// `macros` are the [`Self::macros_with_checks`], and `modules` the package's [`kept_names::files`].
    fn verdict(&self, call: &MacroCall, macros: &[&String], modules: &[PathBuf]) -> Verdict {
        let Some(position) = self
            .files
            .iter()
            .position(|file| *file == call.location.file)
        else {
            return Verdict::NotCompiled;
        };
        let template = call.surroundings.template.as_ref();
        let is_recorded = self.checks.contains(&call.location)
            || template.is_some_and(|name| macros.contains(&name) && !call.has_standard_path)
            // This is no check, so it records nothing.
            || call.name == Form::Enabled.name();
        if is_recorded {
            return Verdict::Controlled;
        }
        if !self.is_published || !call.is_bare_debug_assert() || template.is_some() {
            return Verdict::NotCompiled;
        }
        if call.name == DEBUG_ASSERT_MATCHES && !call.surroundings.is_conditional {
            return Verdict::Uncontrolled(
                "it cannot keep its name; write `tagassert::tag_assert_matches!(_, ...)`"
                    .to_owned(),
            );
        }
        let root = shell::relative(&self.files[0]);
        let Some(module) = self.files.iter().position(|file| modules.contains(file)) else {
            return Verdict::Uncontrolled(format!(
                "{root} does not declare the module of tagassert's macros; run \
                 `cargo tagassert migrate --keep-names` to add it"
            ));
        };
        let name = self.files[module].file_stem().unwrap_or_default().display();
        let fix = format!("make `#[macro_use] mod {name};` the first item of {root}");
        if (1..module).contains(&position) {
            Verdict::Uncontrolled(format!(
                "its module is declared before tagassert's macros; {fix}"
            ))
        } else if call.surroundings.is_conditional {
            Verdict::NotCompiled
        } else {
            Verdict::Uncontrolled(format!(
                "it calls another `{}!` than tagassert's; remove any other macro or import of that name, \
                 and {fix}",
                call.name,
            ))
        }
    }
}
