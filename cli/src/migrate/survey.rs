//! What must be known of the whole package before a site can be rewritten.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, Ident, TokenTree};
use tagassert_core::syntax::tokens::{self, any_deep, is_punct};
use tagassert_core::{graph, name};

use super::guard;
use super::mapped::{Macros, Rule};
use super::prelude_globs::PreludeGlobs;
use super::source::Source;
use crate::code::cause::Place;
use crate::code::clause;
use crate::code::walk::{self, Clause, Context};
use crate::files::UNKNOWN;
use crate::kept_names;
use crate::mapping::{self, Mappings};

#[derive(Default)]
pub(super) struct Survey {
    shadows: Vec<Shadow>,
    /// The names of the modules that have `#[macro_use]` or `#![macro_use]`.
    macro_use_modules: BTreeSet<String>,
    /// The modules that are declared under `debug_assertions`, by name, each with the context there.
    debug_modules: BTreeMap<String, Context>,
    /// Each macro call in const code or in a macro's body: the caller, if a macro, and the callee.
    calls: BTreeSet<(Option<String>, String)>,
    packed_fields: BTreeSet<String>,
    pub(super) macros: Macros,
    pub(super) prelude_globs: PreludeGlobs,
    /// Whether a path has to start with `::`, for want of a prelude or because a module is called `core`.
    pub(super) needs_root: bool,
    /// Whether the package has the macros of [`kept_names`] already.
    pub(super) has_kept_names: bool,
}

/// A macro of the package's own, or an import, with the name of one that we replace.
struct Shadow {
    name: String,
    place: Place,
    modules: Vec<String>,
    /// Whether an export or a `use` may carry it to any other module.
    travels: bool,
    is_import: bool,
}

impl Survey {
    pub(super) fn of(sources: &[Source]) -> Self {
        let mut survey = Self {
            prelude_globs: PreludeGlobs::of(sources),
            ..Self::default()
        };
        for source in sources {
            let context = Context::of_file(&source.file.path);
            walk::clauses(&source.trees, &context, &mut |clause| {
                survey.note_macros(clause, source);
                survey.note_declaration(clause);
            });
            if tokens::mentions(tokens::split_inner_attributes(&source.trees).0, "macro_use") {
                let names = source
                    .modules
                    .iter()
                    .filter_map(|module| module.rsplit_once("::"));
                (survey.macro_use_modules).extend(names.map(|(_, name)| name.to_owned()));
            }
            survey.has_kept_names |= kept_names::defined_in(&source.trees).next().is_some();
        }
        survey
    }

    /// What gives `name` another meaning in `source`, if anything may.
    pub(super) fn shadow(&self, name: &str, source: &Source) -> Option<&Place> {
        let reaches = |home: &str, module: &str| {
            let is_open = |it: &str| it == UNKNOWN || self.macro_use_modules.contains(it);
            let is_crate_wide = module.ends_with(UNKNOWN) || home.split("::").any(is_open);
            let scope = home.split("::").next().filter(|_| is_crate_wide);
            name::is_within(module, scope.unwrap_or(home))
        };
        let applies = |shadow: &&Shadow| {
            let is_seen_in =
                |module: &String| shadow.modules.iter().any(|home| reaches(home, module));
            shadow.name == name && (shadow.travels || source.modules.iter().any(is_seen_in))
        };
        Some(&self.shadows.iter().find(applies)?.place)
    }

    /// What would make each call of `name` ambiguous, if we defined it too.
    pub(super) fn rival(&self, name: &str) -> Option<&Place> {
        let mut shadows = self.shadows.iter().filter(|it| it.name == name);
        Some(&shadows.find(|it| it.travels || it.is_import)?.place)
    }

    /// What surrounds all of `source`.
    pub(super) fn context(&self, source: &Source) -> Context {
        let mut context = Context::of_file(&source.file.path);
        let mut names = source.modules.iter().flat_map(|it| it.split("::"));
        if let Some(outer) = names.find_map(|it| self.debug_modules.get(it)) {
            (context.guard, context.is_for_release) = (outer.guard.clone(), outer.is_for_release);
        }
        context
    }

    /// The tag that takes the place of a `cfg!` with this predicate: that of a mapped macro which
    /// switches by it, or `_`.
    pub(super) fn tag_for<'a>(
        &self,
        predicate: &str,
        mappings: &'a Mappings<'_>,
    ) -> Option<&'a str> {
        let switches = |rule: &Rule| guard::predicate(&rule.body).is_some_and(|it| it == predicate);
        (self.macros.0.iter())
            .find_map(|(name, rules)| mappings.get(name).filter(|_| rules.iter().any(switches)))
            .or((predicate == "debug_assertions").then_some("_"))
    }

    /// Whether const code calls the macro `name`, perhaps through other macros.
    pub(super) fn is_called_in_const(&self, name: &str) -> bool {
        let reached = graph::reach([Some(name)], |&callee| {
            let calls = self.calls.iter().filter(move |it| Some(&*it.1) == callee);
            calls.map(|it| it.0.as_deref())
        });
        reached.contains(&None)
    }

    /// Splitting a comparison borrows its operands, which a packed field does not allow.
    pub(super) fn reads_packed_field(&self, condition: &[TokenTree]) -> bool {
        any_deep(condition, &|tree| is_punct(tree, '.'))
            && any_deep(condition, &|tree| {
                // `a.0.1` has the one literal `0.1`.
                !matches!(tree, TokenTree::Group(_))
                    && (tree.to_string().split('.')).any(|it| self.packed_fields.contains(it))
            })
    }

    fn note_macros(&mut self, Clause { trees, context, .. }: &Clause<'_>, source: &Source) {
        let mut shadow = |name: &Ident, travels: bool, is_import: bool| {
            if mapping::is_debug_assert(&name.to_string()) {
                self.shadows.push(Shadow {
                    name: name.to_string(),
                    place: context.place(name.span()),
                    modules: source.modules.clone(),
                    travels,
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
                // Ours are none: those that keep the names, and those that give const code the standard one.
                if kept_names::defined(&trees[..at], tree).is_none() && !context.is_const {
                    shadow(name, context.is_exported, false);
                }
                (self.macros.0.entry(name.to_string()).or_default()).extend(Rule::all_in(group));
            } else if let Some(name) = tokens::macro_name(&trees[..at]) {
                self.macros.0.entry(name.to_string()).or_default();
                if context.is_const || context.template.is_some() {
                    let caller = context.template.clone().filter(|_| !context.is_const);
                    self.calls.insert((caller, name.to_string()));
                }
            }
        }
    }

    fn note_declaration(&mut self, Clause { trees, context, .. }: &Clause<'_>) {
        self.needs_root |= clause::has_attribute(trees, "no_implicit_prelude");
        let item = clause::without_attributes(trees);
        if clause::has_attribute(trees, "packed") {
            self.note_packed(item);
        }
        if let [keyword, name, end] = item
            && tokens::is_word(keyword, "mod")
            && tokens::ends_item(end)
        {
            self.needs_root |= tokens::is_word(name, "core");
            if clause::has_attribute(trees, "macro_use") {
                self.macro_use_modules.insert(name.to_string());
            }
            // An inline module is walked with its context.
            if context.guard.is_some() && is_punct(end, ';') {
                self.debug_modules.insert(name.to_string(), context.clone());
            }
        }
    }

    fn note_packed(&mut self, item: &[TokenTree]) {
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
