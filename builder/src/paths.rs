//! Which files and directories there are.

use std::fs;
use std::path::{Path, PathBuf};

use tagassert_core::list;

/// Those of `paths` that exist. Cargo reruns a script in every build if it watches one that does
/// not.
pub(crate) fn existing(paths: &[PathBuf]) -> Vec<PathBuf> {
    let mut existing = Vec::new();
    for path in paths {
        if path.exists() {
            existing.push(path.clone());
        }
    }
    existing
}

/// What `dir` holds under a name that starts with `start`, in any order; nothing if it cannot be
/// read.
pub(crate) fn children(dir: &Path, start: &str) -> Vec<PathBuf> {
    let mut children = Vec::new();
    if let Ok(entries) = fs::read_dir(dir) {
        for entry in entries {
            if let Ok(entry) = entry
                && entry.file_name().to_string_lossy().starts_with(start)
            {
                children.push(entry.path());
            }
        }
    }
    children
}

/// The paths that a glob might match. In a component, only what stands before a wildcard counts.
pub(crate) fn expand(base: &Path, glob: &str) -> Vec<PathBuf> {
    let mut paths = vec![base.to_owned()];
    for component in &list::split(glob, '/') {
        let mut longer = Vec::new();
        for path in &paths {
            match component.split_once(['*', '?', '[']) {
                Some((start, _)) => longer.append(&mut children(path, start)),
                None => longer.push(path.join(component)),
            }
        }
        paths = longer;
    }
    paths
}
