//! Scopes: what `_` means inside `#[scope]`, `#[only]`, `#[assertion]` and `asserting!`.
//!
//! A scope puts `[TAGS]` before the arguments of each site inside it that says `_`. It need not
//! know where an inner scope ends, or whether a `cfg_attr` applies one: the inner scope expands
//! later and puts its own tags first, and the first tags count.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use tagassert_core::syntax::expr::{self, TagExpr};
use tagassert_core::syntax::sighting::{self, Sighting};
use tagassert_core::syntax::tokens::{self, any_deep, is_punct};

use crate::error::Result;
use crate::resolved::Resolved;
use crate::syntax::grouping;

/// `#[scope]`
pub(crate) fn expand(tags: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let tags = &tokens::trees(tags);
    let resolved = Resolved::load()?;
    resolved.check(&TagExpr::parse(tags)?)?;
    open(tags, item, &resolved, false)
}

/// `code`, with `_` standing for `tags`. If it is a block that `may_be_sampled`, its `_` sites are
/// not sampled again.
///
/// This also checks the tags of the sites in `code`, which may be removed before they expand.
pub(crate) fn open(
    tags: &[TokenTree],
    code: TokenStream,
    resolved: &Resolved,
    may_be_sampled: bool,
) -> Result<TokenStream> {
    // Our own innermost scope comes along for the `_` in our tags.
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
    /// `None` if nothing changed. Tokens that stay in their stream keep what rustc knows of
    /// them; see [`grouping`].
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
            // A `macro_rules!` template; else another crate's macro, or an error for the site.
            let is_template = any_deep(tags, &|tree| is_punct(tree, '$'));
            return Ok(is_template && (says_underscore || sighting.is_certain));
        };
        if sighting.is_certain {
            self.resolved.check(&expr)?;
        }
        Ok(says_underscore)
    }
}
