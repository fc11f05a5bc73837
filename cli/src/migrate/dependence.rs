//! What in a package depends on `debug_assertions`, directly or through calls.
//!
//! A check that names any of it may fail on correct code once it runs in a release build. Names
//! are matched without types, so in doubt a thing depends.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::syntax::tokens::{self, is_any_word, is_punct, is_word};

use super::definitions::{Definition, Definitions, defined};
use super::guard::{self, EarlyReturn, Guard};
use super::mention::{self, Kind, Mention};
use super::source::Source;
use super::survey::Survey;
use crate::code::clause;
use crate::code::debug_state::Written;
use crate::code::walk::{self, Clause, Context};
use crate::mapping::Mappings;

#[derive(Default)]
pub(super) struct Dependence {
    definitions: Definitions,
    /// The types, modules and imports that are declared under `debug_assertions`, and the statics
    /// that are changed under it.
    items: BTreeSet<String>,
    /// The fields that are declared or changed under it.
    fields: BTreeSet<String>,
    /// The tag of each `cfg!` predicate by which a mapped macro switches.
    switches: BTreeMap<String, String>,
    /// What debug-only code calls for its effects.
    debug_calls: Vec<Mention>,
}

impl Dependence {
    pub(super) fn of(sources: &[Source], survey: &Survey, mappings: &Mappings<'_>) -> Self {
        let mut this = Self::default();
        this.items.insert("debug_assertions".to_owned());
        for source in sources {
            let context = Context::of_file(survey.is_debug_module(source));
            walk::clauses(&source.trees, &context, &mut |clause| {
                this.note(clause, mappings);
            });
        }
        this.settle();
        this
    }

    /// The first name in `trees` that depends on `debug_assertions`.
    pub(super) fn culprit(&self, trees: &[TokenTree], context: &Context) -> Option<String> {
        let is_debug_variable = |it: &Mention| {
            matches!(it.kind, Kind::Variable | Kind::Item(None))
                && context.debug_variables.contains(&it.name)
        };
        let mut mentions = mention::deep(trees, context).into_iter();
        mentions
            .find(|it| is_debug_variable(it) || self.depends(it))
            .map(|it| it.name)
    }

    /// The tag that takes the place of a `cfg!` with this predicate.
    pub(super) fn tag_for(&self, predicate: &str) -> Option<&str> {
        (self.switches.get(predicate).map(String::as_str))
            .or((predicate == "debug_assertions").then_some("_"))
    }

    /// Whether a pattern in `trees` names a field that depends.
    pub(super) fn destructures(&self, trees: &[TokenTree]) -> bool {
        let pattern = trees
            .split(|tree| is_punct(tree, '='))
            .next()
            .unwrap_or_default();
        (pattern
            .iter()
            .filter_map(|tree| tokens::group(tree, Delimiter::Brace)))
        .flat_map(|fields| clause::words(&tokens::trees(fields.stream())))
        .any(|name| self.fields.contains(&name))
    }

    /// Whether `trees` assert something, or call functions that do and that change no field.
    pub(super) fn only_checks(&self, trees: &[TokenTree], context: &Context) -> bool {
        if guard::asserts(trees) {
            return true;
        }
        let called = self.definitions.reached(&mention::deep(trees, context));
        let changes = |it: &&Definition| !it.written.fields.is_empty();
        called.iter().any(|it| it.asserts) && !called.iter().any(changes)
    }

    fn note(&mut self, clause: &mut Clause<'_>, mappings: &Mappings<'_>) {
        let trees = clause.trees;
        if let Some((name, is_macro)) = defined(trees) {
            let body = trees
                .last()
                .and_then(|it| tokens::group(it, Delimiter::Brace));
            let is_replaced = is_macro && mappings.get(&name).is_some();
            clause.context.definition = (!is_replaced).then_some(self.definitions.all.len());
            if is_replaced {
                self.switches
                    .extend(guard::predicate(trees).zip(mappings.get(&name).map(str::to_owned)));
            } else {
                self.definitions.add(
                    name,
                    Definition {
                        owner: clause
                            .context
                            .owner
                            .clone()
                            .filter(|_| !clause.context.takes_statements),
                        is_macro,
                        written: Written::by(
                            &body.map_or_else(Vec::new, |it| tokens::trees(it.stream())),
                        ),
                        asserts: guard::asserts(trees),
                        is_in_debug_code: clause.is_under_guard,
                        ..Definition::default()
                    },
                );
            }
        }

        if let Some(EarlyReturn { checks, .. }) = EarlyReturn::of(trees) {
            // Whoever calls it gets the same, whether or not the checks run.
            clause.context.is_in_check = true;
            self.debug_calls
                .append(&mut mention::deep(&checks, &clause.context));
        } else if let Some(guard) = Guard::of(clause) {
            clause.context.is_in_check = true;
            if !guard::asserts(guard.body) {
                self.debug_calls
                    .append(&mut mention::deep(guard.body, &clause.context));
            }
        } else if clause.is_guarded {
            self.note_guarded(clause);
        }
        if let Some(at) = clause.context.definition
            && !clause.context.is_in_check
            && !clause.is_guarded
        {
            self.definitions.all[at]
                .mentions
                .append(&mut mention::shallow(trees, &clause.context));
            // A mapped macro is a check like `debug_assert!`.
            clause.context.is_in_check = matches!(trees, [name, bang, ..] if is_punct(bang, '!') && mappings.get(&name.to_string()).is_some());
        }
    }

