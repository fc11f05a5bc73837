//! Which files and directories there are.

use std::fs;
use std::path::{Path, PathBuf};

/// What `dir` holds under a name that starts with `start`, in any order; nothing if it cannot be
/// read.
pub(crate) fn children(dir: &Path, start: &str) -> Vec<PathBuf> {
    (fs::read_dir(dir).into_iter().flatten().flatten())
        .filter(|entry| entry.file_name().to_string_lossy().starts_with(start))
        .map(|entry| entry.path())
        .collect()
}

/// The paths that a glob might match. In a component, only what stands before a wildcard counts.
pub(crate) fn expand(base: &Path, glob: &str) -> Vec<PathBuf> {
    glob.split('/')
        .fold(vec![base.to_owned()], |paths, component| {
            let below = |path: &PathBuf| match component.split_once(['*', '?', '[']) {
                Some((start, _)) => children(path, start),
                None => vec![path.join(component)],
            };
            paths.iter().flat_map(below).collect()
        })
}
