//! The shape of a clause: an item, a statement, a field, an argument or a match arm, with its
//! attributes.

use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::tokens::{self, any_deep, is_any_word, is_punct, is_word};

/// The position of `fn` in a clause that defines a function.
pub(super) fn function(clause: &[TokenTree]) -> Option<usize> {
    clause.windows(2).position(|pair| {
        is_word(&pair[0], "fn")
            && (matches!(pair[1], TokenTree::Ident(_)) || is_punct(&pair[1], '$'))
    })
}

/// Whether one of the clause's attributes has `word` in it.
pub(super) fn has_attribute(clause: &[TokenTree], word: &str) -> bool {
    let attributes = &clause[..clause.len() - without_attributes(clause).len()];
    any_deep(attributes, &|tree| is_word(tree, word))
}

/// The clause after its attributes and its visibility.
pub(super) fn without_attributes(mut clause: &[TokenTree]) -> &[TokenTree] {
    loop {
        clause = match clause {
            [hash, bang, _, rest @ ..] if is_punct(hash, '#') && is_punct(bang, '!') => rest,
            [first, TokenTree::Group(_), rest @ ..]
                if is_punct(first, '#') || is_word(first, "pub") =>
            {
                rest
            }
            [first, rest @ ..] if is_word(first, "pub") => rest,
            // `$vis`
            [dollar, _, rest @ ..]
                if is_punct(dollar, '$') && matches!(rest, [TokenTree::Ident(_), ..]) =>
            {
                rest
            }
            _ => return clause,
        };
    }
}

/// Whether all the code in the clause is evaluated at compile time.
pub(super) fn is_const_item(clause: &[TokenTree]) -> bool {
    match without_attributes(clause) {
        [first, second, ..] => {
            is_any_word(first, &["const", "static", "enum"])
                && !matches!(second, TokenTree::Group(_))
        }
        _ => false,
    }
}

/// How many of `trees` make the first clause.
pub(super) fn len(trees: &[TokenTree]) -> usize {
    let mut is_item = false;
    let mut has_initializer = false;
    for (at, tree) in trees.iter().enumerate() {
        // An item has commas in its generics, and an initializer has braces in the middle.
        is_item |= is_any_word(
            tree,
            &[
                "fn", "impl", "struct", "enum", "trait", "type", "const", "static", "let",
            ],
        );
        has_initializer |= is_punct(tree, '=')
            && (is_const_item(&trees[..at]) || starts_with(&trees[..at], "let"))
            && function(&trees[..at]).is_none();
        let ends = if tokens::group(tree, Delimiter::Brace).is_some() {
            !has_initializer && !trees.get(at + 1).is_some_and(|next| is_word(next, "else"))
        } else {
            is_punct(tree, ';') || (is_punct(tree, ',') && !is_item)
        };
        if ends {
            return at + 1;
        }
    }
    trees.len()
}

pub(super) fn starts_with(clause: &[TokenTree], keyword: &str) -> bool {
    without_attributes(clause)
        .first()
        .is_some_and(|first| is_word(first, keyword))
}

/// The identifiers in `trees` as they are written, at any depth.
pub(super) fn words(trees: &[TokenTree]) -> Vec<String> {
    tokens::identifiers(trees)
        .iter()
        .map(ToString::to_string)
        .collect()
}
