//! What a package defines, and which of it a name may refer to.

use std::collections::BTreeMap;

use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::graph;
use tagassert_core::syntax::tokens::{self, is_punct, is_word};

use super::guard;
use super::mapped::Rule;
use super::mention::{Kind, Mention};
use crate::code::cause::{Cause, Place};
use crate::code::clause;
use crate::code::walk::Clause;
use crate::code::written::Written;

#[derive(Default)]
pub(super) struct Definitions {
    pub(super) all: Vec<Definition>,
    /// Positions in `all`.
    by_name: BTreeMap<String, Vec<usize>>,
}

/// A function, a macro, a constant or a static.
#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
pub(super) struct Definition {
    pub(super) name: String,
    pub(super) place: Place,
    /// The type or trait that it belongs to.
    owner: Option<String>,
    is_macro: bool,
    asserts: bool,
    /// Whether the definition is there to give a value, and so hands a cause on to the code that uses
    /// it.
    pub(super) is_query: bool,
    /// Whether it is declared under `debug_assertions`.
    pub(super) is_guarded: bool,
    pub(super) written: Written,
    /// The names that it uses in every build, outside its checks.
    pub(super) mentions: Vec<Mention>,
    /// Why it may give another result without `debug_assertions`.
    pub(super) cause: Option<Cause>,
}

impl Definition {
    /// `None` if `clause` defines nothing.
    pub(super) fn read(clause: &Clause<'_>) -> Option<Self> {
        let Clause { trees, context, .. } = clause;
        let (name, is_macro) = match (clause::function(trees), clause::without_attributes(trees)) {
            (_, [rules, _, name, _]) if is_word(rules, "macro_rules") => (name, true),
            (Some(at), _) => (&trees[at + 1], false),
            _ if !clause::is_const_item(trees) || clause::starts_with(trees, "enum") => {
                return None;
            }
            (_, [_, mutable, name, ..]) if is_word(mutable, "mut") => (name, false),
            (_, [_, name @ TokenTree::Ident(_), ..]) => (name, false),
            _ => return None,
        };
        let body = tokens::group(trees.last()?, Delimiter::Brace);
        Some(Self {
            name: name.to_string(),
            place: context.place(name.span()),
            owner: context.owner.clone().filter(|_| !context.takes_statements),
            is_macro,
            is_query: match (is_macro, body) {
                (true, Some(rules)) => Rule::all_in(rules).iter().any(|it| !it.body.is_empty()),
                _ => clause::function(trees).is_none_or(|at| is_query(&trees[at..])),
            },
            asserts: guard::asserts(trees),
            is_guarded: (clause.cfg).map_or(context.guard.is_some(), |it| it.is_attribute),
            written: body.map_or_else(Written::default, |it| {
                Written::by_block(&tokens::trees(it.stream()))
            }),
            mentions: Vec::new(),
            cause: None,
        })
    }
}

impl Definitions {
    /// Returns its position.
    pub(super) fn add(&mut self, definition: Definition) -> usize {
        let position = self.all.len();
        (self.by_name.entry(definition.name.clone()).or_default()).push(position);
        self.all.push(definition);
        position
    }

    /// The positions of the definitions that `mention` may refer to.
    pub(super) fn resolve(&self, Mention { name, kind, .. }: &Mention) -> Vec<usize> {
        let named = self.by_name.get(name).into_iter().flatten().copied();
        let those = |test: &dyn Fn(&Definition) -> bool| -> Vec<_> {
            named.clone().filter(|&at| test(&self.all[at])).collect()
        };
        match kind {
            Kind::Field | Kind::Variable => Vec::new(),
            Kind::Macro => those(&|it| it.is_macro),
            Kind::Item(None) => those(&|it| !it.is_macro && it.owner.is_none()),
            // A short name is likely a type parameter.
            Kind::Item(Some(owner)) if owner.len() > 2 => {
                those(&|it| it.owner.as_ref() == Some(owner))
            }
            Kind::Item(owner) | Kind::Method(owner) => {
                Some(those(&|it| it.owner.is_some() && it.owner == *owner))
                    .filter(|own| !own.is_empty())
                    .unwrap_or_else(|| those(&|it| it.owner.is_some()))
            }
        }
    }

    pub(super) fn named(&self, mention: &Mention) -> impl Iterator<Item = &Definition> + Clone {
        self.resolve(mention).into_iter().map(|at| &self.all[at])
    }

    /// Whether `mentions` lead, at any distance, to code that asserts and to none that changes a field.
    pub(super) fn only_check(&self, mentions: &[Mention]) -> bool {
        let resolve = |mentions: &[Mention]| -> Vec<_> {
            mentions.iter().flat_map(|it| self.resolve(it)).collect()
        };
        let seen = graph::reach(resolve(mentions), |&at| resolve(&self.all[at].mentions));
        let mut reached = seen.iter().map(|&at| &self.all[at]);
        reached.clone().any(|it| it.asserts) && reached.all(|it| it.written.fields.is_empty())
    }
}

/// Whether `function` has a result, and no `&mut` parameter but `self`. Debug-only code often fills
/// such a buffer with poison, which changes nothing for correct code.
fn is_query(function: &[TokenTree]) -> bool {
    let parameters = (function.iter()).find_map(|it| tokens::group(it, Delimiter::Parenthesis));
    let parameters = parameters.map_or_else(Vec::new, |it| tokens::trees(it.stream()));
    let is_buffer = |it: &[TokenTree]| {
        !tokens::has_word(it, "self")
            && tokens::has_word(it, "mut")
            && it.iter().any(|it| is_punct(it, '&'))
    };
    (function.windows(2)).any(|it| is_punct(&it[0], '-') && is_punct(&it[1], '>'))
        && !clause::split(&parameters).any(is_buffer)
}
