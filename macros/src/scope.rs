//! Implements scopes, which give `_` its meaning inside `#[scope]`, `#[only]`, `#[assertion]` and
//! `asserting!`.
//!
//! A scope inserts `[TAGS]` before the arguments of each check inside it that uses `_`. It does not
//! need to know where an inner scope ends, or whether a `cfg_attr` applies one. The inner scope
//! expands later and inserts its own tags in front, and only the first tags count. The test
//! `scopes_are_lexical` guards that.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use tagassert_core::syntax::expr::{self, TagExpr};
use tagassert_core::syntax::sighting::{self, Sighting};
use tagassert_core::syntax::tokens::{self, any_deep, is_punct};

use crate::error::Result;
use crate::resolved::Resolved;
use crate::syntax::grouping;

/// Expands `#[scope]`.
pub(crate) fn expand(tags: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let tags = &tokens::trees(tags);
    let resolved = Resolved::load()?;
    resolved.check(&TagExpr::parse(tags)?)?;
    open(tags, item, &resolved, false)
}

/// Rewrites `code` so that `_` stands for `tags`. If `code` is a block that `may_be_sampled`, its
/// `_` checks are not sampled again.
///
/// This also validates the tags of the checks in `code`, which may be compiled out before they
/// expand.
pub(crate) fn open(
    tags: &[TokenTree],
    code: TokenStream,
    resolved: &Resolved,
    may_be_sampled: bool,
) -> Result<TokenStream> {
    // The enclosing scope is passed along, because `tags` may contain a `_` too.
    let (outer, own) = expr::split_scopes(tags);
    let mark = may_be_sampled.then(|| quote!(@));
    let scope = Scope {
        prefix: quote!([#mark #outer #(#own)*]),
        resolved,
    };
    let rewritten = scope.rewrite(tokens::trees(code.clone()), false)?;
    Ok(rewritten.unwrap_or(code))
}

struct Scope<'a> {
    prefix: TokenStream,
    resolved: &'a Resolved,
}

impl Scope<'_> {
    /// Returns `None` if nothing changed. The caller then keeps the original stream, in which rustc
    /// still honours invisible groups; see [`grouping`].
    fn rewrite(
        &self,
        mut trees: Vec<TokenTree>,
        in_attribute: bool,
    ) -> Result<Option<TokenStream>> {
        let mut changed = false;
        for at in 0..trees.len() {
            let (before, TokenTree::Group(group)) = (&trees[..at], &trees[at]) else {
                continue;
            };
            let inner = tokens::trees(group.stream());
            let prefix = match sighting::recognise(before, in_attribute) {
                Some(sighting) if self.needs_scope(sighting, &inner)? => Some(&self.prefix),
                _ => None,
            };
            let inner = self.rewrite(inner, in_attribute || tokens::is_attribute(before, group))?;
            if prefix.is_some() || inner.is_some() {
                let inner = inner.unwrap_or_else(|| group.stream());
                trees[at] = grouping::refill(group, quote!(#prefix #inner)).into();
                changed = true;
            }
        }
        Ok(changed.then(|| grouping::rebuild(&trees)))
    }

    fn needs_scope(&self, sighting: Sighting, arguments: &[TokenTree]) -> Result<bool> {
        let Some(tags) = sighting.tags(arguments) else {
            return Ok(false);
        };
        let says_underscore = tokens::mentions(tags, "_");
        let Ok(expr) = TagExpr::parse(tags) else {
            // This is a `macro_rules!` template, another crate's macro, or an error that the check
            // itself will report.
            let is_template = any_deep(tags, &|tree| is_punct(tree, '$'));
            return Ok(is_template && (says_underscore || sighting.is_certain));
        };
        if sighting.is_certain {
            self.resolved.check(&expr)?;
        }
        Ok(says_underscore)
    }
}
