//! Finds source files and Cargo's home directory, for the build script, the macros and the command.

use std::path::{Path, PathBuf};
use std::{env, fs};

/// Returns the files in `dir`, and in each directory below it that `enters` accepts. It follows no
/// symlink to a directory, and leaves out what cannot be read.
pub fn under(dir: &Path, enters: &dyn Fn(&Path) -> bool) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(dir).into_iter().flatten().flatten() {
        let path = entry.path();
        if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            files.push(path);
        } else if enters(&path) {
            files.append(&mut under(&path, enters));
        }
    }
    files
}

/// Like [`under`], but returns only Rust files, and skips the directories of other packages.
pub fn of_rust(dir: &Path, enters: &dyn Fn(&Path) -> bool) -> Vec<PathBuf> {
    let mut files = under(dir, &|subdir| {
        enters(subdir) && !subdir.join("Cargo.toml").exists()
    });
    files.retain(|file| file.extension().is_some_and(|extension| extension == "rs"));
    files
}

/// Returns the directory under which Cargo keeps its configuration and the sources that it
/// downloads.
pub fn cargo_home() -> Option<PathBuf> {
    env::var_os("CARGO_HOME")
        .map(PathBuf::from)
        .or_else(|| Some(env::home_dir()?.join(".cargo")))
}
