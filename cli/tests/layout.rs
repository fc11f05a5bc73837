//! The command's folders import only those below them; see the map in `docs/internals.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use syn::visit::{self, Visit};
use syn::{ItemUse, UseTree};
use tagassert_core::{files, graph};

const LAYERS: [&str; 10] = [
    "main",
    "args",
    "commands",
    "instrument",
    "setup",
    "analysis",
    "source",
    "edit",
    "cargo",
    "output",
];

type Path = Vec<String>;

/// Collects the paths of this crate that a module names.
struct Imports {
    module: Path,
    paths: Vec<Path>,
}

impl Imports {
    fn add(&mut self, path: &[String]) {
        let start = match path[0].as_str() {
            "crate" => &[],
            "super" => &self.module[..self.module.len() - 1],
            _ => return,
        };
        self.paths.push([start, &path[1..]].concat());
    }

    fn add_tree(&mut self, prefix: &[String], tree: &UseTree) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        match tree {
            UseTree::Path(path) => self.add_tree(&with(&path.ident), &path.tree),
            UseTree::Name(name) => self.add(&with(&name.ident)),
            UseTree::Rename(rename) => self.add(&with(&rename.ident)),
            UseTree::Group(group) => group.items.iter().for_each(|it| self.add_tree(prefix, it)),
            UseTree::Glob(_) => self.add(prefix),
        }
    }
}

impl Visit<'_> for Imports {
    fn visit_item_use(&mut self, item: &ItemUse) {
        self.add_tree(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let names: Path = path.segments.iter().map(|s| s.ident.to_string()).collect();
        if names.len() > 1 {
            self.add(&names);
        }
        visit::visit_path(self, path);
    }

    // The only inline modules are unit tests.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}
}

/// For each module, the others that it imports, apart from its ancestors and descendants.
fn imports() -> BTreeMap<Path, BTreeSet<Path>> {
    let src = testkit::checkout().join("cli/src");
    let mut named = BTreeMap::new();
    for file in files::of_rust(&src, &|_| true) {
        let relative = file.strip_prefix(&src).unwrap().with_extension("");
        let mut imports = Imports {
            module: relative
                .iter()
                .map(|name| name.display().to_string())
                .collect(),
            paths: Vec::new(),
        };
        imports.visit_file(&syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap());
        named.insert(imports.module, imports.paths);
    }
    let module_of = |path: &Path| {
        let modules = named.keys().filter(|module| path.starts_with(module));
        modules.max_by_key(|module| module.len()).cloned()
    };
    let mut imports = BTreeMap::new();
    for (module, paths) in &named {
        let others = paths.iter().filter_map(module_of);
        let unrelated =
            others.filter(|other| !module.starts_with(other) && !other.starts_with(module));
        imports.insert(module.clone(), unrelated.collect());
    }
    imports
}

#[test]
fn imports_go_down_and_no_subcommand_imports_another() {
    let layer = |module: &Path| LAYERS.iter().position(|name| module[0] == *name).unwrap();
    for (module, others) in imports() {
        for other in others {
            let is_between_subcommands =
                module[0] == "commands" && other[0] == "commands" && module[1] != other[1];
            assert!(
                layer(&module) <= layer(&other) && !is_between_subcommands,
                "{module:?} imports {other:?}"
            );
        }
    }
}

#[test]
fn there_is_no_import_cycle() {
    let imports = imports();
    for (module, others) in &imports {
        let reached = graph::reach(others, |&other| &imports[other]);
        assert!(!reached.contains(&module), "{module:?} imports itself");
    }
}
