//! A separate target directory for this command's builds, so that they do not invalidate the user's
//! own.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cargo_metadata::Metadata;

use crate::{cargo, shell};

pub(crate) struct BuildDir {
    pub(crate) path: PathBuf,
    /// The lock is held until the command ends. Otherwise, a second run could replace the binaries
    /// that the first is running.
    _lock: File,
}

impl BuildDir {
    /// Creates the directory `name` under `target/tagassert`, and waits until no other run uses it.
    pub(crate) fn lock(workspace: &Metadata, name: &str) -> Result<Self> {
        let path = cargo::own_directory(workspace).join(name);
        let lock = lock(&path).with_context(|| format!("cannot write to {}", path.display()))?;
        Ok(Self { path, _lock: lock })
    }
}

fn lock(dir: &Path) -> io::Result<File> {
    fs::create_dir_all(dir)?;
    let file = File::create(dir.join("lock"))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            let dir = shell::relative(dir);
            shell::status(
                "Blocking",
                format!("waiting for another run that uses {dir}"),
            );
            file.lock()?;
        }
        result => result?,
    }
    Ok(file)
}
