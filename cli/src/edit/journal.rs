//! Makes changes to the user's files undoable, even by the next run if this one is killed.
//!
//! The journal saves a file's original to disk before the file is changed. An undo restores all the
//! files, provided that each is byte for byte either the original or a text that this command
//! wrote. Any other text may be someone's edit or an incomplete write. In that case, no file is
//! restored, and the originals are kept for the user.
//!
//! `the_next_run_undoes_all_of_an_interrupted_one_or_nothing` and the other tests in
//! `cli/tests/edits.rs` and `cli/tests/faults.rs` guard this.

use std::fs::{self, File, TryLockError};
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use serde::{Deserialize, Serialize};

use super::changes::{self, Change, disk};
use super::git;
use crate::cargo::build_dir;
use crate::cargo::options::{Global, Selection};
use crate::cargo::workspace::Workspace;
use crate::output::shell;

pub(crate) struct Journal {
    path: PathBuf,
    /// The root of the workspace.
    root: PathBuf,
    record: Record,
    /// The changes that are currently applied.
    applied: Vec<Change>,
    /// Without this lock, a concurrent run would conclude that this one had been interrupted.
    _lock: File,
}

/// The contents of the journal's file.
#[derive(Serialize, Deserialize)]
struct Record {
    /// The directory that has a copy of each original, for the user. Each run has its own.
    originals: PathBuf,
    files: Vec<History>,
}

/// The texts that one file has had.
#[derive(Serialize, Deserialize)]
struct History {
    path: PathBuf,
    /// `None` for a file that we create.
    original: Option<String>,
    /// Each text that this command has written to the file, or was about to write.
    written: Vec<String>,
    /// The file's object ID in git's `HEAD`, if `HEAD` has the file.
    committed: Option<String>,
    /// Whether git could not tell, so that `committed` means nothing.
    #[serde(default)]
    has_git_failed: bool,
}

