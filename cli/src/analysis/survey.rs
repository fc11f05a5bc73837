//! Collects the facts about a whole package that `migrate` needs before it can rewrite a
//! check in any one file.

use std::collections::BTreeSet;

use proc_macro2::{Delimiter, Ident, TokenTree};
use tagassert_core::graph;
use tagassert_core::syntax::tokens::{self, any_deep, is_punct};

use super::guard;
use super::mapped_macros::{Macros, Rule};
use super::prelude_globs::PreludeGlobs;
use crate::source::mapping::{self, Mappings};
use crate::source::module_path::ModulePath;
use crate::source::place::Place;
use crate::source::read::Source;
use crate::source::walk::{self, Clause, Context};
use crate::source::{clause, forwarding};

#[derive(Default)]
pub(crate) struct Survey {
    shadows: Vec<Shadow>,
    /// The names of the modules that have `#[macro_use]` or `#![macro_use]`.
    macro_use_modules: BTreeSet<String>,
    /// The path of each module that is declared with `mod NAME;`, and the context there.
    declarations: Vec<(ModulePath, Context)>,
    /// The caller and the callee of each macro call in a macro's body or in const code. The caller
    /// is `None` for const code.
    calls: BTreeSet<(Option<String>, String)>,
    packed_fields: BTreeSet<String>,
    pub(crate) macros: Macros,
    pub(crate) prelude_globs: PreludeGlobs,
    /// Whether a path has to start with `::`, because there is no prelude or a module is called
    /// `core`.
    pub(crate) needs_root: bool,
    /// Whether the package has the macros of [`forwarding`] already.
    pub(crate) has_kept_names: bool,
}

/// A macro definition or an import that has the name of a standard debug assertion.
struct Shadow {
    name: String,
    place: Place,
    modules: Vec<ModulePath>,
    /// Whether `#[macro_export]` or a `pub use` may make it visible in any other module.
    is_exported: bool,
    is_import: bool,
}

impl Survey {
    pub(crate) fn of(sources: &[Source]) -> Self {
        let mut survey = Self {
            prelude_globs: PreludeGlobs::of(sources),
            ..Self::default()
        };
        for source in sources {
            let context = Context::of_file(&source.file.path);
            walk::clauses(&source.trees, &context, &mut |clause| {
                survey.record_macros(clause, source);
                survey.record_declaration(clause, source);
            });
            if tokens::mentions(tokens::split_inner_attributes(&source.trees).0, "macro_use") {
                let names = source
                    .modules
                    .iter()
                    .filter_map(|module| module.names().last());
                survey.macro_use_modules.extend(names.map(str::to_owned));
            }
            survey.has_kept_names |= forwarding::defined_in(&source.trees).next().is_some();
        }
        survey
    }

    /// Returns the place of a definition or an import that may shadow the macro `name` in `source`.
    pub(crate) fn shadow(&self, name: &str, source: &Source) -> Option<&Place> {
        let reaches = |home: &ModulePath, module: &ModulePath| {
            let is_crate_wide = module.is_unknown()
                || home.is_unknown()
                || home
                    .names()
                    .any(|name| self.macro_use_modules.contains(name));
            module.is_within(home) || (is_crate_wide && module.root == home.root)
        };
        let applies = |shadow: &&Shadow| {
            let is_seen_in = |module| shadow.modules.iter().any(|home| reaches(home, module));
            shadow.name == name && (shadow.is_exported || source.modules.iter().any(is_seen_in))
        };
        Some(&self.shadows.iter().find(applies)?.place)
    }

    /// Returns the place of an export or an import that would make each call of `name` ambiguous if
    /// we defined that macro too.
    pub(crate) fn conflict(&self, name: &str) -> Option<&Place> {
        let mut shadows = self.shadows.iter().filter(|shadow| shadow.name == name);
        Some(
            &shadows
                .find(|shadow| shadow.is_exported || shadow.is_import)?
                .place,
        )
    }

    /// Returns the context that applies to the whole of `source`.
    pub(crate) fn context(&self, source: &Source) -> Context {
        let mut context = Context::of_file(&source.file.path);
        for (path, outer) in &self.declarations {
            if outer.guard.is_some() && source.modules.iter().any(|own| own.is_within(path)) {
                context.guard.clone_from(&outer.guard);
                context.is_for_release |= outer.is_for_release;
            }
        }
        context.is_debug_only = source.modules.iter().all(|own| self.is_debug_only(own));
        context
    }

    /// Whether `module`, or a module that contains it, is debug-only wherever it is declared.
    fn is_debug_only(&self, module: &ModulePath) -> bool {
        let all = self.declarations.iter();
        let mut enclosing = all.clone().filter(|(path, _)| module.is_within(path));
        enclosing.any(|(path, _)| {
            let mut alternatives = all.clone().filter(|(other, _)| other == path);
            alternatives.all(|(_, context)| context.is_debug_only)
        })
    }

