//! Asks the compiler which macro calls `ASSERT_TAGS` controls.
//!
//! The source alone cannot answer this, because the macro that `debug_assert!` resolves to depends
//! on the order of the modules, on imports and on other macros. So `migrate` and `check` run one
//! build in which each check records where it was expanded; see [`tagassert_core::cover`]. The
//! locations end up in rustc's dep-info file, beside the list of the files that rustc read.
//!
//! A call that is recorded is controlled. Any other call either resolved to another macro or was
//! not compiled:
//!
//! ```text
//! debug_assert!(a);                  // If rustc read this file, this is another macro.
//! #[cfg(windows)] debug_assert!(b);  // This is assumed not to have been compiled.
//! ```
//!
//! The tests in `cli/tests/controlled.rs` guard this.

pub(crate) mod calls;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use cargo_metadata::{Artifact, Package};
use tagassert_core::cover::{self, LOCATION_PREFIX, Request};
use tagassert_core::form::Form;
use tagassert_core::wire::Wire;

use self::calls::MacroCall;
use super::forwarding;
use super::mapping::DEBUG_ASSERT_MATCHES;
use super::place::Place;
use crate::cargo::check::Checked;
use crate::cargo::dep_info::DepInfo;
use crate::cargo::package;
use crate::cargo::workspace::Workspace;
use crate::output::shell;

/// The value of `ASSERT_TAGS` for the build. Only disabled checks record their locations.
pub(crate) const RULES: &str = "none";

/// What a build shows about a macro call. If a file is compiled more than once, the greatest
/// outcome applies.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    NotCompiled,
    Controlled,
    /// The string gives the cause and the fix.
    Uncontrolled(String),
}

/// One run of rustc.
struct Compilation {
    /// Whether the target is a library or a binary.
    is_lib_or_bin: bool,
    /// The files that rustc read, in order. The crate root is the first.
    files: Vec<PathBuf>,
    /// The locations of the expanded checks. A check in a macro's body has the location of the
    /// outermost macro call.
    checks: BTreeSet<Place>,
}

/// Makes the Cargo command `check` record the locations of the checks in the selected packages.
pub(crate) fn request(check: &mut Command, workspace: &Workspace) {
    for package in &workspace.selected {
        check.env(
            cover::variable(&package.name),
            Request::for_locations().encode(),
        );
    }
}

/// Returns each macro call in `package`, in source order, with its outcome from the build
/// `checked`.
pub(crate) fn outcomes(
    package: &Package,
    checked: &Checked,
    workspace: &Workspace,
) -> Result<Vec<(MacroCall, Outcome)>> {
    let root = workspace.metadata.workspace_root.as_std_path();
    let calls = calls::of(package);
    let modules = forwarding::files(package);
    let mut outcomes: Vec<_> = calls.iter().map(|_| Outcome::NotCompiled).collect();
    for artifact in &checked.artifacts {
        if artifact.package_id != package.id {
            continue;
        }
        let Some(compilation) = Compilation::read(artifact, root)? else {
            continue;
        };
        let macros = calls::macros_with_checks(&calls, |place| compilation.checks.contains(place));
        for (call, outcome) in calls.iter().zip(&mut outcomes) {
            let new = compilation.outcome(call, &macros, &modules);
            if new > *outcome {
                *outcome = new;
            }
        }
    }
    Ok(calls.into_iter().zip(outcomes).collect())
}

impl Compilation {
    /// Reads the dep-info file of `artifact`, or returns `None` for a build script. Relative paths
    /// start at `root`.
    fn read(artifact: &Artifact, root: &Path) -> Result<Option<Self>> {
        // The dep-info file of `libNAME-HASH.rmeta` is `NAME-HASH.d`, in the same directory.
        let Some(path) = artifact.filenames.iter().find_map(|file| {
            let name = file
                .file_name()?
                .strip_prefix("lib")?
                .strip_suffix(".rmeta")?;
            Some(file.with_file_name(format!("{name}.d")))
        }) else {
            return Ok(None);
        };
        let DepInfo { files, lookups, .. } = DepInfo::read(path.as_std_path())?;
        let find = |file: &Path| {
            let path = root.join(file).canonicalize();
            path.with_context(|| {
                format!("cannot find {}, which rustc has compiled", file.display())
            })
        };
        let mut compilation = Self {
            is_lib_or_bin: package::is_lib_or_bin(&artifact.target),
            files: files.iter().flat_map(|file| find(file)).collect(),
            checks: BTreeSet::new(),
        };
        for lookup in lookups {
            if let Some(location) = lookup.strip_prefix(LOCATION_PREFIX)
                && let [line, column, file] = location.splitn(3, ' ').collect::<Vec<_>>()[..]
            {
                let place = Place::new(&find(file.as_ref())?, line.parse()?, column.parse()?);
                compilation.checks.insert(place);
            }
        }
        Ok(Some(compilation))
    }

    /// `macros` is the result of [`calls::macros_with_checks`], and `modules` is that of
    /// [`forwarding::files`].
    fn outcome(&self, call: &MacroCall, macros: &[&String], modules: &[PathBuf]) -> Outcome {
        let Some(position) = self.files.iter().position(|file| *file == *call.place.file) else {
            return Outcome::NotCompiled;
        };
        let enclosing_macro = call.context.enclosing_macro.as_ref();
        let is_recorded = self.checks.contains(&call.place)
            || enclosing_macro.is_some_and(|name| macros.contains(&name) && !call.has_standard_path)
            // This macro is not a check, so it records nothing.
            || call.name == Form::Enabled.name();
        if is_recorded {
            return Outcome::Controlled;
        }
        if !self.is_lib_or_bin || !call.is_bare_debug_assert() || enclosing_macro.is_some() {
            return Outcome::NotCompiled;
        }
        if call.name == DEBUG_ASSERT_MATCHES && !call.context.is_conditional {
            return Outcome::Uncontrolled(
                "`--keep-names` does not support this macro; write `tagassert::tag_assert_matches!(_, ...)`"
                    .to_owned(),
            );
        }
        let root = shell::relative(&self.files[0]);
        let Some(module) = self.files.iter().position(|file| modules.contains(file)) else {
            return Outcome::Uncontrolled(format!(
                "{root} does not declare the module that redefines `debug_assert!`; run \
                 `cargo tagassert migrate --keep-names` to add it"
            ));
        };
        let name = self.files[module].file_stem().unwrap_or_default().display();
        let fix = format!("make `#[macro_use] mod {name};` the first item of {root}");
        if (1..module).contains(&position) {
            Outcome::Uncontrolled(format!(
                "its module is declared before the one that redefines `debug_assert!`; {fix}"
            ))
        } else if call.context.is_conditional {
            Outcome::NotCompiled
        } else {
            Outcome::Uncontrolled(format!(
                "it resolves to a `{}!` that is not tagassert's; remove any other macro or import of that name, \
                 and {fix}",
                call.name,
            ))
        }
    }
}