    fn note_guarded(&mut self, Clause { trees, context, .. }: &mut Clause<'_>) {
        const TYPES: [&str; 6] = ["mod", "struct", "enum", "union", "type", "trait"];
        match clause::without_attributes(trees) {
            [keyword, name, ..] if is_any_word(keyword, &TYPES) => {
                _ = self.items.insert(name.to_string());
            }
            [keyword, .., last, _] if is_word(keyword, "use") => {
                self.items.extend(clause::words(std::slice::from_ref(last)));
            }
            [field @ TokenTree::Ident(_), rest @ ..] if is_field_rest(rest) => {
                self.fields.insert(field.to_string());
                // Only the field's readers see how it is made.
                context.is_in_check = true;
            }
            code => {
                if let Some(at) = context.definition.filter(|_| !context.is_in_check) {
                    self.definitions.all[at].depends = true;
                }
                if context.takes_statements {
                    let Written { variables, fields } = Written::by(code);
                    self.fields.extend(fields);
                    self.items
                        .extend(variables.into_iter().filter(|it| is_static(it)));
                    self.debug_calls.append(&mut mention::deep(code, context));
                }
            }
        }
    }

    fn settle(&mut self) {
        let mut calls = std::mem::take(&mut self.debug_calls);
        // A function that only debug-only code calls keeps debug state.
        let is_called_always = |name: &String| {
            let callers = self.definitions.all.iter().filter(|it| !it.depends);
            callers
                .flat_map(|it| &it.mentions)
                .any(|it| it.name == *name)
        };
        calls.retain(|call| !is_called_always(&call.name));
        let (mut fields, mut statics) = (Vec::new(), Vec::new());
        for at in calls.iter().flat_map(|call| self.definitions.resolve(call)) {
            let written = &self.definitions.all[at].written;
            fields.extend_from_slice(&written.fields);
            statics.extend(written.variables.iter().filter(|it| is_static(it)).cloned());
        }
        self.fields.extend(fields);
        self.items.extend(statics);

        // Debug-only code has common names too, such as `len`. One counts if nothing else has it,
        // or if the same type has it twice, as for `cfg` and `cfg(not)`.
        for positions in self.definitions.by_name.values() {
            let owners: Vec<_> = (positions.iter().map(|&at| &self.definitions.all[at]))
                .filter(|it| it.is_in_debug_code)
                .map(|it| it.owner.clone())
                .collect();
            for &at in positions {
                let definition = &mut self.definitions.all[at];
                let is_twice = owners.iter().filter(|&it| *it == definition.owner).count() > 1;
                definition.depends |=
                    definition.is_in_debug_code && (is_twice || owners.len() == positions.len());
            }
        }

        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for at in 0..self.definitions.all.len() {
                let definition = &self.definitions.all[at];
                if !definition.depends
                    && !definition.is_in_debug_code
                    && definition.mentions.iter().any(|it| self.depends(it))
                {
                    self.definitions.all[at].depends = true;
                    has_grown = true;
                }
            }
        }
    }

    fn depends(&self, mention: &Mention) -> bool {
        match mention.kind {
            Kind::Field => self.fields.contains(&mention.name),
            Kind::Item(None) | Kind::Macro if self.items.contains(&mention.name) => true,
            _ => self
                .definitions
                .resolve(mention)
                .into_iter()
                .any(|at| self.definitions.all[at].depends),
        }
    }
}

/// Whether `rest` follows the name of a field in a declaration, a literal or a pattern.
fn is_field_rest(rest: &[TokenTree]) -> bool {
    match rest {
        [] => true,
        [comma] => is_punct(comma, ','),
        [colon, next, ..] => is_punct(colon, ':') && !is_punct(next, ':'),
    }
}

fn is_static(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}
