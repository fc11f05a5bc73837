//! Parses signatures that use the syntax of old editions, which `syn` rejects.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use tagassert_core::syntax::tokens::{self, is_any_punct, is_any_word, is_punct, is_word};

use super::grouping;

/// Parses `code`, and retries with modern syntax if that fails. An error is that of the first
/// attempt.
pub(super) fn parse<T>(
    parser: fn(ParseStream<'_>) -> syn::Result<T>,
    code: TokenStream,
) -> syn::Result<T> {
    parser
        .parse2(code.clone())
        .or_else(|error| parser.parse2(modernise(code)).map_err(|_| error))
}

/// Adds `dyn` to `Box<Fn()>`, and `r#` to a function or a parameter called `async`. Every edition
/// accepts both.
fn modernise(code: TokenStream) -> TokenStream {
    let trees = tokens::trees(code);
    let starts_type = |before: &[TokenTree]| match before {
        [.., quote, _] if is_punct(quote, '\'') => true,
        [.., last] => is_any_punct(last, "<&") || is_word(last, "mut"),
        [] => true,
    };
    let is_name = |at: usize| {
        trees[..at]
            .last()
            .is_some_and(|previous| is_word(previous, "fn"))
            || trees.get(at + 1).is_some_and(|next| is_punct(next, ':'))
    };
    let spelt = |(at, tree): (usize, &TokenTree)| match tree {
        TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
            grouping::refill(group, modernise(group.stream())).into_token_stream()
        }
        _ if is_any_word(tree, &["Fn", "FnMut", "FnOnce"]) && starts_type(&trees[..at]) => {
            let keyword = Ident::new("dyn", tree.span());
            quote!(#keyword #tree)
        }
        _ if is_any_word(tree, &["async", "await", "dyn", "try"]) && is_name(at) => {
            Ident::new_raw(&tree.to_string(), tree.span()).into_token_stream()
        }
        _ => tree.to_token_stream(),
    };
    trees.iter().enumerate().map(spelt).collect()
}
