//! The user's own block, in a body that `#[async_trait]` or `#[tracing::instrument]` has wrapped.
//!
//! Both move the arguments into a closure or a future, so a postcondition outside could not name
//! them. They are known by the variables that they declare.

use proc_macro2::{Delimiter, Group, TokenTree};
use tagassert_core::syntax::tokens::{self, is_punct, is_word};

use crate::error::Result;
use crate::syntax::grouping;

/// The positions that lead from a body to the user's block. Empty if that is the body.
pub(super) struct Route(Vec<usize>);

impl Route {
    /// `None` if `#[async_trait]` has made a body that we do not know.
    pub(super) fn find(body: &Group, has_async_trait: bool) -> Option<Self> {
        if has_async_trait {
            return search(body, &async_trait_block).map(Self);
        }
        let start = tokens::trees(body.stream());
        let is_instrumented = opens_a_span(&start);
        Some(Self(
            is_instrumented
                .then(|| search(body, &instrumented_block))
                .flatten()
                .unwrap_or_default(),
        ))
    }

    pub(super) fn is_direct(&self) -> bool {
        self.0.is_empty()
    }

    /// `body`, with what `replace` makes of the user's block.
    pub(super) fn replace(
        &self,
        body: &Group,
        replace: &mut dyn FnMut(&Group) -> Result<Group>,
    ) -> Result<Group> {
        let Some((&at, rest)) = self.0.split_first() else {
            return replace(body);
        };
        let mut trees = tokens::trees(body.stream());
        if let TokenTree::Group(inner) = &trees[at] {
            trees[at] = Self(rest.to_vec()).replace(inner, replace)?.into();
        }
        Ok(grouping::refill(body, grouping::rebuild(&trees)))
    }
}

/// Whether the statements `trees` declare tracing's span, themselves or in a block at their end.
fn opens_a_span(trees: &[TokenTree]) -> bool {
    let declares = |trees: &[TokenTree]| tokens::has_word(trees, "__tracing_attr_span");
    let last_block = trees
        .last()
        .and_then(|last| tokens::group(last, Delimiter::Brace));
    declares(trees) || last_block.is_some_and(|block| declares(&tokens::trees(block.stream())))
}

/// The route to the first place that `find` accepts, outermost first.
fn search(group: &Group, find: &dyn Fn(&[TokenTree]) -> Option<usize>) -> Option<Vec<usize>> {
    let trees = tokens::trees(group.stream());
    if let Some(at) = find(&trees) {
        return Some(vec![at]);
    }
    for (at, tree) in trees.iter().enumerate() {
        if let TokenTree::Group(inner) = tree
            && let Some(mut route) = search(inner, find)
        {
            route.insert(0, at);
            return Some(route);
        }
    }
    None
}

/// The block in `let __ret: T = { ... };` or `let _: () = { ... };`.
fn async_trait_block(trees: &[TokenTree]) -> Option<usize> {
    let start = (0..trees.len()).find(|&at| {
        matches!(&trees[at..], [keyword, name, colon, ..]
            if is_word(keyword, "let") && tokens::is_any_word(name, &["__ret", "_"]) && is_punct(colon, ':'))
    })?;
    let end = start + trees[start..].iter().position(|tree| is_punct(tree, ';'))?;
    tokens::group(&trees[end - 1], Delimiter::Brace).map(|_| end - 1)
}

/// The block after `if false { let __tracing_attr_fake_return ... }`.
fn instrumented_block(trees: &[TokenTree]) -> Option<usize> {
    let [.., hint, block] = trees else {
        return None;
    };
    let hint = tokens::trees(tokens::group(hint, Delimiter::Brace)?.stream());
    tokens::group(block, Delimiter::Brace)?;
    is_word(hint.get(1)?, "__tracing_attr_fake_return").then_some(trees.len() - 1)
}
