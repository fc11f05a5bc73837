//! Adds a generated module to each crate root of a package. The library and the binaries share one
//! file.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use cargo_metadata::{Package, Target};

use super::Plan;
use super::manifest::Manifest;
use crate::cargo::package;
use crate::edit::changes::Change;
use crate::edit::editable::TextFile;
use crate::output::shell;
use crate::source::files;

/// Reads the root file of each library and binary, the library's first.
pub(super) fn read(package: &Package) -> Result<Vec<(&Target, TextFile)>> {
    let mut targets: Vec<_> = package::lib_and_bins(package).collect();
    targets.sort_by_key(|target| target.is_bin());
    targets
        .into_iter()
        .map(|target| Ok((target, TextFile::read(&target.src_path.canonicalize()?)?)))
        .collect()
}

/// Returns the path for the module `name`. It is beside `root`, except in `src/bin`, where Cargo
/// would treat it as a binary.
pub(super) fn path_for(name: &str, root: &TextFile) -> PathBuf {
    let dir = root.path.parent().unwrap_or(Path::new(""));
    let above = dir.parent().filter(|_| dir.ends_with("src/bin"));
    above.unwrap_or(dir).join(name).with_extension("rs")
}

/// Creates the module's file, and publishes it wherever `root` is published.
pub(super) fn create(
    plan: &mut Plan,
    path: &Path,
    text: &str,
    root: &TextFile,
    manifest: &mut Manifest,
) {
    plan.changes.push(Change::create(path.to_owned(), text));
    // A pattern in `include` that matches the root also matches a file beside it.
    if plan.lists(manifest, &files::link(&root.path, manifest.dir())) {
        plan.publish(manifest, &files::link(path, manifest.dir()));
    }
}

/// Returns the lines that declare the module at `path` in `root`.
pub(super) fn declaration(path: &Path, root: &TextFile, package: &Package) -> Result<String> {
    ensure!(
        root.path.starts_with(package::directory(package)?),
        "{} is outside the package {}, so no module can be added to it; move it into the package",
        shell::relative(&root.path),
        package.name,
    );
    let attribute = root
        .path
        .parent()
        .filter(|&dir| path.parent() != Some(dir))
        .map(|dir| format!("#[path = {:?}]\n", files::link(path, dir)));
    let name = path.file_stem().unwrap_or_default().display();
    Ok(format!("{}mod {name};\n", attribute.unwrap_or_default()))
}
