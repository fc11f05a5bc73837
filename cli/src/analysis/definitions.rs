//! An index of the functions, macros, constants and statics that a package defines.
//! [`super::debug_state`] uses it to find the definitions that a name may refer to.

use std::collections::BTreeMap;

use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::graph;
use tagassert_core::syntax::tokens::{self, is_punct, is_word};

use super::guard;
use super::mapped_macros::Rule;
use super::mention::{Kind, Mention};
use super::receivers::Receivers;
use crate::source::cause::Cause;
use crate::source::clause;
use crate::source::place::Place;
use crate::source::walk::Clause;
use crate::source::writes::{self, Writes};

#[derive(Default)]
pub(crate) struct Definitions {
    pub(crate) all: Vec<Definition>,
    /// The indices in `all` of the definitions with each name.
    by_name: BTreeMap<String, Vec<usize>>,
    pub(crate) receivers: Receivers,
}

/// A function, a macro, a constant or a static.
#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
pub(crate) struct Definition {
    pub(crate) name: String,
    pub(crate) place: Place,
    /// The type or trait that the definition belongs to.
    owner: Option<String>,
    is_macro: bool,
    asserts: bool,
    /// Whether the definition prints, and shows no sign of modifying anything.
    only_prints: bool,
    /// Whether the purpose of the definition is to produce a value. If so, its `cause` also applies
    /// to the code that uses it.
    pub(crate) is_query: bool,
    /// Whether the definition is under `debug_assertions`.
    pub(crate) is_guarded: bool,
    pub(crate) writes: Writes,
    /// The names that the definition uses in every build, outside its checks.
    pub(crate) mentions: Vec<Mention>,
    /// Why the definition may give a different result without `debug_assertions`.
    pub(crate) cause: Option<Cause>,
}

impl Definition {
    /// Returns `None` if `clause` is not a definition.
    pub(crate) fn read(clause: &Clause<'_>) -> Option<Self> {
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
                (true, Some(rules)) => Rule::all_in(rules).iter().any(|rule| !rule.body.is_empty()),
                _ => clause::function(trees).is_none_or(|at| is_query(&trees[at..])),
            },
            asserts: guard::asserts(trees),
            only_prints: only_prints(trees),
            is_guarded: clause
                .cfg
                .map_or(context.guard.is_some(), |cfg| cfg.is_attribute),
            writes: body.map_or_else(Writes::default, |body| {
                Writes::by_block(&tokens::trees(body.stream()))
            }),
            mentions: Vec::new(),
            cause: None,
        })
    }
}

impl Definitions {
    /// Adds `definition`, and returns its index.
    pub(crate) fn add(&mut self, definition: Definition) -> usize {
        let position = self.all.len();
        self.by_name
            .entry(definition.name.clone())
            .or_default()
            .push(position);
        self.all.push(definition);
        position
    }

    /// Returns the indices of the definitions that have the name and the kind of `mention`.
    fn namesakes(&self, mention: &Mention) -> Vec<usize> {
        let named = self
            .by_name
            .get(&mention.name)
            .into_iter()
            .flatten()
            .copied();
        let matching = |test: &dyn Fn(&Definition) -> bool| -> Vec<_> {
            named.clone().filter(|&at| test(&self.all[at])).collect()
        };
        match &mention.kind {
            Kind::Field | Kind::Variable => Vec::new(),
            Kind::Macro => matching(&|item| item.is_macro),
            Kind::Item(None) => matching(&|item| !item.is_macro && item.owner.is_none()),
            // A shorter name is probably a type parameter, which the next arm handles.
            Kind::Item(Some(owner)) if owner.len() > 2 => {
                matching(&|item| item.owner.as_ref() == Some(owner))
            }
            Kind::Item(owner) | Kind::Method(owner) => {
                let of_owner = matching(&|item| item.owner.is_some() && item.owner == *owner);
                if of_owner.is_empty() {
                    matching(&|item| item.owner.is_some())
                } else {
                    of_owner
                }
            }
        }
    }

