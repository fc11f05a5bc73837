//! Runs an expansion, and turns its error into a `compile_error!`.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote_spanned;
pub(crate) use tagassert_core::expr::Error;
use tagassert_core::tokens::trees;

pub(crate) type Result<T> = std::result::Result<T, Error>;

pub(crate) fn function_like(
    expand: fn(&[TokenTree]) -> Result<TokenStream>,
    input: proc_macro::TokenStream,
) -> proc_macro::TokenStream {
    expand(&trees(input.into()))
        .unwrap_or_else(|error| compile_error(&error))
        .into()
}

/// After an error the item stays, so that its uses draw no errors of their own.
pub(crate) fn attribute(
    expand: fn(TokenStream, TokenStream) -> Result<TokenStream>,
    arguments: proc_macro::TokenStream,
    item: proc_macro::TokenStream,
) -> proc_macro::TokenStream {
    match expand(arguments.into(), item.clone().into()) {
        Ok(expansion) => expansion.into(),
        Err(error) => [compile_error(&error).into(), item].into_iter().collect(),
    }
}

/// The error for a hidden macro that was not called by our own.
pub(crate) fn misuse() -> Error {
    Error::new(Span::call_site(), "this macro is internal to tagassert")
}

fn compile_error(Error { span, message }: &Error) -> TokenStream {
    // Our hygiene at the user's location: `::core` means something else in edition 2015.
    let span = Span::call_site().located_at(*span);
    quote_spanned!(span=> ::core::compile_error! { #message })
}
