//! Getting a text onto the disk, so that a full disk, a kill or a power cut loses nothing.
//!
//! The text goes into a draft beside the file, which then takes the file's place. Where a draft
//! cannot, the file is overwritten, and only the journal stands between a kill and a torn file.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::Change;

/// What a draft adds to its file's name.
pub(crate) const DRAFT_EXTENSION: &str = "tagassert-new";

/// A change that is ready to be made.
pub(super) struct Staged<'a> {
    target: PathBuf,
    step: Step<'a>,
}

enum Step<'a> {
    /// The draft takes the file's place, so no reader sees half a text.
    Rename,
    /// The draft cannot have the file's owner or its other names.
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
        let draft = write_draft(&staged.target, new)?;
        staged.step = Step::Rename;
        if let (Ok(metadata), Some(old)) = (fs::metadata(&staged.target), old) {
            if metadata.permissions().readonly() {
                return Err(io::Error::other("the file is read-only"));
            }
            draft.set_permissions(metadata.permissions())?;
            if !takes_identity(&draft, &metadata) {
                // Fails now, before any file is changed, if the overwriting would be refused.
                File::options().write(true).open(&staged.target)?;
                staged.step = Step::Overwrite { old, new };
            }
        }
        Ok(staged)
    }

    pub(super) fn commit(self) -> io::Result<()> {
        match self.step {
            Step::Rename => promote_draft(&self.target),
            Step::Overwrite { old, new } => {
                // The draft has kept room for the text until now.
                remove_draft(&self.target);
                // The old text needs no more room than it has. If it cannot be put back either,
                // the journal finds the file torn, and keeps the original.
                overwrite(&self.target, new).inspect_err(|_| _ = overwrite(&self.target, old))
            }
            Step::Remove => fs::remove_file(&self.target),
        }
    }
}

impl Drop for Staged<'_> {
    fn drop(&mut self) {
        remove_draft(&self.target);
    }
}

/// Writes a file of our own, whole or not at all.
pub(crate) fn save(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    write_draft(path, text)?;
    promote_draft(path)
}

/// Removes the draft of the file at `path`, if there is one.
pub(crate) fn remove_draft(path: &Path) {
    let _ = fs::remove_file(draft_of(&target(path)));
}

/// Follows a link, so that the link stays.
fn target(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn draft_of(target: &Path) -> PathBuf {
    target.with_added_extension(DRAFT_EXTENSION)
}

fn write_draft(target: &Path, text: &str) -> io::Result<File> {
    remove_draft(target);
    let mut draft = File::create_new(draft_of(target))?;
    draft.write_all(text.as_bytes())?;
    draft.sync_all()?;
    Ok(draft)
}

fn promote_draft(target: &Path) -> io::Result<()> {
    fs::rename(draft_of(target), target)?;
    // The new name is in the directory, which Windows and some file systems cannot sync.
    if let Some(Ok(dir)) = target.parent().map(File::open) {
        let _ = dir.sync_all();
    }
    Ok(())
}

/// Unlike `fs::write`, this does not start by giving up the file's blocks.
fn overwrite(target: &Path, text: &str) -> io::Result<()> {
    let mut file = File::options().write(true).open(target)?;
    file.write_all(text.as_bytes())?;
    file.set_len(text.len() as u64)?;
    file.sync_all()
}

/// Gives `draft` the owner of the file with `metadata`. Returns whether it can now stand for that file.
#[cfg(unix)]
fn takes_identity(draft: &File, metadata: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};

    metadata.nlink() == 1 && fchown(draft, Some(metadata.uid()), Some(metadata.gid())).is_ok()
}

/// The standard library cannot copy an owner or an access list here.
#[cfg(not(unix))]
fn takes_identity(_: &File, _: &Metadata) -> bool {
    false
}
