//! Expands `#[assertion]`. The function keeps its body while it is enabled, and gets an empty one
//! while it is disabled.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::ReturnType;
use syn::spanned::Spanned;
use tagassert_core::form::Form;
use tagassert_core::syntax::tokens;

use crate::error::{Error, Result};
use crate::resolved::Resolved;
use crate::scope;
use crate::site::Site;
use crate::site::gate::Switch;
use crate::syntax::function::Function;
use crate::syntax::{grouping, types};

pub(crate) fn expand(tags: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let tags = tokens::trees(tags);
    let resolved = Resolved::load()?;
    let facade = resolved.facade(Span::call_site());
    let site = Site::new(Form::Assertion, &tags, &resolved, &facade)?;

    let item = scope::open(&tags, item, &resolved, site.is_scheduled())?;
    let function = Function::read(item.clone()).ok_or_else(|| {
        let message = "`#[assertion]` goes on a function; for other items, use `#[only]`";
        Error::new(Span::call_site(), message)
    })?;
    require_unit(&function.signature.output)?;
    let body = function.body("assertion")?;
    let name = format!("fn {}", function.name());
    let is_const = function.is_const();
    let Switch { cfg, test, .. } = if is_const {
        site.switch_in(true)
    } else {
        site.gate.switch()
    };
    let is_counted = site.counts() && !is_const;
    let listing = site.listed(&name).filter(|_| !is_counted);
    let on = if test.is_none() && site.cover().is_none() && !site.is_scheduled() {
        item
    } else {
        let trees = tokens::trees(body.stream());
        let (attributes, statements) = tokens::split_inner_attributes(&trees);
        let mut statements = grouping::rebuild(statements);
        if !is_const {
            statements = site.admitted_block(site.counted(&name, statements));
        }
        let test = test.unwrap_or_else(|| quote!(true));
        let body = quote!(#(#attributes)* #listing if #test { #statements });
        function.with_body(body).into_token_stream()
    };
    let off = function.with_body(quote!(#listing));
    Ok(quote! {
        #[cfg(#cfg)]
        #on

        #[cfg(not(#cfg))]
        #[allow(unused_variables, unused_mut, unfulfilled_lint_expectations)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        #off
    })
}

fn require_unit(output: &ReturnType) -> Result<()> {
    match output {
        ReturnType::Type(_, ty) if !types::is_unit(ty) => Err(Error::new(
            ty.span(),
            "an `#[assertion]` function must return `()`, because it has no value to return while \
             it is disabled; to compile out the whole function, use `#[only]`",
        )),
        _ => Ok(()),
    }
}
