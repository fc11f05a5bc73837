//! A package's module tree, as far as its source shows it without expanding macros.

mod lexer;

use std::fs;
use std::path::{Path, PathBuf};

use self::lexer::Token::{self, Group, Literal, Punct, Word};
use crate::index::Index;
use crate::{name, spelling};

/// The modules and files reached from some crate roots. Every `cfg` counts as true, and a file
/// that cannot be read is left for rustc to report.
#[derive(Debug, Default)]
pub struct ModuleTree {
    /// Each file's canonical path, with the path of the module that it belongs to.
    pub files: Vec<(PathBuf, String)>,
    /// The path of each module.
    pub modules: Index,
    /// Paths at or below which a macro might generate modules.
    pub generated: Index,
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
            || (name::prefixes(path).iter()).any(|it| self.generated.contains(it))
    }
}

#[derive(Default)]
struct Scanner {
    tree: ModuleTree,
    /// Each of the tree's `files`, as text.
    visited: Index,
    /// The files being read, outermost first, to stop at a cycle.
    open: Vec<PathBuf>,
    /// For each macro call among items, `MODULE::WORD` for each word in the arguments.
    arguments: Index,
    /// Modules that call a macro among their items.
    callers: Index,
    /// The names after `mod` in `macro_rules!` bodies.
    templates: Index,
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
        let key = format!("{module} {}", identity.display());
        if self.open.contains(&identity) || !self.visited.insert(&key) {
            return;
        }
        self.tree.files.push((identity.clone(), module.to_owned()));
        self.tree.modules.insert(module);
        let place = Place {
            file,
            module,
            children,
            path_base: parent(file),
            among_items: true,
        };
        self.open.push(identity);
        let source = fs::read_to_string(file).unwrap_or_default();
        self.walk(&lexer::lex(&source), place);
        self.open.pop();
    }

    fn walk(&mut self, tokens: &[Token<'_>], place: Place<'_>) {
        let mut paths = Vec::new();
        for end in 1..=tokens.len() {
            match &tokens[..end] {
                [.., Word("mod"), Word(name), last] if ends_item(last) => {
                    self.module(spelling::unraw(name), last, &paths, place);
                }
                [.., Punct('#'), Group('[', attribute)] => path_attributes(attribute, &mut paths),
                [before @ .., Group(_, inner)] => self.group(before, inner, place),
                _ => {}
            }
            if ends_item(&tokens[end - 1]) {
                paths.clear();
            }
        }
    }

    /// `last` is the module's body, or its `;`.
    fn module(&mut self, name: &str, last: &Token<'_>, paths: &[String], place: Place<'_>) {
        let module = format!("{}::{name}", place.module);
        let directory = place.children.join(name);
        self.tree.modules.insert(&module);
        if let Group(_, body) = last {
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
            return self.walk(body, inner);
        }
        for path in paths {
            let file = place.path_base.join(path);
            self.file(&file, &module, parent(&file));
        }
        // Also after a `path`, which may stand in a `cfg_attr`.
        self.file(&directory.with_extension("rs"), &module, &directory);
        self.file(&directory.join("mod.rs"), &module, &directory);
    }

    fn group(&mut self, before: &[Token<'_>], inner: &[Token<'_>], place: Place<'_>) {
        match before {
            [.., Word("macro_rules"), Punct('!'), Word(_)] => self.template(inner),
            [.., Word("include"), Punct('!')] => {
                if let Some(path) = string(inner) {
                    let file = parent(place.file).join(&path);
                    self.file(&file, place.module, parent(&file));
                } else if place.among_items {
                    self.tree.generated.insert(place.module);
                }
            }
            [before @ .., Word(name), Punct('!')]
                if place.among_items && spelling::can_name_macro(name) && starts_item(before) =>
            {
                self.callers.insert(place.module);
                self.arguments(place.module, inner);
                self.walk(inner, place);
            }
            _ => self.walk(
                inner,
                Place {
                    among_items: false,
                    ..place
                },
            ),
        }
    }

    fn arguments(&mut self, module: &str, tokens: &[Token<'_>]) {
        for token in tokens {
            match token {
                Word(word) => {
                    let guess = format!("{module}::{}", spelling::unraw(word));
                    self.arguments.insert(&guess);
                }
                Group(_, inner) => self.arguments(module, inner),
                _ => {}
            }
        }
    }

    fn template(&mut self, mut tokens: &[Token<'_>]) {
        while let [first, rest @ ..] = tokens {
            match (first, rest) {
                (Group(_, inner), _) => self.template(inner),
                (Word("mod"), [Word(name), ..]) => _ = self.templates.insert(spelling::unraw(name)),
                _ => {}
            }
            tokens = rest;
        }
    }

    fn finish(mut self) -> ModuleTree {
        let mut guesses = self.arguments;
        for module in self.callers.names() {
            for name in self.templates.names() {
                guesses.insert(&format!("{module}::{name}"));
            }
        }
        for guess in guesses.names() {
            if !self.tree.modules.contains(guess) {
                self.tree.generated.insert(guess);
            }
        }
        self.tree
    }
}

fn parent(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

fn ends_item(token: &Token<'_>) -> bool {
    matches!(token, Punct(';') | Group('{', _))
}

/// Whether a macro's name after `before` starts an item, as opposed to a value or a type.
fn starts_item(mut before: &[Token<'_>]) -> bool {
    loop {
        match before {
            [.., Punct('=')] => return false,
            [rest @ .., last] if !ends_item(last) => before = rest,
            _ => return true,
        }
    }
}

/// The text of the string that `tokens` start with.
fn string(tokens: &[Token<'_>]) -> Option<String> {
    match tokens {
        [Literal(source), ..] => spelling::unquote(source),
        _ => None,
    }
}

/// Adds each `path = "..."` in an attribute, or in a list of them, to `paths`.
fn path_attributes(mut tokens: &[Token<'_>], paths: &mut Vec<String>) {
    let mut starts_attribute = true;
    while let [first, rest @ ..] = tokens {
        match tokens {
            _ if !starts_attribute => {}
            [Word("cfg_attr"), Group(_, list), ..] => path_attributes(list, paths),
            [Word("path"), Punct('='), value @ ..] => {
                if let Some(path) = string(value) {
                    paths.push(path);
                }
            }
            _ => {}
        }
        (starts_attribute, tokens) = (matches!(first, Punct(',')), rest);
    }
}
