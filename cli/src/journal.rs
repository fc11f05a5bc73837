//! Changes that can be undone, also by the next run if this one is interrupted.
//!
//! They are undone whole or not at all, and never at the cost of an edit or a commit.

mod revert;

use std::fs::{self, File, TryLockError};
use std::path::PathBuf;
use std::time::SystemTime;

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use cargo_metadata::Metadata;
use serde::{Deserialize, Serialize};

use crate::changes::{self, Change};
use crate::{files, git, shell};

const STANDS: &str =
    "so all that was written stays; see with `cargo tagassert check` that it builds";

pub(crate) struct Journal {
    path: PathBuf,
    entries: Vec<Entry>,
    /// The changes that the files have now.
    applied: Vec<Change>,
    /// Another run would take this one for interrupted.
    _lock: File,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    path: PathBuf,
    /// `None` for a file that we create.
    original: Option<String>,
    /// Each text that we have given it. An editor may still hold an earlier one.
    written: Vec<String>,
    /// What git's `HEAD` had for it.
    committed: Option<String>,
}

impl Journal {
    /// Undoes what an interrupted run left, after which `workspace` may be out of date.
    pub(crate) fn open(workspace: &Metadata) -> Result<Self> {
        let dir = workspace.target_directory.as_std_path().join("tagassert");
        // Several workspaces can share a target directory.
        let name = (workspace.workspace_root.as_str()).replace(|c: char| !c.is_alphanumeric(), "-");
        let name = &name[name.ceil_char_boundary(name.len().saturating_sub(200))..];
        let path = dir.join(format!("journal{name}.json"));
        let lock = fs::create_dir_all(&dir)
            .and_then(|()| File::create(path.with_extension("lock")))
            .with_context(|| format!("cannot write to {}", dir.display()))?;
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            bail!("another `cargo tagassert` is changing this workspace; wait for it to end");
        }
        let entries = changes::read(&path)?.and_then(|json| serde_json::from_str(&json).ok());
        let mut journal = Self {
            path,
            entries: entries.unwrap_or_default(),
            applied: Vec::new(),
            _lock: lock,
        };
        if !journal.entries.is_empty() {
            journal.recover(workspace)?;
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
        // Before they are recorded, which would make an undo answer for the edit.
        steps.iter().try_for_each(Change::require_unedited)?;
        self.record(&steps)?;
        self.applied = changes.to_vec();
        changes::write(&steps)
    }

    /// Makes `steps` part of what is undone, without writing them.
    pub(crate) fn record(&mut self, steps: &[Change]) -> Result<()> {
        for Change { path, old, new } in steps.iter().filter(|it| it.is_real()) {
            match self.entries.iter_mut().find(|it| it.path == *path) {
                Some(entry) => entry.written.extend(new.clone()),
                None => self.entries.push(Entry {
                    path: path.clone(),
                    original: old.clone(),
                    written: Vec::from_iter(new.clone()),
                    committed: git::committed(path),
                }),
            }
        }
        changes::write(&[Change {
            path: self.path.clone(),
            old: changes::read(&self.path)?,
            new: Some(serde_json::to_string(&self.entries)?),
        }])
    }

    /// Fails if someone has saved a file since we did.
    pub(crate) fn require_unedited(&self) -> Result<()> {
        (self.applied.iter())
            .try_for_each(|it| changes::require_unedited(&it.path, it.new.as_ref()))
    }

    /// Takes the changes back, and keeps the edits that others have made since.
    pub(crate) fn undo(&mut self) -> Result<()> {
        let reversal = self.reversal().inspect_err(|_| self.close())?;
        changes::write(&reversal)?;
        self.close();
        Ok(())
    }

    /// Undoes the changes because of `error`, and adds to it how that went.
    pub(crate) fn abandon(&mut self, error: Error) -> Error {
        match self.undo() {
            Ok(()) => error.context("no change was made"),
            Err(obstacle) => anyhow!("{error:#}\n{obstacle:#}"),
        }
    }

    /// Lets the changes stand.
    pub(crate) fn close(&mut self) {
        self.entries.clear();
        self.applied.clear();
        // It exists only if something was changed.
        let _ = fs::remove_file(&self.path);
    }

    fn recover(&mut self, workspace: &Metadata) -> Result<()> {
        let reversal = self.reversal().and_then(|reversal| {
            let interrupted = fs::metadata(&self.path)?.modified()?;
            self.require_no_new_user(workspace, interrupted)?;
            Ok(reversal)
        });
        match reversal {
            Ok(reversal) => {
                shell::status("Undoing", "the changes of an interrupted run");
                changes::write(&reversal)?;
            }
            Err(obstacle) => shell::warn(format_args!("a run was interrupted. {obstacle:#}")),
        }
        self.close();
        Ok(())
    }

    /// Fails if a file that we did not change has been saved after `time`, and [`uses`] us.
    fn require_no_new_user(&self, workspace: &Metadata, time: SystemTime) -> Result<()> {
        let sources = (workspace.packages.iter()).flat_map(|it| files::of(&it.targets).into_keys());
        for path in sources.filter(|path| self.entries.iter().all(|it| it.path != *path)) {
            ensure!(
                fs::metadata(&path)?.modified()? < time || uses(&fs::read_to_string(&path)?) == 0,
                "{} has been saved since and uses tagassert, {STANDS}",
                shell::relative(&path),
            );
        }
        Ok(())
    }

    /// Last first, so that the sites are gone before what they need.
    fn reversal(&self) -> Result<Vec<Change>> {
        self.entries.iter().rev().map(Entry::reversal).collect()
    }
}

impl Entry {
    fn reversal(&self) -> Result<Change> {
        let name = shell::relative(&self.path);
        ensure!(
            git::committed(&self.path) == self.committed,
            "{name} has been committed since, {STANDS}"
        );
        let conflict = || anyhow!("{name} has been edited where it was changed, {STANDS}");
        let current = changes::read(&self.path).map_err(|_| conflict())?;
        let reverted = match (&self.original, &current) {
            (_, None) => None,
            (None, Some(text)) if self.written.contains(text) => None,
            (None, Some(_)) => return Err(conflict()),
            (Some(original), Some(text)) => {
                let reverted = revert::keeping_edits(original, &self.written, text);
                Some((reverted.filter(|it| uses(it) <= uses(original))).ok_or_else(conflict)?)
            }
        };
        Ok(Change {
            path: self.path.clone(),
            old: current,
            new: reverted,
        })
    }
}

/// How often `text` names something of ours, and so may need what an undo takes away.
fn uses(text: &str) -> usize {
    let names = ["tagassert", "tag_assert", "assert_tag"];
    names.iter().map(|name| text.matches(name).count()).sum()
}
