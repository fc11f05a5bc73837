//! Changes to the user's files. `init` and `migrate` plan all of them before they write any, and
//! [`crate::edit::journal`] makes them undoable.

pub(crate) mod disk;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use similar::TextDiff;

use self::disk::Staged;
use crate::output::shell;

/// The old and the new text of a file. `None` means that the file does not exist.
#[derive(Clone)]
pub(crate) struct Change {
    pub(crate) path: PathBuf,
    pub(crate) old: Option<String>,
    pub(crate) new: Option<String>,
}

impl Change {
    pub(crate) fn create(path: PathBuf, text: &str) -> Self {
        Self {
            path,
            old: None,
            new: Some(text.to_owned()),
        }
    }

    /// Whether the new text differs from the old.
    pub(crate) fn changes_text(&self) -> bool {
        self.old != self.new
    }

    pub(crate) fn diff(&self) -> String {
        let name = shell::relative(&self.path);
        let old = self.old.as_deref().unwrap_or_default();
        let new = self.new.as_deref().unwrap_or_default();
        let before = match self.old {
            Some(_) => format!("a/{name}"),
            None => "/dev/null".to_owned(),
        };
        TextDiff::from_lines(old, new)
            .unified_diff()
            .header(&before, &format!("b/{name}"))
            .to_string()
    }

    pub(crate) fn require_unedited(&self) -> Result<()> {
        require_unedited(&self.path, self.old.as_ref())
    }
}

/// Fails if the file no longer contains `text`.
pub(crate) fn require_unedited(path: &Path, text: Option<&String>) -> Result<()> {
    ensure!(
        read(path)?.as_ref() == text,
        "{} changed while this command ran, so it was not overwritten; run the command again",
        shell::relative(path),
    );
    Ok(())
}

/// Reads a file. Returns `None` if it does not exist.
pub(crate) fn read(path: &Path) -> Result<Option<String>> {
    match fs::read_to_string(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        text => text
            .map(Some)
            .with_context(|| format!("cannot read {}", shell::relative(path))),
    }
}

/// Applies the changes in order, but only after all the new texts are on disk in temporary files. A
/// file is never replaced unless it still contains the change's `old` text.
pub(crate) fn write(changes: &[Change]) -> Result<()> {
    let cannot_write = |change: &Change| format!("cannot write {}", shell::relative(&change.path));
    let real = || changes.iter().filter(|change| change.changes_text());
    let staged: Vec<_> = real()
        .map(|change| Staged::new(change).with_context(|| cannot_write(change)))
        .collect::<Result<_>>()?;
    changes.iter().try_for_each(Change::require_unedited)?;
    for (change, staged) in real().zip(staged) {
        // Checking again means that an edit is missed only if it is saved between these two lines.
        change.require_unedited()?;
        staged.commit().with_context(|| cannot_write(change))?;
    }
    Ok(())
}

/// Prints which files have been written.
pub(crate) fn report(changes: &[Change]) {
    for change in changes.iter().filter(|change| change.changes_text()) {
        let verb = change.old.as_ref().map_or("Created", |_| "Updated");
        shell::status(verb, shell::relative(&change.path));
    }
}
