//! Recognises a macro call, with its path, in a sequence of tokens.

use proc_macro2::{Group, Ident, TokenTree};
use tagassert_core::syntax::tokens::{self, is_punct};

use super::mapping::PANICS;

pub(crate) struct Call<'a> {
    /// The whole call.
    pub(crate) trees: &'a [TokenTree],
    /// The tokens before the name, as in `::core::`.
    pub(crate) qualifier: &'a [TokenTree],
    pub(crate) name: &'a Ident,
    pub(crate) arguments: &'a Group,
}

impl<'a> Call<'a> {
    /// Returns the macro call that `trees` end with, if there is one.
    pub(crate) fn ending(trees: &'a [TokenTree]) -> Option<Self> {
        let [
            before @ ..,
            TokenTree::Ident(name),
            bang,
            TokenTree::Group(arguments),
        ] = trees
        else {
            return None;
        };
        if !is_punct(bang, '!') || before.last().is_some_and(|last| is_punct(last, '$')) {
            return None;
        }
        let mut rest = before;
        while let [start @ .., first, second] = rest
            && is_punct(first, ':')
            && is_punct(second, ':')
        {
            rest = match start {
                [start @ .., dollar, TokenTree::Ident(_)] if is_punct(dollar, '$') => start,
                [start @ .., TokenTree::Ident(_)] => start,
                _ => start,
            };
        }
        Some(Self {
            trees: &trees[rest.len()..],
            qualifier: &before[rest.len()..],
            name,
            arguments,
        })
    }

    /// Returns the macro call that makes up the whole statement `trees`, if there is one.
    pub(crate) fn of_statement(trees: &'a [TokenTree]) -> Option<Self> {
        let call = match trees {
            [call @ .., end] if is_punct(end, ';') => call,
            _ => trees,
        };
        Self::ending(call).filter(|found| found.trees.len() == call.len())
    }

    /// Whether the macro is named by a path that starts with `core` or `std`.
    pub(crate) fn has_standard_path(&self) -> bool {
        let words = tokens::identifiers(self.qualifier);
        words
            .first()
            .is_some_and(|first| first == "core" || first == "std")
    }

    pub(crate) fn is_panic(&self) -> bool {
        PANICS.iter().any(|name| self.name == name)
    }
}
