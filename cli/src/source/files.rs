//! Finds a package's source files, and the modules that each file belongs to.

use std::collections::BTreeMap;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use cargo_metadata::Target;
use tagassert_core::files;
use tagassert_core::module_tree::ModuleTree;

use super::module_path::{ModulePath, Root};

/// The name of the generated module with the fallback macros, in a library where tagassert is
/// optional.
pub(crate) const STAND_INS: &str = "tagassert_stand_ins";

/// Returns each file's canonical path, with the paths of the modules that it is part of.
///
/// This includes the files under `src` that no `mod` reaches, since a macro may declare them.
pub(crate) fn of(targets: &[Target]) -> BTreeMap<PathBuf, Vec<ModulePath>> {
    let mut files: BTreeMap<_, Vec<_>> = BTreeMap::new();
    let mut under_src = Vec::new();
    for (position, target) in targets.iter().enumerate() {
        let root = if target.is_custom_build() {
            Root::BuildScript
        } else {
            Root::Target(position)
        };
        for (file, in_crate) in ModuleTree::scan("", &[target.src_path.clone().into()]).files {
            files
                .entry(file)
                .or_default()
                .push(ModulePath { root, in_crate });
        }
        if let Some(src) = target.src_path.parent().filter(|dir| dir.ends_with("src")) {
            let found = files::of_rust(src.as_std_path(), &|_| true);
            let found = found.into_iter().flat_map(|file| file.canonicalize());
            under_src.extend(found.map(|file| (file, ModulePath::unknown(root))));
        }
    }
    under_src.retain(|(file, _)| !files.contains_key(file));
    for (file, module) in under_src {
        files.entry(file).or_default().push(module);
    }
    // The file with the fallback macros is generated, and contains no checks.
    files.retain(|file, _| file.file_stem().is_none_or(|stem| stem != STAND_INS));
    files
}

/// Returns the canonical paths of the root file of `target`, and of the files that its `mod`
/// declarations reach.
pub(crate) fn reached(target: &Target) -> impl Iterator<Item = PathBuf> + use<> {
    let tree = ModuleTree::scan("", &[target.src_path.clone().into()]);
    tree.files.into_iter().map(|(file, _)| file)
}

/// Returns `path` relative to `dir`, with forward slashes so that it works on every platform.
pub(crate) fn link(path: &Path, dir: &Path) -> String {
    let relative = pathdiff::diff_paths(path, dir);
    let path = relative.as_deref().unwrap_or(path);
    path.to_string_lossy().replace(MAIN_SEPARATOR, "/")
}
