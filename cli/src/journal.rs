//! Changes that can be undone, also by the next run if this one is killed.
//!
//! Before a file is touched, the journal has its original on disk. An undo restores all the files
//! if each is byte for byte what we found or what we wrote. Any other text may be someone's edit or
//! a write that was cut short, so then no file is touched, and the originals are kept for the user.
//!
//! `cli/tests/edits.rs` and `cli/tests/faults.rs` guard this.

use std::fs::{self, File, TryLockError};
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::args::Selection;
use crate::cargo::Workspace;
use crate::changes::{self, Change, disk};
use crate::{cargo, git, shell};

pub(crate) struct Journal {
    path: PathBuf,
    /// The root of the workspace.
    root: PathBuf,
    record: Record,
    /// The changes that the files have now.
    applied: Vec<Change>,
    /// Another run would take this one for interrupted.
    _lock: File,
}

/// What the journal's file holds.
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
    /// Each text that we have given the file, or were about to.
    written: Vec<String>,
    /// What git's `HEAD` had for the file. `None` if git gave no answer.
    committed: Option<String>,
}

impl Journal {
    /// Undoes what an interrupted run left, and so reads `members` again.
    pub(crate) fn open(members: &mut Workspace, selection: &Selection) -> Result<Self> {
        let workspace = &members.metadata;
        let dir = cargo::own_directory(workspace);
        // Several workspaces can share a target directory.
        let name = (workspace.workspace_root.as_str()).replace(|c: char| !c.is_alphanumeric(), "-");
        let name = &name[name.ceil_char_boundary(name.len().saturating_sub(200))..];
        let path = dir.join(format!("undo{name}.json"));
        let lock = fs::create_dir_all(&dir)
            .and_then(|()| File::create(path.with_extension("lock")))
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
            *members = Workspace::load_members(selection)?;
        }
        Ok(journal)
    }

    /// Makes `changes`, once they can be undone. They take the place of those of the last call, so
    /// each one's `old` is the file's original.
    pub(crate) fn apply(&mut self, changes: &[Change]) -> Result<()> {
        let dropped = (self.applied.iter())
            .filter(|it| changes.iter().all(|change| change.path != it.path))
            .map(|it| Change {
                new: it.old.clone(),
                ..it.clone()
            });
        let step = |change: Change| match self.applied.iter().find(|it| it.path == change.path) {
            Some(last) => Change {
                old: last.new.clone(),
                ..change
            },
            None => change,
        };
        let steps: Vec<_> = changes.iter().cloned().chain(dropped).map(step).collect();
        // Once a step is recorded, someone's edit to its file would stand in the way of an undo.
        steps.iter().try_for_each(Change::require_unedited)?;
        self.record(&steps)?;
        self.applied = changes.to_vec();
        changes::write(&steps)
    }

    /// Makes `steps` part of what is undone, without writing them.
    pub(crate) fn record(&mut self, steps: &[Change]) -> Result<()> {
        for Change { path, old, new } in steps.iter().filter(|it| it.is_real()) {
            if let Some(history) = self.record.files.iter_mut().find(|it| it.path == *path) {
                history.written.extend(new.clone());
                continue;
            }
            if let Some(original) = old {
                save(&self.copy_of(path), original)?;
            }
            self.record.files.push(History {
                path: path.clone(),
                original: old.clone(),
                written: Vec::from_iter(new.clone()),
                committed: git::committed(path).ok(),
            });
        }
        save(&self.path, &serde_json::to_string(&self.record)?)
    }

    /// Fails if someone has saved a file since we did.
    pub(crate) fn require_unedited(&self) -> Result<()> {
        (self.applied.iter())
            .try_for_each(|it| changes::require_unedited(&it.path, it.new.as_ref()))
    }

    /// Restores every file, or none.
    pub(crate) fn undo(&mut self) -> Result<()> {
        let reversal = self.reversal(&self.committed_files()?)?;
        self.restore(&reversal)
    }

    /// Undoes the changes because of `error`, and adds to it how that went.
    pub(crate) fn abandon(&mut self, error: Error) -> Error {
        match self.undo() {
            Ok(()) => error.context("no change was made"),
            Err(obstacle) => anyhow!("{error:#}\n{obstacle:#}"),
        }
    }

    /// Lets the files stand, all of which are known to be whole.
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
            disk::remove_draft(path);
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

    /// What to say if the undo fails for now. The journal stays on disk.
    fn postponed(&self) -> String {
        let originals = self.record.originals.display();
        format!("the next run will try the undo again, and the originals are in {originals}")
    }

    /// The files that have been committed since they were recorded.
    fn committed_files(&self) -> Result<Vec<PathBuf>> {
        let mut paths = Vec::new();
        for History {
            path, committed, ..
        } in &self.record.files
        {
            if let Some(before) = committed
                && git::committed(path).with_context(|| self.postponed())? != *before
            {
                paths.push(path.clone());
            }
        }
        Ok(paths)
    }

    /// The changes that undo ours; last first, so that the sites are gone before what they need.
    /// If there are none that are safe, it gives the undo up, and leaves the originals on disk.
    fn reversal(&mut self, committed: &[PathBuf]) -> Result<Vec<Change>> {
        let files = self.record.files.iter();
        let reversals = files.clone().rev().map(|file| file.reversal(committed));
        let obstacle = match reversals.collect() {
            Ok(reversal) => return Ok(reversal),
            Err(obstacle) => obstacle,
        };
        let standing: Vec<_> = files
            .filter(|it| changes::require_unedited(&it.path, it.original.as_ref()).is_err())
            .map(|it| shell::relative(&it.path))
            .collect();
        bail!(
            "{obstacle}, so nothing was undone. These files are still changed: {}. The originals \
             are in {}; copy back the ones that you want, or keep the changes and run \
             `cargo tagassert check` to verify that they build",
            standing.join(", "),
            self.forget().display(),
        )
    }

    /// Where the original of `file` is kept: at its path from the workspace's root, or from the
    /// file system's if it is outside.
    fn copy_of(&self, file: &Path) -> PathBuf {
        let steps = file.strip_prefix(&self.root).unwrap_or(file).components();
        let names = steps.filter(|it| matches!(it, Component::Normal(_)));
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
        let (name, current) = (shell::relative(&self.path), changes::read(&self.path)?);
        ensure!(
            current == self.original || current.iter().any(|it| self.written.contains(it)),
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