impl Journal {
    /// Locks the journal. If an earlier run was interrupted, this undoes its changes and reloads
    /// `members`.
    pub(crate) fn open(members: &mut Workspace, selection: &Selection) -> Result<Self> {
        let workspace = &members.metadata;
        let dir = build_dir::own_directory(workspace)?;
        // Several workspaces can share a target directory.
        let name = workspace
            .workspace_root
            .as_str()
            .replace(|c: char| !c.is_alphanumeric(), "-");
        let name = &name[name.ceil_char_boundary(name.len().saturating_sub(200))..];
        let path = dir.join(format!("undo{name}.json"));
        let lock = File::create(path.with_extension("lock"))
            .with_context(|| format!("cannot write to {}", dir.display()))?;
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            bail!("another `cargo tagassert` is changing this workspace; wait for it to finish");
        }
        let mut journal = Self {
            record: Record::new(&path),
            path,
            root: workspace.workspace_root.canonicalize()?,
            applied: Vec::new(),
            _lock: lock,
        };
        if let Some(json) = changes::read(&journal.path)? {
            journal.record = serde_json::from_str(&json).with_context(|| {
                let path = journal.path.display();
                format!("cannot read the undo journal {path}; move or delete it")
            })?;
            journal.recover()?;
            *members = Workspace::load_members(selection, &Global::default())?;
        }
        Ok(journal)
    }

    /// Records `changes`, and then applies them. They replace the changes of the previous call, so
    /// the `old` of each must be the file's original.
    pub(crate) fn apply(&mut self, changes: &[Change]) -> Result<()> {
        let dropped = self
            .applied
            .iter()
            .filter(|earlier| changes.iter().all(|change| change.path != earlier.path))
            .map(|earlier| Change {
                new: earlier.old.clone(),
                ..earlier.clone()
            });
        let step = |change: Change| match self
            .applied
            .iter()
            .find(|earlier| earlier.path == change.path)
        {
            Some(last) => Change {
                old: last.new.clone(),
                ..change
            },
            None => change,
        };
        let steps: Vec<_> = changes.iter().cloned().chain(dropped).map(step).collect();
        // Once a step is recorded, someone's edit to its file would prevent an undo, so check for
        // one first.
        steps.iter().try_for_each(Change::require_unedited)?;
        self.record(&steps)?;
        self.applied = changes.to_vec();
        changes::write(&steps)
    }

    /// Adds `steps` to what an undo reverts, without writing them.
    pub(crate) fn record(&mut self, steps: &[Change]) -> Result<()> {
        for Change { path, old, new } in steps.iter().filter(|step| step.changes_text()) {
            if let Some(history) = self.record.files.iter_mut().find(|file| file.path == *path) {
                history.written.extend(new.clone());
                continue;
            }
            if let Some(original) = old {
                save(&self.copy_of(path), original)?;
            }
            let committed = git::committed(path);
            self.record.files.push(History {
                path: path.clone(),
                original: old.clone(),
                written: Vec::from_iter(new.clone()),
                has_git_failed: committed.is_err(),
                committed: committed.unwrap_or_default(),
            });
        }
        save(&self.path, &serde_json::to_string(&self.record)?)
    }

    /// Fails if someone has edited a file since this command wrote it.
    pub(crate) fn require_unedited(&self) -> Result<()> {
        self.applied
            .iter()
            .try_for_each(|change| changes::require_unedited(&change.path, change.new.as_ref()))
    }

    /// Restores every file, or none.
    pub(crate) fn undo(&mut self) -> Result<()> {
        let reversal = self.reversal(&self.committed_files()?)?;
        self.restore(&reversal)
    }

    /// Undoes the changes because of `error`, and adds the result of the undo to the error.
    pub(crate) fn abandon(&mut self, error: Error) -> Error {
        match self.undo() {
            Ok(()) => error.context("no change was made"),
            Err(obstacle) => anyhow!("{error:#}\n{obstacle:#}"),
        }
    }

    /// Keeps the files as they are, and deletes the journal. Every file must be known to be
    /// completely written.
    pub(crate) fn close(&mut self) {
        let originals = self.forget();
        // There is no such directory unless a file was changed.
        let _ = fs::remove_dir_all(originals);
    }

    /// Starts a new record. Returns the old one's directory of originals.
    fn forget(&mut self) -> PathBuf {
        let _ = fs::remove_file(&self.path);
        self.applied.clear();
        std::mem::replace(&mut self.record, Record::new(&self.path)).originals
    }

    fn recover(&mut self) -> Result<()> {
        for History { path, .. } in &self.record.files {
            disk::remove_temp(path);
        }
        match self.reversal(&self.committed_files()?) {
            Ok(reversal) => {
                shell::status("Undoing", "the changes of an interrupted run");
                self.restore(&reversal)?;
            }
            Err(obstacle) => {
                shell::warn(format_args!("an earlier run was interrupted. {obstacle}"));
            }
        }
        Ok(())
    }

    fn restore(&mut self, reversal: &[Change]) -> Result<()> {
        changes::write(reversal).with_context(|| self.postponed())?;
        self.close();
        Ok(())
    }

    /// Returns the message for an undo that has failed but can be retried. The journal stays on
    /// disk.
    fn postponed(&self) -> String {
        let originals = self.record.originals.display();
        format!("the next run will try the undo again, and the originals are in {originals}")
    }

    /// Returns the files that have been committed since they were recorded.
    fn committed_files(&self) -> Result<Vec<PathBuf>> {
        let mut paths = Vec::new();
        for file in self.record.files.iter().filter(|file| !file.has_git_failed) {
            let committed = git::committed(&file.path).with_context(|| self.postponed())?;
            if committed != file.committed {
                paths.push(file.path.clone());
            }
        }
        Ok(paths)
    }

    /// Returns the changes that undo this run's. They are in reverse order, so that the checks are
    /// removed before the setup that they need. If an undo is not safe, this fails, deletes the
    /// journal, and leaves the originals on disk.
    fn reversal(&mut self, committed: &[PathBuf]) -> Result<Vec<Change>> {
        let files = self.record.files.iter();
        let reversals = files.clone().rev().map(|file| file.reversal(committed));
        let obstacle = match reversals.collect() {
            Ok(reversal) => return Ok(reversal),
            Err(obstacle) => obstacle,
        };
        let changed: Vec<_> = files
            .filter(|file| changes::require_unedited(&file.path, file.original.as_ref()).is_err())
            .map(|file| shell::relative(&file.path))
            .collect();
        bail!(
            "{obstacle}, so nothing was undone. These files are still changed: {}. The originals \
             are in {}; copy back the ones that you want, or keep the changes and run \
             `cargo tagassert check` to verify that they build",
            changed.join(", "),
            self.forget().display(),
        )
    }

    /// Returns the path for the copy of `file`. It mirrors the file's path from the workspace's
    /// root, or from the file system's root if the file is outside the workspace.
    fn copy_of(&self, file: &Path) -> PathBuf {
        let steps = file.strip_prefix(&self.root).unwrap_or(file).components();
        let names = steps.filter(|component| matches!(component, Component::Normal(_)));
        self.record.originals.join(names.collect::<PathBuf>())
    }
}

impl Record {
    fn new(journal: &Path) -> Self {
        let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        Self {
            originals: journal.with_file_name(format!("originals-{:x}", time.as_nanos())),
            files: Vec::new(),
        }
    }
}

impl History {
    fn reversal(&self, committed: &[PathBuf]) -> Result<Change> {
        let name = shell::relative(&self.path);
        let current = changes::read(&self.path)?;
        ensure!(
            current == self.original || current.iter().any(|text| self.written.contains(text)),
            "{name} has been edited, or was only partly written"
        );
        ensure!(!committed.contains(&self.path), "{name} has been committed");
        Ok(Change {
            path: self.path.clone(),
            old: current,
            new: self.original.clone(),
        })
    }
}

fn save(path: &Path, text: &str) -> Result<()> {
    disk::save(path, text).with_context(|| format!("cannot write {}", path.display()))
}
