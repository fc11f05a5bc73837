//! What must be known of the whole package before a site can be rewritten.

use std::collections::BTreeSet;

use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::name;
use tagassert_core::syntax::tokens::{self, any_deep, is_punct};

use super::source::Source;
use crate::code::clause;
use crate::code::walk::{self, Clause, Context};
use crate::files::UNKNOWN;
use crate::mapping::DEBUG_ASSERTS;
use crate::shell;

#[derive(Default)]
pub(super) struct Survey {
    shadows: Vec<Shadow>,
    /// The names of the modules that are declared with `#[macro_use]`.
    macro_use_modules: BTreeSet<String>,
    /// The names of the modules that are declared under `debug_assertions`.
    debug_modules: BTreeSet<String>,
    /// Each macro call in const code or in a macro's body: the caller, if a macro, and the callee.
    calls: BTreeSet<(Option<String>, String)>,
    packed_fields: BTreeSet<String>,
    /// The names of those that the package defines or calls.
    pub(super) macros: BTreeSet<String>,
    pub(super) lacks_prelude: bool,
}

/// A macro of the package's own, or an import, with the name of one that we replace.
struct Shadow {
    name: String,
    file: String,
    modules: Vec<String>,
    /// Whether an export or a `use` may carry it to any other module.
    travels: bool,
}

impl Survey {
    pub(super) fn of(sources: &[Source]) -> Self {
        let mut survey = Self::default();
        for source in sources {
            walk::clauses(&source.trees, &Context::default(), &mut |clause| {
                survey.note_macros(clause, source);
                survey.note_declaration(clause);
            });
        }
        survey
    }

    /// The file that gives `name` another meaning in `source`, if any may.
    pub(super) fn shadow(&self, name: &str, source: &Source) -> Option<&str> {
        let reaches = |home: &str, module: &str| {
            let is_crate_wide = module.ends_with(UNKNOWN)
                || home
                    .split("::")
                    .any(|it| it == UNKNOWN || self.macro_use_modules.contains(it));
            let scope = home.split("::").next().filter(|_| is_crate_wide);
            name::is_within(module, scope.unwrap_or(home))
        };
        let applies = |shadow: &&Shadow| {
            let is_seen_in =
                |module: &String| shadow.modules.iter().any(|home| reaches(home, module));
            shadow.name == name && (shadow.travels || source.modules.iter().any(is_seen_in))
        };
        self.shadows
            .iter()
            .find(applies)
            .map(|shadow| shadow.file.as_str())
    }

    pub(super) fn is_debug_module(&self, source: &Source) -> bool {
        source
            .modules
            .iter()
            .flat_map(|it| it.split("::"))
            .any(|it| self.debug_modules.contains(it))
    }

    /// Whether const code calls the macro `name`, perhaps through other macros.
    pub(super) fn is_called_in_const(&self, name: &str) -> bool {
        let mut reached = BTreeSet::new();
        let mut pending = vec![name];
        while let Some(callee) = pending.pop() {
            for (caller, _) in self.calls.iter().filter(|call| call.1 == callee) {
                match caller {
                    None => return true,
                    Some(caller) if reached.insert(caller) => pending.push(caller),
                    Some(_) => {}
                }
            }
        }
        false
    }

    /// Splitting a comparison borrows its operands, which a packed field does not allow.
    pub(super) fn reads_packed_field(&self, condition: &[TokenTree]) -> bool {
        any_deep(condition, &|tree| is_punct(tree, '.'))
            && any_deep(condition, &|tree| {
                // `a.0.1` has the one literal `0.1`.
                !matches!(tree, TokenTree::Group(_))
                    && tree
                        .to_string()
                        .split('.')
                        .any(|it| self.packed_fields.contains(it))
            })
    }

    fn note_macros(&mut self, Clause { trees, context, .. }: &Clause<'_>, source: &Source) {
        let mut shadow = |name: String, travels: bool| {
            if DEBUG_ASSERTS.contains(&name.as_str()) {
                let (file, modules) = (shell::relative(&source.file.path), source.modules.clone());
                self.shadows.push(Shadow {
                    name,
                    file,
                    modules,
                    travels,
                });
            }
        };
        if clause::starts_with(trees, "use") {
            let is_public = tokens::has_word(trees, "pub");
            for word in clause::words(trees) {
                shadow(word, is_public);
            }
        }
        for (at, _) in trees
            .iter()
            .enumerate()
            .filter(|it| matches!(it.1, TokenTree::Group(_)))
        {
            if let Some(name) = tokens::defined_macro(&trees[..at]) {
                shadow(name.to_string(), context.is_exported);
                self.macros.insert(name.to_string());
            } else if let Some(name) = tokens::macro_name(&trees[..at]) {
                self.macros.insert(name.to_string());
                if context.is_const {
                    self.calls.insert((None, name.to_string()));
                } else if context.template.is_some() {
                    self.calls
                        .insert((context.template.clone(), name.to_string()));
                }
            }
        }
    }

    fn note_declaration(
        &mut self,
        Clause {
            trees, is_guarded, ..
        }: &Clause<'_>,
    ) {
        self.lacks_prelude |= clause::has_attribute(trees, "no_implicit_prelude");
        let item = clause::without_attributes(trees);
        if clause::has_attribute(trees, "packed") {
            self.note_packed(item);
        }
        if let [keyword, name, end] = item
            && tokens::is_word(keyword, "mod")
            && tokens::ends_item(end)
        {
            if clause::has_attribute(trees, "macro_use") {
                self.macro_use_modules.insert(name.to_string());
            }
            self.debug_modules
                .extend(is_guarded.then(|| name.to_string()));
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
