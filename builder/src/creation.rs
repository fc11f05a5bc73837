//! Makes Cargo rerun the build script when a path that does not exist is created.
//!
//! Watching such a path reruns the script in every build. So does watching its parent, if that is
//! the package's directory and contains `target`. Instead, we watch a directory of links to the
//! paths:
//!
//! ```text
//! OUT_DIR/tagassert-missing/0 -> ../../../../../../tests
//! ```
//!
//! Cargo ignores a dangling link in a watched directory. Once the link resolves, its own time
//! counts, so even a file that is moved into place with an old time is noticed.
//! `a_module_in_a_new_file_is_noticed` guards this.

use std::path::PathBuf;

use crate::cargo::Build;

/// Watches for the creation of each of `missing`. Returns `None` if that is not possible.
#[cfg(unix)]
pub(crate) fn track(build: &Build, missing: &[&PathBuf]) -> Option<()> {
    use std::fs::{self, File};
    use std::time::SystemTime;

    use crate::paths::relative;

    let dir = build.out_dir.join("tagassert-missing");
    let _ = fs::remove_dir_all(&dir);
    // Other build systems track their inputs themselves, and may refuse a dangling link.
    if missing.is_empty() || build.features.is_none() {
        return Some(());
    }
    fs::create_dir(&dir).ok()?;
    for (number, path) in missing.iter().enumerate() {
        std::os::unix::fs::symlink(relative(path, &dir), dir.join(number.to_string())).ok()?;
    }
    // Otherwise the next build would take the new directory for a change.
    File::open(&dir)
        .ok()?
        .set_modified(SystemTime::UNIX_EPOCH)
        .ok()?;
    build.track(&dir).ok()?;
    // If the package and `OUT_DIR` are moved apart, this path vanishes, and the links are made
    // again.
    let manifest = relative(&build.manifest_dir.join("Cargo.toml"), &dir);
    build.track(&dir.join(manifest)).ok()
}

#[cfg(not(unix))]
pub(crate) fn track(_: &Build, _: &[&PathBuf]) -> Option<()> {
    None
}
