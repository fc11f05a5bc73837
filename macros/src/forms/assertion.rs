//! `#[assertion]`: the function while it is on, and its signature with an empty body while it
//! is off.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote;
use tagassert_core::form::Form;
use tagassert_core::tokens::{self, is_punct, is_word};

use crate::error::{Error, Result};
use crate::resolved::Resolved;
use crate::scope;
use crate::site::Site;
use crate::site::gate::Switch;
use crate::syntax::{grouping, operators};

pub(crate) fn expand(tags: &[TokenTree], item: TokenStream) -> Result<TokenStream> {
    let resolved = Resolved::load()?;
    let facade = resolved.facade();
    let site = Site::new(Form::Assertion, tags, (), &resolved, &facade)?;
    let Switch { cfg, test, .. } = site.gate.switch();

    let item = scope::open(tags, item, &resolved)?;
    let trees = grouping::unwrap(&tokens::trees(item.clone()));
    let (signature, body) = function(&trees)?;
    let on = match test {
        None => item,
        Some(test) => {
            let body = tokens::trees(body.stream());
            let (attributes, statements) = tokens::split_inner_attributes(&body);
            let statements = grouping::rebuild(statements);
            quote!(#(#signature)* { #(#attributes)* if #test { #statements } })
        }
    };
    Ok(quote! {
        #[cfg(#cfg)]
        #on

        #[cfg(not(#cfg))]
        #[allow(unused_variables, unused_mut, unfulfilled_lint_expectations)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        #(#signature)* {}
    })
}

/// The signature and the body of a function that returns `()`.
fn function(item: &[TokenTree]) -> Result<(&[TokenTree], Group)> {
    let after_parameters = after_parameters(item).ok_or_else(|| {
        let message = "`#[assertion]` goes on a function; for other items, use `#[only]`";
        Error::new(Span::call_site(), message)
    })?;
    if let [minus, _, output @ ..] = after_parameters
        && is_punct(minus, '-')
        && let Some(first) = output.first()
        && !is_unit(first)
    {
        return Err(Error::new(
            first.span(),
            "an `#[assertion]` function must return `()`, because it has no value to give while \
             it is off; to remove the whole function, use `#[only]`",
        ));
    }
    let (signature, last) = item.split_at(item.len() - 1);
    match grouping::unwrap(last)
        .first()
        .and_then(|last| tokens::group(last, Delimiter::Brace))
    {
        Some(body) => Ok((signature, body.clone())),
        None => Err(Error::new(
            Span::call_site(),
            "`#[assertion]` needs a function with a body; put it on each implementation",
        )),
    }
}

/// What follows `fn name<GENERICS>(PARAMETERS)`.
fn after_parameters(item: &[TokenTree]) -> Option<&[TokenTree]> {
    let name = 1 + item
        .windows(2)
        .position(|pair| is_word(&pair[0], "fn") && matches!(pair[1], TokenTree::Ident(_)))?;
    let has_generics = is_punct(item.get(name + 1)?, '<');
    let parameters = if has_generics {
        operators::skip_generics(item, name + 1)?
    } else {
        name + 1
    };
    item.get(parameters + 1..)
}

fn is_unit(tree: &TokenTree) -> bool {
    match &grouping::unwrap(std::slice::from_ref(tree))[..] {
        [only] => {
            tokens::group(only, Delimiter::Parenthesis).is_some_and(|it| it.stream().is_empty())
        }
        _ => false,
    }
}
