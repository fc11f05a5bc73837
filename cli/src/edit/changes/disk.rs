//! Writes a file so that a full disk, a killed process or a power cut loses nothing.
//!
//! The text goes into a temporary file in the same directory, which is then renamed over the
//! original. If that would lose the file's owner or its hard links, the file is overwritten in
//! place instead. A killed process can then leave it partly written, and the journal has the only
//! copy of the original.
//!
//! `a_full_disk_or_a_failed_sync_changes_nothing` and `the_original_of_a_torn_file_is_kept` in
//! `cli/tests/faults.rs` guard this.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::Change;

/// The extension that is appended to a file's name to name its temporary file.
pub(crate) const TEMP_EXTENSION: &str = "tagassert-new";

/// A change that is ready to be applied.
pub(super) struct Staged<'a> {
    target: PathBuf,
    step: Step<'a>,
}

enum Step<'a> {
    /// The temporary file replaces the file atomically, so no reader sees a partial text.
    Rename,
    /// The file is written in place, because a rename would lose its owner or its hard links.
    Overwrite {
        old: &'a str,
        new: &'a str,
    },
    Remove,
}

impl<'a> Staged<'a> {
    pub(super) fn new(Change { path, old, new }: &'a Change) -> io::Result<Self> {
        let mut staged = Self {
            target: target(path),
            step: Step::Remove,
        };
        let Some(new) = new else {
            return Ok(staged);
        };
        let temp = write_temp(&staged.target, new)?;
        staged.step = Step::Rename;
        if let (Ok(metadata), Some(old)) = (fs::metadata(&staged.target), old) {
            if metadata.permissions().readonly() {
                return Err(io::Error::other("the file is read-only"));
            }
            temp.set_permissions(metadata.permissions())?;
            if !copy_owner(&temp, &metadata) {
                // If the file cannot be opened for writing, fail now, before any file is changed.
                File::options().write(true).open(&staged.target)?;
                staged.step = Step::Overwrite { old, new };
            }
        }
        Ok(staged)
    }

    pub(super) fn commit(self) -> io::Result<()> {
        match self.step {
            Step::Rename => persist_temp(&self.target),
            Step::Overwrite { old, new } => {
                // The temporary file has reserved disk space for the new text until now.
                remove_temp(&self.target);
                // Restoring the old text needs no new disk space. If that fails too, the journal
                // detects the partly written file, and keeps the original.
                overwrite(&self.target, new).inspect_err(|_| _ = overwrite(&self.target, old))
            }
            Step::Remove => fs::remove_file(&self.target),
        }
    }
}

impl Drop for Staged<'_> {
    fn drop(&mut self) {
        remove_temp(&self.target);
    }
}

/// Atomically writes one of this command's own files.
pub(crate) fn save(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    write_temp(path, text)?;
    persist_temp(path)
}

/// Removes the temporary file for `path`, if there is one.
pub(crate) fn remove_temp(path: &Path) {
    let _ = fs::remove_file(temp_path(&target(path)));
}

/// Resolves symlinks, so that a write replaces the link's target and not the link.
fn target(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn temp_path(target: &Path) -> PathBuf {
    target.with_added_extension(TEMP_EXTENSION)
}

fn write_temp(target: &Path, text: &str) -> io::Result<File> {
    remove_temp(target);
    let mut temp = File::create_new(temp_path(target))?;
    temp.write_all(text.as_bytes())?;
    temp.sync_all()?;
    Ok(temp)
}

fn persist_temp(target: &Path) -> io::Result<()> {
    fs::rename(temp_path(target), target)?;
    // Syncing the directory makes the rename durable. Windows and some file systems cannot do that.
    if let Some(Ok(dir)) = target.parent().map(File::open) {
        let _ = dir.sync_all();
    }
    Ok(())
}

/// Overwrites a file in place. Unlike `fs::write`, this does not truncate it first, which would
/// release its disk blocks.
fn overwrite(target: &Path, text: &str) -> io::Result<()> {
    let mut file = File::options().write(true).open(target)?;
    file.write_all(text.as_bytes())?;
    file.set_len(text.len() as u64)?;
    file.sync_all()
}

/// Gives `temp` the owner of the file with `metadata`. Returns whether it can now replace that
/// file, which it cannot if the file has other hard links.
#[cfg(unix)]
fn copy_owner(temp: &File, metadata: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};

    metadata.nlink() == 1 && fchown(temp, Some(metadata.uid()), Some(metadata.gid())).is_ok()
}

/// On these platforms, the standard library cannot copy an owner or an access control list.
#[cfg(not(unix))]
fn copy_owner(_: &File, _: &Metadata) -> bool {
    false
}
