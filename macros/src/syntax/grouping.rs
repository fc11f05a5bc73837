//! Preserves the meaning of invisible groups, which rustc puts around the `$e` of a user's
//! `macro_rules!`.
//!
//! With `$e = 1 + 1`, rustc reads `$e * 2` as 4. But once a procedural macro has taken the stream
//! apart, rustc forgets the grouping and reads it as 3. So every stream of users' code that we
//! take apart is put together again by [`rebuild`], and every syntax tree goes through [`Ungroup`].

use std::mem;

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::Expr;
use syn::visit_mut::{self, VisitMut};
use tagassert_core::syntax::operators;
use tagassert_core::syntax::tokens::{self, is_any_punct, is_punct, is_word};

/// Removes the invisible groups from a syntax tree. `syn` then prints parentheses where they are
/// needed.
pub(crate) struct Ungroup;

impl VisitMut for Ungroup {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        if let Expr::Group(group) = expr
            && group.attrs.is_empty()
        {
            *expr = mem::replace(&mut group.expr, Expr::PLACEHOLDER);
        }
    }
}

/// Collects `trees` into a stream, with real parentheses wherever an invisible group affects
/// precedence.
pub(crate) fn rebuild(trees: &[TokenTree]) -> TokenStream {
    let mut rebuilt = trees.to_vec();
    for (at, tree) in trees.iter().enumerate() {
        if let Some(group) = tokens::group(tree, Delimiter::None)
            && needs_parentheses(&trees[..at], tree, &trees[at + 1..])
        {
            let mut visible = Group::new(Delimiter::Parenthesis, group.stream());
            // With our hygiene, the parentheses never trigger `unused_parens`.
            visible.set_span(Span::call_site().located_at(group.span()));
            rebuilt[at] = visible.into();
        }
    }
    rebuilt.into_iter().collect()
}

/// Returns a group of `contents` with the delimiters and the span of `old`.
pub(crate) fn refill(old: &Group, contents: TokenStream) -> Group {
    let mut new = Group::new(old.delimiter(), contents);
    new.set_span(old.span());
    new
}

/// Puts `contents` in braces that have `span`.
pub(crate) fn braces(contents: TokenStream, span: Span) -> Group {
    let mut braces = Group::new(Delimiter::Brace, contents);
    braces.set_span(span);
    braces
}

/// Removes the invisible groups that enclose all of `trees`.
pub(crate) fn unwrap(trees: &[TokenTree]) -> Vec<TokenTree> {
    match trees {
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => {
            unwrap(&tokens::trees(group.stream()))
        }
        _ => trees.to_vec(),
    }
}

fn needs_parentheses(before: &[TokenTree], group: &TokenTree, after: &[TokenTree]) -> bool {
    // `x as $t < y` must not become the start of generics.
    if before
        .last()
        .is_some_and(|previous| is_word(previous, "as"))
    {
        return after.first().is_some_and(|next| is_punct(next, '<'));
    }
    let inner = unwrap(std::slice::from_ref(group));
    let [first, .., last] = &inner[..] else {
        return false;
    };
    let has_infix = operators::scan(&inner).is_none_or(|found| !found.is_empty());
    let has_prefix = is_any_punct(first, "-!*&");
    // A struct literal needs parentheses in the condition of an `if`, and so does a `match` before
    // an operator.
    let ends_in_braces = tokens::group(last, Delimiter::Brace).is_some();
    let infix = has_infix_neighbour(before, after);
    let postfix = has_postfix(after);
    let binds_loosely =
        ((has_infix || ends_in_braces) && (infix || postfix)) || (has_prefix && postfix);
    // The group may also be an item, a type or a lifetime.
    binds_loosely && syn::parse2::<Expr>(inner.into_iter().collect()).is_ok()
}

fn has_infix_neighbour(before: &[TokenTree], after: &[TokenTree]) -> bool {
    let is_operator = |tree: &TokenTree| is_any_punct(tree, "+-*/%^&|<>!.");
    let on_the_left = match before {
        [.., first, last] if is_punct(last, '>') => !is_punct(first, '=') && !is_punct(first, '-'),
        [.., first, last] if is_punct(last, '=') => is_any_punct(first, "=!<>"),
        [.., last] => is_operator(last) || is_word(last, "mut"),
        [] => false,
    };
    let on_the_right = match after {
        [first, second, ..] if is_punct(first, '=') => is_punct(second, '='),
        [first, ..] => is_operator(first) || is_word(first, "as"),
        [] => false,
    };
    on_the_left || on_the_right
}

/// Whether `after` starts with a call, an index, a field or `?`.
fn has_postfix(after: &[TokenTree]) -> bool {
    match after {
        [TokenTree::Group(group), ..] => {
            [Delimiter::Parenthesis, Delimiter::Bracket].contains(&group.delimiter())
        }
        [dot, next, ..] if is_punct(dot, '.') => !is_punct(next, '.'),
        [first, ..] => is_punct(first, '?'),
        [] => false,
    }
}
