//! A file's new text, ready beside it.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::PathBuf;

use super::Change;

pub(super) struct Staged<'a> {
    target: PathBuf,
    draft: PathBuf,
    way: Way<'a>,
}

enum Way<'a> {
    /// The draft takes the file's place, so no reader sees half a text.
    Rename,
    /// The draft cannot have the file's owner or its other names. It has shown that there is room.
    Overwrite(&'a str),
    Remove,
}

impl<'a> Staged<'a> {
    pub(super) fn new(Change { path, new, .. }: &'a Change) -> io::Result<Self> {
        // Through a link, so that the link stays.
        let target = path.canonicalize().unwrap_or_else(|_| path.clone());
        let mut staged = Self {
            draft: target.with_added_extension("tagassert-new"),
            target,
            way: Way::Remove,
        };
        let Some(text) = new else {
            return Ok(staged);
        };
        // One that an interrupted run left is ours.
        let _ = fs::remove_file(&staged.draft);
        let mut file = File::create_new(&staged.draft)?;
        file.write_all(text.as_bytes())?;
        staged.way = Way::Rename;
        if let Ok(metadata) = fs::metadata(&staged.target) {
            if metadata.permissions().readonly() {
                return Err(io::Error::other("the file is read-only"));
            }
            file.set_permissions(metadata.permissions())?;
            if !takes_identity(&file, &metadata) {
                // Fails now, before any file is changed, if it would fail then.
                File::options().write(true).open(&staged.target)?;
                staged.way = Way::Overwrite(text);
            }
        }
        Ok(staged)
    }

    pub(super) fn commit(self) -> io::Result<()> {
        match self.way {
            Way::Rename => fs::rename(&self.draft, &self.target),
            Way::Overwrite(text) => fs::write(&self.target, text),
            Way::Remove => fs::remove_file(&self.target),
        }
    }
}

impl Drop for Staged<'_> {
    fn drop(&mut self) {
        // It may be gone already, and any other failure is the one to report.
        let _ = fs::remove_file(&self.draft);
    }
}

/// Gives `draft` the owner of the file with `metadata`. Returns whether it can now stand for it.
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
