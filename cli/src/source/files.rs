//! Finds a package's source files, and the modules that each file belongs to.

use std::collections::BTreeMap;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use cargo_metadata::Target;
use tagassert_core::files;
use tagassert_core::module_tree::ModuleTree;

/// The name of the generated module with the fallback macros, in a library where tagassert is
/// optional.
pub(crate) const STAND_INS: &str = "tagassert_stand_ins";

/// The root module of the build script.
pub(crate) const BUILD_SCRIPT: &str = "build";

/// A placeholder for the module of a file that no `mod` reaches.
pub(crate) const UNKNOWN: &str = "?";

/// Returns each file's canonical path, with the paths of the modules that it is part of. These
/// start with [`BUILD_SCRIPT`] or with a target's position in `targets`.
///
/// This includes the files under `src` that no `mod` reaches, since a macro may declare them.
pub(crate) fn of(targets: &[Target]) -> BTreeMap<PathBuf, Vec<String>> {
    let mut files: BTreeMap<_, Vec<_>> = BTreeMap::new();
    let mut under_src = Vec::new();
    for (position, target) in targets.iter().enumerate() {
        let root = if target.is_custom_build() {
            BUILD_SCRIPT.to_owned()
        } else {
            position.to_string()
        };
        for (file, module) in ModuleTree::scan(&root, &[target.src_path.clone().into()]).files {
            files.entry(file).or_default().push(module);
        }
        if let Some(src) = target.src_path.parent().filter(|dir| dir.ends_with("src")) {
            let found = files::of_rust(src.as_std_path(), &|_| true);
            let found = found.into_iter().flat_map(|file| file.canonicalize());
            under_src.extend(found.map(|file| (file, format!("{root}::{UNKNOWN}"))));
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

/// Returns the first segment of a module's path: [`BUILD_SCRIPT`], or a target's position.
pub(crate) fn root(module: &str) -> &str {
    module.split("::").next().unwrap_or(module)
}

/// Returns a module's path after its root, such as `::a::b`. It is empty for the root itself.
pub(crate) fn in_package(module: &str) -> &str {
    &module[module.find("::").unwrap_or(module.len())..]
}

/// Returns `path` relative to `dir`, with forward slashes so that it works on every platform.
pub(crate) fn link(path: &Path, dir: &Path) -> String {
    let relative = pathdiff::diff_paths(path, dir);
    let path = relative.as_deref().unwrap_or(path);
    path.to_string_lossy().replace(MAIN_SEPARATOR, "/")
}
