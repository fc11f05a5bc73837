//! A module of ours that the library and the programs of a package all declare.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use cargo_metadata::{Package, Target};

use super::Plan;
use super::manifest::Manifest;
use crate::changes::Change;
use crate::editable::TextFile;
use crate::{cargo, files, optional, shell};

/// The root file of each library and program, the library's first.
pub(super) fn read(package: &Package) -> Result<Vec<(&Target, TextFile)>> {
    let mut targets: Vec<_> = optional::published_targets(package).collect();
    targets.sort_by_key(|it| it.is_bin());
    (targets.into_iter())
        .map(|it| Ok((it, TextFile::read(&it.src_path.canonicalize()?)?)))
        .collect()
}

/// The path for the module `name`: beside `root`, but not where Cargo would take it for a program.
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
    (plan.changes).push(Change::create(path.to_owned(), text));
    // A pattern that takes in the root takes in its neighbour too.
    if plan.lists(manifest, &files::link(&root.path, manifest.dir())) {
        plan.publish(manifest, &files::link(path, manifest.dir()));
    }
}

/// The lines that declare the module at `path` in `root`.
pub(super) fn declaration(path: &Path, root: &TextFile, package: &Package) -> Result<String> {
    ensure!(
        root.path.starts_with(cargo::directory(package)?),
        "{} is outside the package {}, so no module can be added to it; move it into the package",
        shell::relative(&root.path),
        package.name,
    );
    let attribute = (root.path.parent())
        .filter(|&dir| path.parent() != Some(dir))
        .map(|dir| format!("#[path = {:?}]\n", files::link(path, dir)));
    let name = path.file_stem().unwrap_or_default().display();
    Ok(format!("{}mod {name};\n", attribute.unwrap_or_default()))
}
