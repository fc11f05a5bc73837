//! Finds variables in a clause's tokens, and rewrites the two names that are special there: `old`
//! and `self`.

use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenTree};
use tagassert_core::syntax::tokens::{self, any_deep, is_punct, is_word};

use crate::local::Local;
use crate::syntax::grouping;

/// Replaces each `old(...)` in `trees` with a [`Local::Old`], and adds its parenthesised group to
/// `olds`.
pub(super) fn take_olds(trees: &[TokenTree], olds: &mut Vec<Group>) -> Vec<TokenTree> {
    let mut taken: Vec<TokenTree> = Vec::new();
    for (at, tree) in trees.iter().enumerate() {
        let TokenTree::Group(group) = tree else {
            taken.push(tree.clone());
            continue;
        };
        let is_old = group.delimiter() == Delimiter::Parenthesis
            && match &trees[..at] {
                // `x.old(...)` and `path::old(...)` are ordinary calls, but `..old(...)` and
                // `field: old(...)` are ours.
                [.., first, second, name] if is_punct(second, '.') => {
                    is_punct(first, '.') && is_word(name, "old")
                }
                [.., first, second, _] if is_punct(first, ':') && is_punct(second, ':') => false,
                [.., name] => is_word(name, "old"),
                [] => false,
            };
        if is_old {
            taken.pop();
            let mut name = Local::Old(olds.len()).ident();
            name.set_span(name.span().located_at(group.span()));
            taken.push(name.into());
            olds.push(group.clone());
        } else {
            let inner = take_olds(&tokens::trees(group.stream()), olds);
            taken.push(grouping::refill(group, grouping::rebuild(&inner)).into());
        }
    }
    taken
}

/// Replaces each `self` in `trees` with `name`, including `{self}` in a message's format string.
pub(super) fn rename_self(trees: &[TokenTree], name: &str, is_message: bool) -> Vec<TokenTree> {
    let rename = |at: usize| match &trees[at] {
        TokenTree::Group(group) => {
            let inner = rename_self(&tokens::trees(group.stream()), name, false);
            grouping::refill(group, grouping::rebuild(&inner)).into()
        }
        TokenTree::Literal(format) if is_message && at == 0 => {
            let rename = |piece: &str| {
                piece
                    .replace("{self:", &format!("{{{name}:"))
                    .replace("{self}", &format!("{{{name}}}"))
            };
            // `{{` is an escaped brace, and does not start a placeholder.
            let pieces: Vec<_> = format.to_string().split("{{").map(rename).collect();
            let text = pieces.join("{{");
            let mut renamed = text.parse::<Literal>().unwrap_or_else(|_| format.clone());
            renamed.set_span(format.span());
            renamed.into()
        }
        tree if is_word(tree, "self")
            && !trees.get(at + 1).is_some_and(|next| is_punct(next, ':')) =>
        {
            Ident::new(name, tree.span()).into()
        }
        tree => tree.clone(),
    };
    (0..trees.len()).map(rename).collect()
}

/// Returns the parenthesised group of each `old(...)` in `trees`.
pub(super) fn olds(trees: &[TokenTree]) -> Vec<Group> {
    let mut olds = Vec::new();
    take_olds(trees, &mut olds);
    olds
}

/// Finds a use of the variable `name` in `trees`, ignoring fields, methods and path segments.
pub(super) fn variable(trees: &[TokenTree], name: &Ident) -> Option<Span> {
    (0..trees.len()).find_map(|at| match (&trees[..at], &trees[at]) {
        (_, TokenTree::Group(group)) => variable(&tokens::trees(group.stream()), name),
        ([.., first, last], _) if is_punct(last, '.') && !is_punct(first, '.') => None,
        ([.., first, last], _) if is_punct(last, ':') && is_punct(first, ':') => None,
        (_, TokenTree::Ident(word)) => (word == name).then(|| word.span()),
        _ => None,
    })
}

/// Returns the span of a `self` in `trees`. A variable that replaces it needs the same hygiene.
pub(super) fn span_of_self(trees: &[TokenTree]) -> Option<Span> {
    tokens::identifiers(trees)
        .iter()
        .find(|&word| word == "self")
        .map(Ident::span)
}

/// Whether `name` appears anywhere in `trees`, including inside a format string.
pub(super) fn mention(trees: &[TokenTree], name: &Ident) -> bool {
    tokens::mentions(trees, &name.to_string()) || formats(trees, name)
}

/// Like [`mention`], but a field, a method or a path segment of that name does not count.
pub(super) fn uses(trees: &[TokenTree], name: &Ident) -> bool {
    variable(trees, name).is_some() || formats(trees, name)
}

fn formats(trees: &[TokenTree], name: &Ident) -> bool {
    let placeholder = format!("{{{name}");
    any_deep(
        trees,
        &|tree| matches!(tree, TokenTree::Literal(literal) if literal.to_string().contains(&placeholder)),
    )
}
