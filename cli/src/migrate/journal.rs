//! The original text of the files that verification changes, so that a run that was interrupted
//! can be undone by the next.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::changes::{self, Change};
use crate::shell;

pub(super) struct Journal {
    path: PathBuf,
    /// For each file: its path, its original text, and each text that we have given it.
    entries: Vec<(PathBuf, String, Vec<String>)>,
}

impl Journal {
    /// Undoes what an interrupted run left.
    pub(super) fn open(target_dir: &Path, workspace_root: &Path) -> Result<Self> {
        // Several workspaces can share a target directory.
        let name = workspace_root
            .to_string_lossy()
            .replace(|c: char| !c.is_alphanumeric(), "-");
        let name = &name[name.ceil_char_boundary(name.len().saturating_sub(200))..];
        let path = target_dir.join(format!("tagassert/migrate{name}.json"));
        let entries = fs::read(&path)
            .ok()
            .and_then(|json| serde_json::from_slice(&json).ok());
        let mut journal = Self {
            path,
            entries: entries.unwrap_or_default(),
        };
        if !journal.entries.is_empty() {
            shell::status("Undoing", "the changes of an interrupted run");
            journal.undo()?;
        }
        Ok(journal)
    }

    /// Makes `changes`, once they can be undone.
    pub(super) fn apply(&mut self, changes: &[Change]) -> Result<()> {
        let pending: Vec<_> = (changes.iter())
            .filter(|it| fs::read_to_string(&it.path).ok().as_ref() != Some(&it.new))
            .cloned()
            .collect();
        for Change { path, old, new } in &pending {
            match self.entries.iter_mut().find(|entry| entry.0 == *path) {
                Some((.., written)) => written.push(new.clone()),
                None => self.entries.push((
                    path.clone(),
                    old.clone().unwrap_or_default(),
                    vec![new.clone()],
                )),
            }
        }
        let dir = self.path.parent().unwrap_or(&self.path);
        fs::create_dir_all(dir).with_context(|| format!("cannot create {}", dir.display()))?;
        changes::write(&[Change::create(
            self.path.clone(),
            &serde_json::to_string(&self.entries)?,
        )])?;
        changes::write(&pending)
    }

    /// Restores each file that nobody else has changed since.
    pub(super) fn undo(&mut self) -> Result<()> {
        let mut changes = Vec::new();
        for (path, original, written) in &self.entries {
            match fs::read_to_string(path) {
                Ok(text) if text == *original => {}
                Ok(text) if written.contains(&text) => {
                    changes.push(Change::create(path.clone(), original));
                }
                _ => shell::warn(format_args!(
                    "{} has been edited since, and stays as it is",
                    shell::relative(path)
                )),
            }
        }
        changes::write(&changes)?;
        self.close();
        Ok(())
    }

    /// Lets the changes stand.
    pub(super) fn close(&mut self) {
        self.entries.clear();
        // It exists only if something was changed.
        let _ = fs::remove_file(&self.path);
    }
}
