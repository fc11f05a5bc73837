//! Finds a package's modules and source files by reading tokens, without expanding macros. The
//! build script uses this to validate module rules, and the command to find the files to read.

mod checks;
mod lines;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenTree};

use self::checks::CheckIndex;
pub use self::checks::Checks;
pub use self::lines::Lines;
use crate::name;
use crate::syntax::tokens::{self, ends_item, is_punct, is_word};

/// The modules and files reached from some crate roots. Every `cfg` counts as true, and a file
/// that cannot be read is left for rustc to report.
#[derive(Debug, Default)]
pub struct ModuleTree {
    /// Each file's canonical path, with the path of the module that it belongs to.
    pub files: Vec<(PathBuf, String)>,
    /// Each file that would be in `files` if it existed, with the path of its module.
    pub missing: Vec<(PathBuf, String)>,
    /// The path of each module.
    pub modules: BTreeSet<String>,
    /// The canonical path of each file that has a `mod`, with the path of the module that it
    /// declares.
    pub declarations: Vec<(PathBuf, String)>,
    /// Paths at or below which a macro might generate modules.
    pub generated: BTreeSet<String>,
    /// The modules that have, or may have, a check that a rule for the module enables.
    pub checks: BTreeMap<String, Checks>,
    index: CheckIndex,
}

impl ModuleTree {
    /// Follows `mod` and `include!` from each of `roots`. Module paths start with `package`.
    pub fn scan(package: &str, roots: &[PathBuf]) -> Self {
        let mut scanner = Scanner::default();
        for root in roots {
            scanner.file(root, package, parent(root));
        }
        scanner.finish()
    }

    /// Whether `path` is a module, or might be one once macros are expanded.
    pub fn may_have(&self, path: &str) -> bool {
        self.modules.contains(path)
            || name::prefixes(path).any(|prefix| self.generated.contains(prefix))
    }
}

#[derive(Default)]
struct Scanner {
    tree: ModuleTree,
    /// The same entries as the tree's `files`, for fast lookup.
    visited: HashSet<(PathBuf, String)>,
    /// The files being read, outermost first, to stop at a cycle.
    open: Vec<PathBuf>,
    /// For each macro call among items, `MODULE::WORD` for each word in the arguments.
    arguments: HashSet<String>,
    /// Modules that call a macro among their items.
    callers: HashSet<String>,
    /// The names after `mod` in `macro_rules!` bodies.
    templates: HashSet<String>,
}

/// The location of some tokens in the module tree.
#[derive(Clone, Copy)]
struct Place<'a> {
    file: &'a Path,
    module: &'a str,
    /// The directory that holds the files of child modules.
    children: &'a Path,
    /// The directory that `#[path]` is relative to.
    path_base: &'a Path,
    /// Whether this position holds items, as opposed to statements or fields.
    among_items: bool,
}

impl Scanner {
    fn file(&mut self, file: &Path, module: &str, children: &Path) {
        let Ok(identity) = file.canonicalize() else {
            self.tree.missing.push((file.to_owned(), module.to_owned()));
            return;
        };
        let entry = (identity.clone(), module.to_owned());
        if self.open.contains(&identity) || !self.visited.insert(entry.clone()) {
            return;
        }
        self.tree.files.push(entry);
        self.tree.modules.insert(module.to_owned());
        let place = Place {
            file,
            module,
            children,
            path_base: parent(file),
            among_items: true,
        };
        self.open.push(identity);
        match tokens::of_file(file) {
            Some(trees) => self.walk(&trees, place),
            None => self.tree.index.add_unread(module),
        }
        self.open.pop();
    }

    fn walk(&mut self, trees: &[TokenTree], place: Place<'_>) {
        let mut paths = Vec::new();
        for (at, tree) in trees.iter().enumerate() {
            match (&trees[..at], tree) {
                ([.., keyword, TokenTree::Ident(name)], _)
                    if ends_item(tree) && is_word(keyword, "mod") =>
                {
                    self.module(&tokens::unraw(name), tree, &paths, place);
                }
                (before, TokenTree::Group(group)) => {
                    self.tree.index.add_group(place.module, before, tree);
                    let inner = tokens::trees(group.stream());
                    if tokens::is_attribute(before, group) {
                        paths.extend(path_attributes(&inner));
                    } else {
                        self.group(before, &inner, place);
                    }
                }
                _ => {}
            }
            if ends_item(tree) {
                paths.clear();
            }
        }
    }

