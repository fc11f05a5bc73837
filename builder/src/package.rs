//! The names that a package answers to.

use std::cell::OnceCell;
use std::path::PathBuf;

use tagassert_core::index::Index;
use tagassert_core::mode::Mode;
use tagassert_core::module_tree::ModuleTree;
use tagassert_core::name;
use tagassert_core::table::Modules;

use crate::automaton;
use crate::manifest::Manifest;
use crate::pattern::Pattern;

/// A package's declared tags, by the names that they answer to.
#[derive(Default)]
pub(crate) struct TagNames {
    /// For each tag: `heap` and `my_pkg::heap`.
    names: Vec<[String; 2]>,
    /// The literal patterns that match a tag. With a rule for each tag, a search per rule would be
    /// quadratic.
    prefixes: Index,
    /// The tags that each of them matches.
    by_prefix: Vec<Vec<usize>>,
}

impl TagNames {
    pub(crate) fn new(package: &str, tags: &[String]) -> Self {
        let mut this = Self::default();
        for tag in tags {
            let (short, full) = (tag.clone(), format!("{package}::{tag}"));
            this.add_prefixes(&short);
            this.add_prefixes(&full);
            this.names.push([short, full]);
        }
        this
    }

    /// For a name of the next tag.
    fn add_prefixes(&mut self, name: &str) {
        for prefix in &name::prefixes(name) {
            let number = self.prefixes.number(prefix);
            if number == self.by_prefix.len() {
                self.by_prefix.push(Vec::new());
            }
            self.by_prefix[number].push(self.names.len());
        }
    }

    /// The positions of the tags that `pattern` matches, with repeats.
    pub(crate) fn matching(&self, pattern: &Pattern) -> Vec<usize> {
        let mut matched = Vec::new();
        if let Pattern::Literal(literal) = pattern {
            return self
                .prefixes
                .get(literal)
                .map_or(matched, |it| self.by_prefix[it].clone());
        }
        for (at, [short, full]) in self.names.iter().enumerate() {
            if pattern.matches(short) || pattern.matches(full) {
                matched.push(at);
            }
        }
        matched
    }
}

/// A package's tags and modules. Its source is read only if an answer depends on it.
pub(crate) struct Package {
    pub(crate) name: String,
    pub(crate) tags: TagNames,
    pub(crate) manifest: Manifest,
    source: OnceCell<ModuleTree>,
}

impl Package {
    pub(crate) fn new(name: &str, tags: &[String], manifest: Manifest) -> Self {
        let tags = TagNames::new(name, tags);
        Self {
            name: name.to_owned(),
            tags,
            manifest,
            source: OnceCell::new(),
        }
    }

    /// Whether `pattern` matches a tag, or a module that the source has or might generate.
    pub(crate) fn answers_to(&self, pattern: &Pattern) -> bool {
        self.has_tag(pattern) || self.matches_a_module(pattern)
    }

    pub(crate) fn matches_a_module(&self, pattern: &Pattern) -> bool {
        pattern.matches(&self.name) || self.has_module(pattern)
    }

    /// Whether `pattern` must be applied to modules.
    ///
    /// Macros can hide modules from us, so what counts is whether it could match one. The
    /// exception is `my_pkg::heap` for a declared tag, with no sign of such a module in the
    /// source: choosing a tag that way leaves the `_` sites wholly removed.
    pub(crate) fn bears_on_modules(&self, pattern: &Pattern) -> bool {
        let names_a_tag = matches!(pattern, Pattern::Literal(_)) && self.has_tag(pattern);
        pattern.matches(&self.name)
            || if names_a_tag {
                self.has_module(pattern)
            } else {
                self.could_have_module(pattern)
            }
    }

    /// The names that a misspelt rule may have meant.
    pub(crate) fn names(&self) -> Vec<String> {
        let mut names = self.tags.names.as_flattened().to_vec();
        names.push(self.name.clone());
        names.extend_from_slice(self.source().modules.names());
        names
    }

    /// The files and directories that the answers so far depend on.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        let mut inputs = vec![self.manifest.path()];
        if let Some(source) = self.source.get() {
            inputs.append(&mut self.manifest.target_directories());
            for (file, _) in &source.files {
                inputs.push(file.clone());
            }
        }
        inputs
    }

    fn has_tag(&self, pattern: &Pattern) -> bool {
        !self.tags.matching(pattern).is_empty()
    }

    fn has_module(&self, pattern: &Pattern) -> bool {
        self.could_have_module(pattern)
            && if let Pattern::Literal(path) = pattern {
                self.source().may_have(path)
            } else {
                let has_match = |paths: &Index| paths.names().iter().any(|it| pattern.matches(it));
                has_match(&self.source().modules) || has_match(&self.source().generated)
            }
    }

    /// Whether `pattern` matches any path that a module of this package could have.
    fn could_have_module(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Literal(path) => name::is_within(path, &self.name),
            _ => {
                automaton::compile(&self.name, &[(pattern, Some(Mode::Panic))])
                    != Some(Modules::Uniform(None))
            }
        }
    }

    fn source(&self) -> &ModuleTree {
        self.source
            .get_or_init(|| ModuleTree::scan(&self.name, &self.manifest.crate_roots()))
    }
}
