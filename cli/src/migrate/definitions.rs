//! What a package defines, and which of it a name may refer to.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::TokenTree;
use tagassert_core::syntax::tokens::{is_any_word, is_word};

use super::mention::{Kind, Mention};
use crate::code::clause;
use crate::code::debug_state::Written;

#[derive(Default)]
pub(super) struct Definitions {
    pub(super) all: Vec<Definition>,
    /// Positions in `all`.
    pub(super) by_name: BTreeMap<String, Vec<usize>>,
}

/// A function, a macro, a constant or a static.
#[derive(Default)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
pub(super) struct Definition {
    pub(super) owner: Option<String>,
    pub(super) is_macro: bool,
    /// Outside its own checks.
    pub(super) mentions: Vec<Mention>,
    pub(super) written: Written,
    pub(super) asserts: bool,
    /// Whether it stands in a debug-only module or `impl`.
    pub(super) is_in_debug_code: bool,
    pub(super) depends: bool,
}

impl Definitions {
    pub(super) fn add(&mut self, name: String, definition: Definition) {
        self.by_name.entry(name).or_default().push(self.all.len());
        self.all.push(definition);
    }

    /// The definitions that `mention` may refer to.
    pub(super) fn resolve(&self, Mention { name, kind }: &Mention) -> Vec<usize> {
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

    /// The definitions that `mentions` lead to, at any distance.
    pub(super) fn reached(&self, mentions: &[Mention]) -> Vec<&Definition> {
        let mut seen = BTreeSet::new();
        let mut pending: Vec<_> = mentions.iter().collect();
        while let Some(mention) = pending.pop() {
            for at in self
                .resolve(mention)
                .into_iter()
                .filter(|&at| seen.insert(at))
            {
                pending.extend(&self.all[at].mentions);
            }
        }
        seen.into_iter().map(|at| &self.all[at]).collect()
    }
}

/// The name of the function, macro, constant or static that `trees` define, and whether it is a
/// macro.
pub(super) fn defined(trees: &[TokenTree]) -> Option<(String, bool)> {
    let (name, is_macro) = match (clause::function(trees), clause::without_attributes(trees)) {
        (_, [rules, _, name, _]) if is_word(rules, "macro_rules") => (name, true),
        (Some(at), _) => (&trees[at + 1], false),
        (_, [keyword, mutable, name, ..])
            if is_word(keyword, "static") && is_word(mutable, "mut") =>
        {
            (name, false)
        }
        (_, [keyword, name @ TokenTree::Ident(_), ..])
            if is_any_word(keyword, &["const", "static"]) =>
        {
            (name, false)
        }
        _ => return None,
    };
    Some((name.to_string(), is_macro))
}
