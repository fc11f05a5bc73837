//! A separate target directory for this command's builds, so that they do not invalidate the user's
//! own.

use std::fs::{self, File, TryLockError};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{io, process};

use anyhow::{Context, Result};
use cargo_metadata::Metadata;

use crate::output::shell;

/// Tells backup tools and `cargo clean` that a directory is a cache; see
/// <https://bford.info/cachedir/>.
const CACHE_TAG: &str = "Signature: 8a477f597d28d172789f06886806bc55\n";

/// The name of an empty file in each directory. Change it whenever the wrapper's variables or
/// records change.
const FORMAT: &str = "format-2";

pub(crate) struct BuildDir {
    pub(crate) path: PathBuf,
    /// Identifies this run.
    pub(crate) run: String,
    /// The lock is held until the command ends. Otherwise, a second run could replace the binaries
    /// that the first is running.
    _lock: File,
}

impl BuildDir {
    /// Creates the directory `name` under `target/tagassert`, and waits until no other run uses it.
    pub(crate) fn lock(workspace: &Metadata, name: &str) -> Result<Self> {
        let path = own_directory(workspace)?.join(name);
        let lock = lock(&path).with_context(|| format!("cannot write to {}", path.display()))?;
        reset_if_outdated(&path).with_context(|| format!("cannot empty {}", path.display()))?;
        let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let run = format!("{:x}-{:x}", time.as_micros(), process::id());
        Ok(Self {
            path,
            run,
            _lock: lock,
        })
    }
}

/// Creates the directory in which this command keeps its files, and returns its path.
pub(crate) fn own_directory(workspace: &Metadata) -> Result<PathBuf> {
    let target = workspace.target_directory.as_std_path();
    // Cargo tags its target directory only if it creates the directory itself.
    if !target.exists() {
        write(&target.join("CACHEDIR.TAG"), CACHE_TAG)?;
    }
    let path = target.join("tagassert");
    fs::create_dir_all(&path).with_context(|| format!("cannot write to {}", path.display()))?;
    Ok(path)
}

/// Empties `dir` unless it has our [`FORMAT`]. Cargo would find the crates of another format fresh,
/// because their dep-info names other variables.
fn reset_if_outdated(dir: &Path) -> io::Result<()> {
    let marker = dir.join(FORMAT);
    if marker.exists() {
        return Ok(());
    }
    for entry in fs::read_dir(dir)? {
        let path = entry?.path();
        if path.is_dir() {
            fs::remove_dir_all(path)?;
        }
    }
    fs::write(marker, "")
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

/// Returns a short name that stands for `value`.
pub(crate) fn hash(value: impl Hash) -> String {
    let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(value);
    format!("{hash:016x}")
}

/// Replaces a file in one step, so that no process reads half of it. A file that already has this
/// text keeps its modification time, which Cargo may be watching.
pub(crate) fn write(path: &Path, text: &str) -> Result<()> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    replace(path, |temporary| fs::write(temporary, text))
}

/// Calls `create` to make a file under a temporary name, and renames that to `path`.
pub(crate) fn replace(
    path: &Path,
    create: impl FnOnce(&Path) -> std::io::Result<()>,
) -> Result<()> {
    let temporary = path.with_added_extension(process::id().to_string());
    fs::create_dir_all(path.with_file_name(""))
        .and_then(|()| create(&temporary))
        .and_then(|()| fs::rename(&temporary, path))
        .with_context(|| format!("cannot write {}", path.display()))
}

/// Returns when the file at `path` last changed, if it exists.
pub(crate) fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|data| data.modified()).ok()
}

/// Gives `original` a second name, or copies it where the file system has no hard links.
pub(crate) fn link(original: &Path, link: &Path) -> Result<()> {
    if modified(link) >= modified(original) {
        return Ok(());
    }
    replace(link, |temporary| {
        fs::hard_link(original, temporary).or_else(|_| fs::copy(original, temporary).map(drop))
    })
}
