//! A body's own `return`s, as opposed to those of the closures, `async` blocks and items in it.

use proc_macro2::{Delimiter, Group, Span, TokenTree};
use tagassert_core::syntax::tokens::{self, is_any_word, is_punct, is_word};

use crate::error::{Error, Result};
use crate::local::BodyLabel;
use crate::syntax::grouping;
use quote::quote_spanned;

/// `body`, with a `break` out of it for each `return`.
pub(super) fn to_breaks(body: &Group) -> Result<Group> {
    rewrite(body, BodyLabel(body.span()))
}

fn rewrite(body: &Group, label: BodyLabel) -> Result<Group> {
    let trees = tokens::trees(body.stream());
    let (mut rewritten, mut at) = (Vec::new(), 0);
    while let Some(tree) = trees.get(at) {
        let foreign = foreign_len(&trees[..at], &trees[at..]);
        match tree {
            _ if foreign > 0 => rewritten.extend_from_slice(&trees[at..at + foreign]),
            _ if is_word(tree, "return") => {
                let span = Span::call_site().located_at(tree.span());
                rewritten.append(&mut tokens::trees(quote_spanned!(span=> break #label)));
            }
            _ if is_punct(tree, '?') => {
                return Err(Error::new(
                    tree.span(),
                    "a contract cannot see the exit of `?` in a `#[track_caller]` function, because \
                     a closure would lose the caller; write `match` and `return`",
                ));
            }
            // In a macro's arguments, `?` may mean anything. If it returns, rustc will say so.
            TokenTree::Group(_) if tokens::macro_name(&trees[..at]).is_some() => {
                rewritten.push(tree.clone());
            }
            TokenTree::Group(group) => rewritten.push(rewrite(group, label)?.into()),
            _ => rewritten.push(tree.clone()),
        }
        at += foreign.max(1);
    }
    Ok(grouping::refill(body, grouping::rebuild(&rewritten)))
}

/// The length of the closure, `async` block or item that `trees` start with; else 0.
fn foreign_len(before: &[TokenTree], trees: &[TokenTree]) -> usize {
    let len_before = |is_end: &dyn Fn(&TokenTree) -> bool, from: usize| {
        from + tokens::until(&trees[from..], is_end).len()
    };
    let is_braces = |tree: &TokenTree| tokens::group(tree, Delimiter::Brace).is_some();
    let starts_operand = before.last().is_none_or(|last| match last {
        TokenTree::Punct(it) => !"?|".contains(it.as_char()),
        _ => is_any_word(last, &["move", "return", "async"]),
    });
    let len = match trees {
        [bar, ..] if is_punct(bar, '|') && starts_operand => {
            let parameters = len_before(&|it| is_punct(it, '|'), 1);
            len_before(&|it| tokens::is_any_punct(it, ",;"), parameters)
        }
        [keyword, TokenTree::Ident(_), ..] if is_word(keyword, "fn") => {
            len_before(&tokens::ends_item, 1) + 1
        }
        [keyword, ..]
            if is_any_word(keyword, &["impl", "macro_rules", "mod", "struct", "trait"]) =>
        {
            len_before(&tokens::ends_item, 1) + 1
        }
        [keyword, next, ..] if is_word(keyword, "async") && is_braces(next) => 2,
        [keyword, _, next, ..] if is_word(keyword, "async") && is_braces(next) => 3,
        _ => 0,
    };
    len.min(trees.len())
}
