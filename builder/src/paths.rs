//! File system helpers: lists a directory, expands a glob, and makes a path relative.

use std::fs;
use std::path::{Path, PathBuf};

/// Returns the entries of `dir` whose names begin with `start`, in any order. The result is empty
/// if `dir` cannot be read.
pub(crate) fn children(dir: &Path, start: &str) -> Vec<PathBuf> {
    fs::read_dir(dir)
        .into_iter()
        .flatten()
        .flatten()
        .filter(|entry| entry.file_name().to_string_lossy().starts_with(start))
        .map(|entry| entry.path())
        .collect()
}

/// Returns the paths that a glob might match. In each component, only the text before the first
/// wildcard is compared.
pub(crate) fn expand(base: &Path, glob: &str) -> Vec<PathBuf> {
    let mut paths = vec![base.to_owned()];
    for component in glob.split('/') {
        let below = |path: &PathBuf| match component.split_once(['*', '?', '[']) {
            Some((start, _)) => children(path, start),
            None => vec![path.join(component)],
        };
        paths = paths.iter().flat_map(below).collect();
    }
    paths
}

/// Returns `path` relative to the directory `base`, so that it does not depend on where the project
/// is. A relative path is assumed to be relative to `base` already.
pub(crate) fn relative(path: &Path, base: &Path) -> PathBuf {
    let inside = path.strip_prefix(base).unwrap_or(path);
    if inside.is_relative() {
        return inside.to_owned();
    }
    // Links are resolved first, because `..` leads to the parent of a link's target.
    let resolve = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let target = resolve(path);
    let mut upwards = PathBuf::new();
    for ancestor in resolve(base).ancestors() {
        if let Ok(rest) = target.strip_prefix(ancestor) {
            return upwards.join(rest);
        }
        upwards.push("..");
    }
    // On Windows, the two can be on different drives.
    target
}