    /// Returns the tag that replaces a `cfg!` with this predicate. That is the tag of a mapped
    /// macro that tests the same predicate, or else `_` for a plain `debug_assertions`.
    pub(crate) fn tag_for<'a>(
        &self,
        predicate: &str,
        mappings: &'a Mappings<'_>,
    ) -> Option<&'a str> {
        let switches = |rule: &Rule| guard::predicate(&rule.body).as_deref() == Some(predicate);
        self.macros
            .0
            .iter()
            .find_map(|(name, rules)| mappings.get(name).filter(|_| rules.iter().any(switches)))
            .or((predicate == "debug_assertions").then_some("_"))
    }

    /// Whether const code calls the macro `name`, perhaps through other macros.
    pub(crate) fn is_called_in_const(&self, name: &str) -> bool {
        let reached = graph::reach([Some(name)], |&callee| {
            self.calls
                .iter()
                .filter(move |(_, called)| Some(called.as_str()) == callee)
                .map(|(caller, _)| caller.as_deref())
        });
        reached.contains(&None)
    }

    /// Whether `condition` may read a field of a packed struct. Splitting a comparison borrows its
    /// operands, and a packed field cannot be borrowed.
    pub(crate) fn reads_packed_field(&self, condition: &[TokenTree]) -> bool {
        any_deep(condition, &|tree| is_punct(tree, '.'))
            && any_deep(condition, &|tree| {
                // In `a.0.1`, the two fields are the single literal `0.1`.
                !matches!(tree, TokenTree::Group(_))
                    && tree
                        .to_string()
                        .split('.')
                        .any(|field| self.packed_fields.contains(field))
            })
    }

    fn record_macros(&mut self, Clause { trees, context, .. }: &Clause<'_>, source: &Source) {
        let mut shadow = |name: &Ident, is_exported: bool, is_import: bool| {
            if mapping::is_debug_assert(&name.to_string()) {
                self.shadows.push(Shadow {
                    name: name.to_string(),
                    place: context.place(name.span()),
                    modules: source.modules.clone(),
                    is_exported,
                    is_import,
                });
            }
        };
        if let [keyword, path @ ..] = clause::without_attributes(trees)
            && tokens::is_word(keyword, "use")
            && let words = tokens::identifiers(path)
        {
            for (at, word) in words.iter().enumerate() {
                let is_alias = words[..at].last().is_some_and(|last| last == "as");
                if is_alias || (words[0] != "core" && words[0] != "std") {
                    shadow(word, tokens::has_word(trees, "pub"), true);
                }
            }
        }
        for (at, tree) in trees.iter().enumerate() {
            let TokenTree::Group(group) = tree else {
                continue;
            };
            if let Some(name) = tokens::defined_macro(&trees[..at]) {
                // The definitions that `--keep-names` generates do not count as shadows. They are
                // the forwarding macros, and those that restore the standard macro in const code.
                if forwarding::defined(&trees[..at], tree).is_none() && !context.is_const {
                    shadow(name, context.is_exported, false);
                }
                self.macros
                    .0
                    .entry(name.to_string())
                    .or_default()
                    .extend(Rule::all_in(group));
            } else if let Some(name) = tokens::macro_name(&trees[..at]) {
                self.macros.0.entry(name.to_string()).or_default();
                if context.is_const || context.enclosing_macro.is_some() {
                    let caller = context
                        .enclosing_macro
                        .clone()
                        .filter(|_| !context.is_const);
                    self.calls.insert((caller, name.to_string()));
                }
            }
        }
    }

    fn record_declaration(&mut self, Clause { trees, context, .. }: &Clause<'_>, source: &Source) {
        self.needs_root |= clause::has_attribute(trees, "no_implicit_prelude");
        let item = clause::without_attributes(trees);
        if clause::has_attribute(trees, "packed") {
            self.record_packed(item);
        }
        if let [keyword, TokenTree::Ident(name), end] = item
            && tokens::is_word(keyword, "mod")
            && tokens::ends_item(end)
        {
            self.needs_root |= name == "core";
            if clause::has_attribute(trees, "macro_use") {
                self.macro_use_modules.insert(name.to_string());
            }
            // An inline module needs no entry, because the walk passes the context into it.
            if is_punct(end, ';') {
                let below = format!("{}::{}", context.inline_modules, tokens::unraw(name));
                let paths = source.modules.iter().map(|parent| parent.join(&below));
                self.declarations
                    .extend(paths.map(|path| (path, context.clone())));
            }
        }
    }

    fn record_packed(&mut self, item: &[TokenTree]) {
        for tree in item {
            let TokenTree::Group(fields) = tree else {
                continue;
            };
            let inner = tokens::trees(fields.stream());
            if fields.delimiter() == Delimiter::Brace {
                let names = inner.windows(2).filter(|pair| is_punct(&pair[1], ':'));
                self.packed_fields
                    .extend(names.map(|pair| pair[0].to_string()));
            } else {
                let count = inner.split(|tree| is_punct(tree, ',')).count();
                self.packed_fields
                    .extend((0..count).map(|index| index.to_string()));
            }
        }
    }
}
