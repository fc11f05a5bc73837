//! `#[assertion]`: the function while it is on, and its signature with an empty body while it
//! is off.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::quote;
use tagassert_core::form::Form;
use tagassert_core::tokens;

use crate::error::{Error, Result};
use crate::resolved::Resolved;
use crate::scope;
use crate::site::Site;
use crate::site::gate::Switch;
use crate::syntax::function::Function;
use crate::syntax::grouping;

pub(crate) fn expand(tags: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let (tags, resolved) = (tokens::trees(tags), Resolved::load()?);
    let facade = resolved.facade(Span::call_site());
    let site = Site::new(Form::Assertion, &tags, (), &resolved, &facade)?;
    let Switch { cfg, test, .. } = site.gate.switch();

    let item = scope::open(&tags, item, &resolved)?;
    let function = Function::parse(&tokens::trees(item.clone())).ok_or_else(|| {
        let message = "`#[assertion]` goes on a function; for other items, use `#[only]`";
        Error::new(Span::call_site(), message)
    })?;
    require_unit(&function.signature.output())?;
    let body = function.body("assertion")?;
    let on = match test {
        None => item,
        Some(test) => {
            let body = tokens::trees(body.stream());
            let (attributes, statements) = tokens::split_inner_attributes(&body);
            let statements = grouping::rebuild(statements);
            function.with_body(&quote!({ #(#attributes)* if #test { #statements } }))
        }
    };
    let off = function.with_body(&quote!({}));
    Ok(quote! {
        #[cfg(#cfg)]
        #on

        #[cfg(not(#cfg))]
        #[allow(unused_variables, unused_mut, unfulfilled_lint_expectations)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        #off
    })
}

fn require_unit(output: &[TokenTree]) -> Result<()> {
    match output {
        [] => Ok(()),
        [only]
            if tokens::group(only, Delimiter::Parenthesis)
                .is_some_and(|it| it.stream().is_empty()) =>
        {
            Ok(())
        }
        [first, ..] => Err(Error::new(
            first.span(),
            "an `#[assertion]` function must return `()`, because it has no value to give while \
             it is off; to remove the whole function, use `#[only]`",
        )),
    }
}
