//! Code and state that depend on `debug_assertions`.

use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::tokens::{self, any_deep, is_punct, is_word};

use super::clause;

/// Whether a `#[cfg]` or a `cfg!` at the top level of `trees` names `debug_assertions`.
pub(super) fn is_guarded(trees: &[TokenTree]) -> bool {
    trees.iter().enumerate().any(|(at, tree)| {
        let TokenTree::Group(group) = tree else {
            return false;
        };
        let inner = tokens::trees(group.stream());
        let is_cfg = match group.delimiter() {
            Delimiter::Bracket => inner.first().is_some_and(|first| is_word(first, "cfg")),
            _ => tokens::macro_name(&trees[..at]).is_some_and(|name| name == "cfg"),
        };
        is_cfg && any_deep(&inner, &|tree| is_word(tree, "debug_assertions"))
    })
}

/// What some statements declare or assign.
#[derive(Default)]
pub(super) struct Written {
    pub(super) variables: Vec<String>,
    pub(super) fields: Vec<String>,
}

impl Written {
    /// What the statement `trees` writes; nothing if it is an item with functions.
    pub(super) fn by(trees: &[TokenTree]) -> Self {
        let mut written = Self::default();
        if !any_deep(trees, &|tree| is_word(tree, "fn")) {
            written.collect(trees);
        }
        written
    }

    fn collect(&mut self, trees: &[TokenTree]) {
        for at in 0..trees.len() {
            match (trees[..at].last(), &trees[at..]) {
                (_, [TokenTree::Group(block), ..]) if block.delimiter() == Delimiter::Brace => {
                    self.collect(&tokens::trees(block.stream()));
                }
                (before, [TokenTree::Ident(name), rest @ ..]) if assigns(rest) => match before {
                    Some(dot) if is_punct(dot, '.') => self.fields.push(name.to_string()),
                    _ => self.variables.push(name.to_string()),
                },
                (Some(keyword), rest) if is_word(keyword, "let") => {
                    let ends = |tree: &TokenTree| "=:;".chars().any(|c| is_punct(tree, c));
                    let pattern = rest.split(ends).next().unwrap_or_default();
                    self.variables
                        .extend(clause::words(pattern).into_iter().filter(|it| it != "mut"));
                }
                _ => {}
            }
        }
    }
}

/// Whether `trees` starts with `=`, `+=` or the like.
fn assigns(trees: &[TokenTree]) -> bool {
    let operator: String = (trees.iter().take(2))
        .map_while(|tree| {
            if let TokenTree::Punct(it) = tree {
                Some(it.as_char())
            } else {
                None
            }
        })
        .collect();
    match operator.as_bytes() {
        [b'=', b'=' | b'>'] => false,
        [b'=', ..] | [b'+' | b'-' | b'*' | b'|' | b'&' | b'^', b'='] => true,
        _ => false,
    }
}
