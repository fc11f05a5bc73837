//! Runs an expansion, and turns its error into a `compile_error!`.

use proc_macro::{Span, TokenStream, TokenTree};
pub(crate) use tagassert_core::syntax::compiler::expr::Error;
use tagassert_core::syntax::compiler::tokens::trees;

use crate::quote::{quote, quote_spanned};

pub(crate) type Result<T> = std::result::Result<T, Error>;

pub(crate) fn function_like(
    expand: fn(&[TokenTree]) -> Result<TokenStream>,
    input: TokenStream,
) -> TokenStream {
    expand(&trees(input)).unwrap_or_else(|error| compile_error(&error))
}

/// After an error the item stays, so that its uses draw no errors of their own.
pub(crate) fn attribute(
    expand: fn(TokenStream, TokenStream) -> Result<TokenStream>,
    arguments: TokenStream,
    item: TokenStream,
) -> TokenStream {
    let written = item.clone();
    expand(arguments, item).unwrap_or_else(|error| {
        let error = compile_error(&error);
        quote!(#error #written)
    })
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
