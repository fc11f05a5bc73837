//! Matches patterns against a package's tags and modules. [`crate::plan`] uses this to select the
//! module rules, and [`crate::typos`] to find rules that match nothing.

use std::cell::OnceCell;
use std::collections::HashMap;

use tagassert_core::module_tree::ModuleTree;
use tagassert_core::rules::rule::without_line;
use tagassert_core::table::Modules;
use tagassert_core::{Mode, name, suggest};

use crate::automaton;
use crate::manifest::Manifest;
use crate::pattern::Pattern;

/// A package's declared tags, indexed by the names that a rule can use for them.
pub(crate) struct TagNames {
    /// The two names of each tag, such as `heap` and `my_pkg::heap`.
    names: Vec<[String; 2]>,
    /// The tags that each literal pattern matches. With a rule for each tag, a search per rule
    /// would be quadratic.
    by_prefix: HashMap<String, Vec<usize>>,
}

impl TagNames {
    pub(crate) fn new(package: &str, tags: &[String]) -> Self {
        let both = |tag: &String| [tag.clone(), format!("{package}::{tag}")];
        let names: Vec<_> = tags.iter().map(both).collect();
        let mut by_prefix: HashMap<_, Vec<_>> = HashMap::new();
        for (at, pair) in names.iter().enumerate() {
            for prefix in pair.iter().flat_map(|spelling| name::prefixes(spelling)) {
                by_prefix.entry(prefix.to_owned()).or_default().push(at);
            }
        }
        Self { names, by_prefix }
    }

    pub(crate) fn has(&self, pattern: &Pattern) -> bool {
        !self.matching(pattern).is_empty()
    }

    /// Returns the indices of the tags that `pattern` matches. An index may appear more than once.
    pub(crate) fn matching(&self, pattern: &Pattern) -> Vec<usize> {
        if let Pattern::Literal(literal) = pattern {
            return self.by_prefix.get(literal).cloned().unwrap_or_default();
        }
        (0..self.names.len())
            .filter(|&at| self.names[at].iter().any(|name| pattern.matches(name)))
            .collect()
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
        Self {
            name: name.to_owned(),
            tags: TagNames::new(name, tags),
            manifest,
            source: OnceCell::new(),
        }
    }

    /// Creates a package that has no tags, no manifest and no source.
    pub(crate) fn without_files(name: &str) -> Self {
        Self {
            source: ModuleTree::default().into(),
            ..Self::new(name, &[], Manifest::empty())
        }
    }

    /// Whether `pattern` matches a tag, or a module that the source has or might generate.
    pub(crate) fn matches_tag_or_module(&self, pattern: &Pattern) -> bool {
        self.tags.has(pattern) || self.matches_a_module(pattern)
    }

    pub(crate) fn matches_a_module(&self, pattern: &Pattern) -> bool {
        pattern.matches(&self.name) || self.has_module(pattern)
    }

    /// Whether `pattern` must be applied to modules.
    ///
    /// Macros can hide modules from us, so what counts is whether it could match one. The
    /// exception is `my_pkg::heap` for a declared tag, with no sign of such a module in the
    /// source: enabling a tag that way leaves the `_` checks entirely compiled out.
    pub(crate) fn applies_to_modules(&self, pattern: &Pattern) -> bool {
        (pattern.matches(&self.name) || self.could_have_module(pattern))
            && !self.assumes_no_module(pattern)
    }

    /// Whether `pattern` is the exception in [`Self::applies_to_modules`]. This is the only case in
    /// which the source decides whether a check is enabled.
    pub(crate) fn assumes_no_module(&self, pattern: &Pattern) -> bool {
        matches!(pattern, Pattern::Literal(_))
            && self.tags.has(pattern)
            && self.could_have_module(pattern)
            && !self.matches_a_module(pattern)
    }

    /// Whether only the source can tell if `pattern` matches anything in this package.
    pub(crate) fn needs_source(&self, pattern: &Pattern) -> bool {
        !self.tags.has(pattern) && !pattern.matches(&self.name) && self.could_have_module(pattern)
    }

    /// Whether `pattern` matches modules, none of which has a check, and nothing else.
    pub(crate) fn matches_no_check(&self, pattern: &Pattern) -> bool {
        if !self.needs_source(pattern) {
            return false;
        }
        let source = self.source();
        let matches = |module: &String| pattern.matches(module);
        // A macro that generates a module leaves its checks with the module that calls it.
        let has_checked_parent = |module: &&String| {
            let parent = module.rsplit_once("::");
            parent.is_some_and(|(parent, _)| source.checks.contains_key(parent))
        };
        source.modules.iter().any(matches)
            && !source.checks.keys().any(matches)
            && !(source.generated.iter().filter(has_checked_parent)).any(matches)
    }

    /// Returns the names that a misspelt rule may have meant.
    pub(crate) fn names(&self) -> Vec<String> {
        self.tags
            .names
            .iter()
            .flatten()
            .chain([&self.name])
            .chain(&self.source().modules)
            .cloned()
            .collect()
    }

    /// Returns advice for a pattern that names a module of this package, but a line without a
    /// check.
    pub(crate) fn advise_on_line(&self, pattern: &Pattern) -> Option<String> {
        let (module, line) = pattern.line()?;
        let is_known =
            name::is_within(module, &self.name) && self.source().modules.contains(module);
        is_known.then(|| suggest::line(module, line, self.source().lines(module).into_keys()))
    }

    /// If `pattern` names a check that `modules` enable, but inside a block or a function that they
    /// disable, returns the pattern for that block or function.
    pub(crate) fn disabled_block(&self, pattern: &Pattern, modules: &Modules) -> Option<String> {
        let (module, line) = pattern.line()?;
        let is_on = |line| {
            modules
                .line_state(&module[self.name.len()..], line)
                .is_some()
        };
        let block = self.source().lines(module).remove(&line)??;
        (is_on(line) && !is_on(block)).then(|| format!("{module}:{block}"))
    }

    fn has_module(&self, pattern: &Pattern) -> bool {
        if !self.could_have_module(pattern) {
            return false;
        }
        let tree = self.source();
        if let Some((module, line)) = pattern.line() {
            let is_generated = name::prefixes(module).any(|path| tree.generated.contains(path));
            return is_generated || tree.lines(module).contains_key(&line);
        }
        match pattern {
            Pattern::Literal(path) => tree.may_have(path),
            _ => tree
                .modules
                .iter()
                .chain(&tree.generated)
                .any(|module| pattern.matches(module)),
        }
    }

    /// Whether `pattern` matches any path that a module of this package could have.
    fn could_have_module(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Literal(path) => name::is_within(without_line(path), &self.name),
            _ => {
                automaton::compile(&self.name, &[(pattern, Some(Mode::Panic))])
                    != Some(Modules::Uniform(None))
            }
        }
    }

    pub(crate) fn source(&self) -> &ModuleTree {
        self.source
            .get_or_init(|| ModuleTree::scan(&self.name, &self.manifest.crate_roots()))
    }
}