    /// Scans the module `name`. `last` is the module's body, or its `;`.
    fn module(&mut self, name: &str, last: &TokenTree, paths: &[String], place: Place<'_>) {
        let module = format!("{}::{name}", place.module);
        let directory = place.children.join(name);
        self.tree.modules.insert(module.clone());
        if let Some(file) = self.open.last() {
            self.tree.declarations.push((file.clone(), module.clone()));
        }
        if let Some(body) = tokens::group(last, Delimiter::Brace) {
            let children = match paths {
                [path, ..] => &place.path_base.join(path),
                [] => &directory,
            };
            let inner = Place {
                module: &module,
                children,
                path_base: children,
                among_items: true,
                ..place
            };
            return self.walk(&tokens::trees(body.stream()), inner);
        }
        let files_before = self.tree.files.len();
        for path in paths {
            let file = place.path_base.join(path);
            self.file(&file, &module, parent(&file));
        }
        // The usual files are tried after a `path` too, since that attribute may be inside a
        // `cfg_attr`.
        self.file(&directory.with_extension("rs"), &module, &directory);
        self.file(&directory.join("mod.rs"), &module, &directory);
        // The build script may be about to write the file.
        if self.tree.files.len() == files_before {
            self.tree.index.add_unread(&module);
        }
    }

    fn group(&mut self, before: &[TokenTree], inner: &[TokenTree], mut place: Place<'_>) {
        if tokens::defined_macro(before).is_some() {
            return self.template(inner);
        }
        match tokens::macro_name(before) {
            Some(name) if name == "include" => {
                if let Some(path) = inner.first().and_then(tokens::string) {
                    let file = parent(place.file).join(path);
                    self.file(&file, place.module, parent(&file));
                } else if place.among_items {
                    self.tree.generated.insert(place.module.to_owned());
                }
            }
            Some(_) if place.among_items && starts_item(before) => {
                let guess = |word| format!("{}::{}", place.module, tokens::unraw(word));
                self.arguments
                    .extend(tokens::identifiers(inner).iter().map(guess));
                self.callers.insert(place.module.to_owned());
                self.walk(inner, place);
            }
            _ => {
                place.among_items = false;
                self.walk(inner, place);
            }
        }
    }

    fn template(&mut self, trees: &[TokenTree]) {
        for (at, tree) in trees.iter().enumerate() {
            match (&trees[..at], tree) {
                (_, TokenTree::Group(group)) => self.template(&tokens::trees(group.stream())),
                ([.., keyword], TokenTree::Ident(name)) if is_word(keyword, "mod") => {
                    self.templates.insert(tokens::unraw(name));
                }
                _ => {}
            }
        }
    }

    fn finish(mut self) -> ModuleTree {
        let mut guesses = self.arguments;
        for module in &self.callers {
            for name in &self.templates {
                guesses.insert(format!("{module}::{name}"));
            }
        }
        guesses.retain(|guess| !self.tree.modules.contains(guess));
        self.tree.generated.extend(guesses);
        self.tree.checks = self.tree.index.finish();
        self.tree
    }
}

fn parent(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// Whether a macro call after `before` starts an item, as opposed to a value or a type.
fn starts_item(before: &[TokenTree]) -> bool {
    let mut current_item = before.iter().rev().take_while(|tree| !ends_item(tree));
    !current_item.any(|tree| is_punct(tree, '='))
}

/// Returns each `path = "..."` in an attribute, or in a list of them.
fn path_attributes(list: &[TokenTree]) -> Vec<String> {
    let paths = |attribute: &[TokenTree]| match attribute {
        [name, TokenTree::Group(list)] if is_word(name, "cfg_attr") => {
            path_attributes(&tokens::trees(list.stream()))
        }
        [name, _, value] if is_word(name, "path") => Vec::from_iter(tokens::string(value)),
        _ => Vec::new(),
    };
    list.split(|tree| is_punct(tree, ','))
        .flat_map(paths)
        .collect()
}