    /// Returns the indices of the definitions that `mention` may refer to. A name such as `len` is
    /// no evidence for a method, unless the receiver may have the method's type.
    fn resolve(&self, mention: &Mention) -> Vec<usize> {
        let mut found = self.namesakes(mention);
        if let Kind::Method(own) = &mention.kind
            && !found.is_empty()
            && mention.is_standard()
        {
            let types = match own {
                Some(own) => vec![own],
                None => self.receivers.possible_types(mention),
            };
            found.retain(|&at| {
                self.all[at]
                    .owner
                    .iter()
                    .any(|owner| types.contains(&owner))
            });
        }
        found
    }

    /// Returns a cause only if `mention` has one whichever definition it refers to.
    pub(crate) fn common_cause(&self, mention: &Mention) -> Option<Cause> {
        let namesakes = self.namesakes(mention).into_iter().map(|at| &self.all[at]);
        // Of two counterparts under `cfg(...)` and `cfg(not(...))`, only the negated one has the
        // cause.
        let all_depend = namesakes
            .filter(|definition| !definition.is_guarded || definition.cause.is_some())
            .all(|definition| definition.is_query && definition.cause.is_some());
        all_depend.then(|| self.possible_cause(mention))?
    }

    /// Returns the cause of any definition that `mention` may refer to.
    pub(crate) fn possible_cause(&self, mention: &Mention) -> Option<Cause> {
        self.named(mention)
            .find_map(|definition| definition.cause.clone())
    }

    pub(crate) fn named(&self, mention: &Mention) -> impl Iterator<Item = &Definition> + Clone {
        self.resolve(mention).into_iter().map(|at| &self.all[at])
    }

    /// Whether `mentions` lead, directly or through other calls, to code that asserts, and to no
    /// code that modifies a field.
    pub(crate) fn only_check(&self, mentions: &[Mention]) -> bool {
        let resolve = |mentions: &[Mention]| -> Vec<_> {
            mentions
                .iter()
                .flat_map(|mention| self.resolve(mention))
                .collect()
        };
        let seen = graph::reach(resolve(mentions), |&at| resolve(&self.all[at].mentions));
        let mut reached = seen.iter().map(|&at| &self.all[at]);
        reached.clone().any(|definition| definition.asserts)
            && reached.all(|definition| definition.writes.fields.is_empty())
    }

    /// Whether calling `method` has no effect other than to assert or to print.
    pub(crate) fn only_inspects(&self, method: &Mention) -> bool {
        let mut named = self.named(method).peekable();
        (named.peek().is_some() && named.all(|definition| definition.only_prints))
            || self.only_check(std::slice::from_ref(method))
    }
}

fn only_prints(function: &[TokenTree]) -> bool {
    const PRINTING: [&str; 5] = ["dbg", "eprint", "eprintln", "print", "println"];
    tokens::any_deep(function, &|tree| tokens::is_any_word(tree, &PRINTING))
        && !tokens::any_deep(function, &|tree| {
            is_word(tree, "mut") || writes::is_mutator(tree)
        })
}

/// Whether `function` has a return type, and no `&mut` parameter other than `self`. Debug-only code
/// often fills such a buffer with a poison value, which makes no difference to correct code.
fn is_query(function: &[TokenTree]) -> bool {
    let parameters = function
        .iter()
        .find_map(|tree| tokens::group(tree, Delimiter::Parenthesis));
    let parameters = parameters.map_or_else(Vec::new, |group| tokens::trees(group.stream()));
    let is_buffer = |parameter: &[TokenTree]| {
        !tokens::has_word(parameter, "self")
            && tokens::has_word(parameter, "mut")
            && parameter.iter().any(|tree| is_punct(tree, '&'))
    };
    let has_return_type = function
        .windows(2)
        .any(|pair| is_punct(&pair[0], '-') && is_punct(&pair[1], '>'));
    has_return_type && !clause::split(&parameters).any(is_buffer)
}
