//! A package's module tree, as far as its source shows it without expanding macros.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, Group, TokenTree};

use crate::name;
use crate::tokens::{self, is_punct, is_word, unraw};

/// The modules and files reached from some crate roots. Every `cfg` counts as true, and a file
/// that cannot be read is left for rustc to report.
#[derive(Debug, Default)]
pub struct ModuleTree {
    /// Each file's canonical path, with the path of the module that it belongs to.
    pub files: BTreeSet<(PathBuf, String)>,
    /// The path of each module.
    pub modules: BTreeSet<String>,
    /// Paths at or below which a macro might generate modules.
    pub generated: BTreeSet<String>,
}

impl ModuleTree {
    /// Follows `mod` and `include!` from each of `roots`. Module paths start with `package`.
    pub fn scan(package: &str, roots: impl IntoIterator<Item = PathBuf>) -> Self {
        let mut scanner = Scanner::default();
        for root in roots {
            scanner.file(&root, package, parent(&root));
        }
        scanner.finish()
    }

    /// Whether `path` is a module, or might be one once macros are expanded.
    pub fn may_have(&self, path: &str) -> bool {
        self.modules.contains(path) || name::prefixes(path).any(|it| self.generated.contains(it))
    }
}

/// The tokens of a source file.
pub fn lex(path: &Path) -> Option<Vec<TokenTree>> {
    let text = fs::read_to_string(path).ok()?;
    Some(tokens::trees(text.parse().ok()?))
}

#[derive(Default)]
struct Scanner {
    tree: ModuleTree,
    /// The files being read, outermost first, to stop at a cycle.
    open: Vec<PathBuf>,
    /// For each macro call among items: the module, and a word in the arguments.
    arguments: BTreeSet<(String, String)>,
    /// Modules that call a macro among their items.
    callers: BTreeSet<String>,
    /// The names after `mod` in `macro_rules!` bodies.
    templates: BTreeSet<String>,
}

/// Where some tokens stand.
#[derive(Clone, Copy)]
struct Place<'a> {
    file: &'a Path,
    module: &'a str,
    /// The directory that holds the files of child modules.
    children: &'a Path,
    /// The directory that `#[path]` is relative to.
    path_base: &'a Path,
    /// Whether items stand here, as opposed to statements or fields.
    among_items: bool,
}

impl Scanner {
    fn file(&mut self, file: &Path, module: &str, children: &Path) {
        let Ok(identity) = file.canonicalize() else {
            return;
        };
        if self.open.contains(&identity)
            || !self
                .tree
                .files
                .insert((identity.clone(), module.to_owned()))
        {
            return;
        }
        self.tree.modules.insert(module.to_owned());
        let place = Place {
            file,
            module,
            children,
            path_base: parent(file),
            among_items: true,
        };
        self.open.push(identity);
        self.walk(&lex(file).unwrap_or_default(), place);
        self.open.pop();
    }

    fn walk(&mut self, trees: &[TokenTree], place: Place<'_>) {
        let mut paths = Vec::new();
        for (at, tree) in trees.iter().enumerate() {
            let before = &trees[..at];
            let ends_item = tokens::ends_item(tree);
            match (before, tree) {
                ([.., keyword, TokenTree::Ident(name)], _)
                    if ends_item && is_word(keyword, "mod") =>
                {
                    let body = tokens::group(tree, Delimiter::Brace);
                    self.module(&unraw(name), body, &paths, place);
                }
                (_, TokenTree::Group(group)) if tokens::is_attribute(before, group) => {
                    path_attributes(&tokens::trees(group.stream()), &mut paths);
                }
                (_, TokenTree::Group(group)) => self.group(before, group, place),
                _ => {}
            }
            if ends_item {
                paths.clear();
            }
        }
    }

    fn module(&mut self, name: &str, body: Option<&Group>, paths: &[String], place: Place<'_>) {
        let module = format!("{}::{name}", place.module);
        let directory = place.children.join(name);
        self.tree.modules.insert(module.clone());
        if let Some(body) = body {
            let moved = paths.first().map(|path| place.path_base.join(path));
            let children = moved.as_deref().unwrap_or(&directory);
            let inner = Place {
                module: &module,
                children,
                path_base: children,
                among_items: true,
                ..place
            };
            return self.walk(&tokens::trees(body.stream()), inner);
        }
        for path in paths {
            let file = place.path_base.join(path);
            self.file(&file, &module, parent(&file));
        }
        // Also after a `path`, which may stand in a `cfg_attr`.
        self.file(&directory.with_extension("rs"), &module, &directory);
        self.file(&directory.join("mod.rs"), &module, &directory);
    }

    fn group(&mut self, before: &[TokenTree], group: &Group, place: Place<'_>) {
        let inner = tokens::trees(group.stream());
        if tokens::defined_macro(before).is_some() {
            return module_names(&inner, &mut self.templates);
        }
        match tokens::macro_name(before) {
            Some(name) if name == "include" => match inner.first().and_then(tokens::string) {
                Some(path) => {
                    let file = parent(place.file).join(path);
                    self.file(&file, place.module, parent(&file));
                }
                None if place.among_items => {
                    self.tree.generated.insert(place.module.to_owned());
                }
                None => {}
            },
            Some(_) if place.among_items && starts_item(&before[..before.len() - 2]) => {
                self.callers.insert(place.module.to_owned());
                for word in tokens::identifiers(&inner) {
                    self.arguments
                        .insert((place.module.to_owned(), unraw(&word)));
                }
                self.walk(&inner, place);
            }
            _ => self.walk(
                &inner,
                Place {
                    among_items: false,
                    ..place
                },
            ),
        }
    }

    fn finish(mut self) -> ModuleTree {
        let from_templates = self
            .callers
            .iter()
            .flat_map(|module| self.templates.iter().map(move |name| (module, name)));
        let guesses = (self.arguments.iter().map(|(module, word)| (module, word)))
            .chain(from_templates)
            .map(|(module, name)| format!("{module}::{name}"))
            .filter(|path| !self.tree.modules.contains(path));
        self.tree.generated.extend(guesses);
        self.tree
    }
}

fn parent(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// Whether a macro's name after `before` starts an item, as opposed to a value or a type.
fn starts_item(before: &[TokenTree]) -> bool {
    !before
        .iter()
        .rev()
        .take_while(|tree| !tokens::ends_item(tree))
        .any(|tree| is_punct(tree, '='))
}

/// Adds each `path = "..."` in an attribute to `paths`.
fn path_attributes(trees: &[TokenTree], paths: &mut Vec<String>) {
    match trees {
        [name, TokenTree::Group(list)] if is_word(name, "cfg_attr") => {
            for attribute in tokens::trees(list.stream()).split(|tree| is_punct(tree, ',')) {
                path_attributes(attribute, paths);
            }
        }
        [name, _, value] if is_word(name, "path") => paths.extend(tokens::string(value)),
        _ => {}
    }
}

/// Adds each name that follows `mod` in `trees` to `names`.
fn module_names(trees: &[TokenTree], names: &mut BTreeSet<String>) {
    for (at, tree) in trees.iter().enumerate() {
        match (&trees[..at], tree) {
            (_, TokenTree::Group(group)) => module_names(&tokens::trees(group.stream()), names),
            ([.., keyword], TokenTree::Ident(name)) if is_word(keyword, "mod") => {
                names.insert(unraw(name));
            }
            _ => {}
        }
    }
}
