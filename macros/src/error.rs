//! Runs an expansion, and turns its error into a `compile_error!`.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
pub(crate) use tagassert_core::syntax::expr::Error;
use tagassert_core::syntax::tokens::trees;

pub(crate) type Result<T> = std::result::Result<T, Error>;

pub(crate) fn function_like(
    expand: fn(&[TokenTree]) -> Result<TokenStream>,
    input: proc_macro::TokenStream,
) -> proc_macro::TokenStream {
    let expansion = expand(&trees(input.into()));
    expansion
        .unwrap_or_else(|error| compile_error(&error))
        .into()
}

/// Runs an attribute's expansion. After an error the item is kept, so that its uses cause no
/// further errors.
pub(crate) fn attribute(
    expand: fn(TokenStream, TokenStream) -> Result<TokenStream>,
    arguments: proc_macro::TokenStream,
    item: proc_macro::TokenStream,
) -> proc_macro::TokenStream {
    let item = TokenStream::from(item);
    let with_item = |error| {
        let error = compile_error(&error);
        quote!(#error #item)
    };
    expand(arguments.into(), item.clone())
        .unwrap_or_else(with_item)
        .into()
}

/// Returns an item that triggers a warning at `span`. On stable Rust, a macro can only do that
/// through a deprecation.
pub(crate) fn warning(span: Span, message: &str) -> TokenStream {
    quote_spanned! {Span::call_site().located_at(span)=>
        const _: () = {
            #[deprecated(note = #message)]
            const TAGASSERT_WARNING: () = ();
            TAGASSERT_WARNING
        };
    }
}

/// Returns the error for a hidden macro that was called by something other than our own macros.
pub(crate) fn misuse() -> Error {
    Error::new(Span::call_site(), "this macro is internal to tagassert")
}

fn compile_error(Error { span, message }: &Error) -> TokenStream {
    // The span has our hygiene and the user's location, because `::core` means something else in
    // edition 2015.
    let span = Span::call_site().located_at(*span);
    quote_spanned!(span=> ::core::compile_error! { #message })
}
