//! Changes to files, planned in full before any is written.

pub(crate) mod disk;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use similar::TextDiff;

use self::disk::Staged;
use crate::shell;

/// What a file holds, and what it is to hold. `None` stands for no file.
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

    pub(crate) fn is_real(&self) -> bool {
        self.old != self.new
    }

    pub(crate) fn diff(&self) -> String {
        let name = shell::relative(&self.path);
        let [old, new] = [&self.old, &self.new].map(|it| it.as_deref().unwrap_or_default());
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

/// Fails if someone has saved the file since it held `text`.
pub(crate) fn require_unedited(path: &Path, text: Option<&String>) -> Result<()> {
    ensure!(
        read(path)?.as_ref() == text,
        "{} changed while this command ran, so it was not overwritten; run the command again",
        shell::relative(path),
    );
    Ok(())
}

/// `None` if there is no such file.
pub(crate) fn read(path: &Path) -> Result<Option<String>> {
    match fs::read_to_string(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        text => (text.map(Some)).with_context(|| format!("cannot read {}", shell::relative(path))),
    }
}

/// Makes the changes in their order, but none until all the new texts are on disk. It never
/// replaces a text other than a change's `old`.
pub(crate) fn write(changes: &[Change]) -> Result<()> {
    let cannot_write = |change: &Change| format!("cannot write {}", shell::relative(&change.path));
    let real = || changes.iter().filter(|it| it.is_real());
    let staged: Vec<_> = real()
        .map(|change| Staged::new(change).with_context(|| cannot_write(change)))
        .collect::<Result<_>>()?;
    changes.iter().try_for_each(Change::require_unedited)?;
    for (change, staged) in real().zip(staged) {
        // A second look, so that a user's save would have to fall between these two lines to be missed.
        change.require_unedited()?;
        staged.commit().with_context(|| cannot_write(change))?;
    }
    Ok(())
}

/// Says which files have been written.
pub(crate) fn report(changes: &[Change]) {
    for change in changes.iter().filter(|it| it.is_real()) {
        let verb = change.old.as_ref().map_or("Created", |_| "Updated");
        shell::status(verb, shell::relative(&change.path));
    }
}
