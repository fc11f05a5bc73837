//! Changes to files, planned in full before any is written.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use similar::TextDiff;

use crate::shell;

#[derive(Clone)]
pub(crate) struct Change {
    pub(crate) path: PathBuf,
    /// `None` for a new file.
    pub(crate) old: Option<String>,
    pub(crate) new: String,
}

impl Change {
    pub(crate) fn create(path: PathBuf, text: &str) -> Self {
        Self {
            path,
            old: None,
            new: text.to_owned(),
        }
    }

    pub(crate) fn diff(&self) -> String {
        let name = shell::relative(&self.path);
        TextDiff::from_lines(self.old.as_deref().unwrap_or_default(), &self.new)
            .unified_diff()
            .header(&format!("a/{name}"), &format!("b/{name}"))
            .to_string()
    }

    /// Writes the new text beside the file.
    fn stage(&self) -> io::Result<Staged> {
        // Through a link, so that the link stays.
        let target = self
            .path
            .canonicalize()
            .unwrap_or_else(|_| self.path.clone());
        let draft = target.with_added_extension("tagassert-new");
        // One that an interrupted run left is ours.
        let _ = fs::remove_file(&draft);
        let mut file = File::create_new(&draft)?;
        let staged = Staged { draft, target };
        file.write_all(self.new.as_bytes())?;
        if let Ok(metadata) = fs::metadata(&staged.target) {
            if metadata.permissions().readonly() {
                return Err(io::Error::other("the file is read-only"));
            }
            file.set_permissions(metadata.permissions())?;
        }
        Ok(staged)
    }
}

struct Staged {
    draft: PathBuf,
    target: PathBuf,
}

impl Drop for Staged {
    fn drop(&mut self) {
        // It is gone already unless something failed, and that failure is the one to report.
        let _ = fs::remove_file(&self.draft);
    }
}

/// Replaces no file until all the new ones are on disk.
pub(crate) fn write(changes: &[Change]) -> Result<()> {
    let cannot_write = |change: &Change| format!("cannot write {}", shell::relative(&change.path));
    let staged: Vec<_> = (changes.iter())
        .map(|change| change.stage().with_context(|| cannot_write(change)))
        .collect::<Result<_>>()
        .context("no file was changed")?;
    for (change, Staged { draft, target }) in changes.iter().zip(&staged) {
        fs::rename(draft, target).with_context(|| cannot_write(change))?;
    }
    Ok(())
}

/// Says which files have been written.
pub(crate) fn report(changes: &[Change]) {
    for change in changes {
        let verb = if change.old.is_some() {
            "Updated"
        } else {
            "Created"
        };
        shell::status(verb, shell::relative(&change.path));
    }
}
