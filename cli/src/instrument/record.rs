//! What the compiler wrapper tells the command: a [`Record`] of each crate that it has compiled.
//!
//! What we say about a run must come from the crates of that build. Cargo does not call the wrapper
//! for a crate that is fresh, and the directory also has crates from builds with other features or
//! profiles. So each record is saved twice:
//!
//! ```text
//! runs/RUN/HASH        the crates that this run has compiled
//! records/CRATE/HASH   the last compilation of each crate
//! ```
//!
//! After the run, we ask Cargo which crates are fresh, and look those up in the second place. If
//! the subcommand cannot be asked, the run recompiles every crate that matters instead.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use cargo_metadata::Artifact;
use serde::{Deserialize, Serialize};
use tagassert_core::{files, name};

use super::job::Settings;
use crate::cargo::build_dir::{hash, write};

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Record {
    /// The package's name.
    pub(crate) package: String,
    pub(super) package_dir: PathBuf,
    pub(crate) kind: Kind,
    /// Whether Cargo has selected the package, and this run has compiled the crate.
    pub(crate) is_primary: bool,
    /// The files that rustc wrote. Like the next two paths, they are relative to our target
    /// directory, which may move.
    pub(super) outputs: Vec<PathBuf>,
    pub(crate) dep_info: PathBuf,
    pub(crate) table: Option<PathBuf>,
    pub(crate) paths: SourcePaths,
    /// The `debug_assert!` calls of an instrumented crate.
    pub(crate) calls: Vec<Call>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Kind {
    BuildScript,
    /// The crate is for the host in a build for another target. Or a test has built it, for another
    /// target or in a target directory of its own.
    LeftOut,
    #[default]
    Uninstrumented,
    Instrumented,
    /// The package's build script has configured tagassert.
    Configured,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Call {
    /// The module's path, which starts with the package's name.
    pub(crate) module: String,
    /// The canonical path.
    pub(crate) file: PathBuf,
    pub(crate) line: usize,
    /// The line that a failure reports and a rule names. In a macro's body, it is that of the
    /// outermost call.
    pub(crate) reported_line: u32,
    pub(super) is_asleep: bool,
    pub(crate) skipped: Option<Skip>,
}

/// Why a call stays a standard `debug_assert!`.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Skip {
    /// The cause, and what to do about it.
    pub(crate) cause: String,
    /// See [`crate::source::cause::Cause::through`].
    pub(crate) through: Option<String>,
}

/// How the names that rustc gives a crate's files relate to real paths.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct SourcePaths {
    /// The directory in which rustc ran.
    pub(super) dir: PathBuf,
    /// The two sides of each `--remap-path-prefix`.
    pub(super) remaps: Vec<(PathBuf, PathBuf)>,
    /// The directory and the `NAME-VERSION` of a package outside the workspace.
    pub(super) dependency: Option<(PathBuf, String)>,
}

impl Record {
    pub(super) fn is_controlled(&self) -> bool {
        matches!(self.kind, Kind::Instrumented | Kind::Configured)
    }

    /// Saves the record of a crate called `name`.
    pub(super) fn save(&self, settings: &Settings, name: &str) -> Result<()> {
        let text = serde_json::to_string(self)?;
        let file = hash(&self.dep_info);
        write(&settings.dir.join("records").join(name).join(&file), &text)?;
        write(&settings.run_dir().join(&file), &text)
    }

    /// Returns the records of the crates that this run has compiled, and removes their extra
    /// copies.
    pub(super) fn take_compiled(settings: &Settings) -> Vec<Self> {
        let records = read_all(&settings.run_dir());
        // This includes what killed runs have left. A directory that cannot be removed does no
        // harm.
        let _ = fs::remove_dir_all(settings.dir.join("runs"));
        records
    }

    /// Returns the record of the compilation that made `artifact`.
    pub(super) fn of_artifact(artifact: &Artifact, dir: &Path) -> Option<Self> {
        let mut records = read_all(
            &dir.join("records")
                .join(name::of_package(&artifact.target.name)),
        );
        let find = |is_same: fn(&Path, &Path) -> bool| {
            records.iter().position(|record| {
                let mut outputs = record.outputs.iter().map(|output| dir.join(output));
                outputs.any(|output| {
                    artifact
                        .filenames
                        .iter()
                        .any(|file| is_same(file.as_ref(), &output))
                })
            })
        };
        // For a program, Cargo reports only the copy that it has made under a name without a hash.
        let index = find(|a, b| a == b).or_else(|| find(have_same_bytes))?;
        Some(records.swap_remove(index))
    }
}

fn read_all(dir: &Path) -> Vec<Record> {
    let read = |path: &PathBuf| serde_json::from_slice(&fs::read(path).ok()?).ok();
    files::under(dir, &|_| false)
        .iter()
        .filter_map(read)
        .collect()
}

fn have_same_bytes(a: &Path, b: &Path) -> bool {
    let len = |path: &Path| path.metadata().map_or(0, |data| data.len());
    len(a) > 0 && len(a) == len(b) && fs::read(a).ok() == fs::read(b).ok()
}

impl SourcePaths {
    /// Returns the absolute path of the file that rustc calls `name`. `read` are the files that
    /// rustc has read, which its dep-info lists under their real names.
    pub(crate) fn real(&self, name: &str, read: &[PathBuf]) -> PathBuf {
        let is_named = |path: &Path| {
            let mut remaps = self.remaps.iter().rev();
            let remapped =
                remaps.find_map(|(from, to)| Some(to.join(path.strip_prefix(from).ok()?)));
            remapped.is_some_and(|remapped| remapped == Path::new(name))
        };
        let file = read
            .iter()
            .find(|file| is_named(file) || is_named(&self.dir.join(file)));
        self.dir
            .join(file.map_or(Path::new(name), PathBuf::as_path))
    }

    /// Returns `file` as people are shown it: `NAME-VERSION/src/...` for a package outside the
    /// workspace.
    pub(crate) fn shown(&self, file: &Path) -> PathBuf {
        let short = self.dependency.as_ref().and_then(|(dir, label)| {
            let inside = file.strip_prefix(dir).ok();
            let inside = inside.or_else(|| file.strip_prefix(dir.canonicalize().ok()?).ok())?;
            Some(Path::new(label).join(inside))
        });
        short.unwrap_or(file.to_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn remapped_names_lead_to_the_real_files() {
        let remaps = [("src", "/all"), ("src/db", "/db"), ("/repo/gen", "")];
        let paths = SourcePaths {
            dir: "/repo".into(),
            remaps: remaps.map(|(from, to)| (from.into(), to.into())).into(),
            dependency: None,
        };
        let read = ["src/lib.rs", "src/db/lib.rs", "gen/a.rs", "tests/t.rs"].map(PathBuf::from);
        for (name, expected) in [
            ("/all/lib.rs", "/repo/src/lib.rs"),
            ("/db/lib.rs", "/repo/src/db/lib.rs"),
            ("a.rs", "/repo/gen/a.rs"),
            ("tests/t.rs", "/repo/tests/t.rs"),
            ("/registry/lib.rs", "/registry/lib.rs"),
        ] {
            assert_eq!(paths.real(name, &read), Path::new(expected));
        }
    }
}
