//! Expands `#[only]`, which puts an item behind the `cfg` of its tags and opens a scope in it.

use proc_macro2::TokenStream;
use quote::quote;
use tagassert_core::syntax::expr::TagExpr;
use tagassert_core::syntax::tokens;

use crate::error::{Error, Result};
use crate::scope;
use crate::site::gate::predicate;

pub(crate) fn expand(tags: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let expr = TagExpr::parse(&tokens::trees(tags.clone()))?;
    for (leaf, _) in expr.leaves() {
        if let TagExpr::Module(span) = leaf {
            return Err(Error::new(
                *span,
                "`#[only]` cannot depend on a module, which is what `_` means outside a scope; \
                 name a declared tag, or use `#[assertion(_)]` on a function",
            ));
        }
    }
    let cfg = predicate(&expr, false);
    let item = scope::expand(tags, item)?;
    Ok(quote!(#[cfg(#cfg)] #item))
}
