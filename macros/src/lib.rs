//! The procedural macros of [tagassert](https://docs.rs/tagassert), which documents and
//! re-exports them. Do not depend on this package directly.
//!
//! They work on tokens and never build a syntax tree. That keeps a site cheap to compile, and
//! spares every user the build of a Rust parser.

mod assertion;
mod check;
mod gate;
mod grouping;
mod inspect;
mod operators;
mod resolved;
mod scope;
mod split;

use proc_macro::TokenStream;
use proc_macro2::{Span, TokenTree};
use quote::quote_spanned;
use tagassert_core::expr::Error;
use tagassert_core::tokens::trees;

type Result<T> = std::result::Result<T, Error>;

#[allow(missing_docs, reason = "documented where `tagassert` re-exports it")]
#[proc_macro_attribute]
pub fn assertion(tags: TokenStream, item: TokenStream) -> TokenStream {
    attribute(assertion::expand, tags, item)
}

#[allow(missing_docs, reason = "documented where `tagassert` re-exports it")]
#[proc_macro_attribute]
pub fn only(tags: TokenStream, item: TokenStream) -> TokenStream {
    attribute(scope::only, tags, item)
}

#[allow(missing_docs, reason = "documented where `tagassert` re-exports it")]
#[proc_macro_attribute]
pub fn scope(tags: TokenStream, item: TokenStream) -> TokenStream {
    attribute(scope::expand, tags, item)
}

/// `site!($crate NAME [TAGS] [REST])`: the first stage of the macro `NAME`.
#[doc(hidden)]
#[proc_macro]
pub fn site(input: TokenStream) -> TokenStream {
    function_like(check::expand, input)
}

/// `split!($crate statement|value (REACTION, TEXT) [MESSAGE] CONDITION)`: an active check.
#[doc(hidden)]
#[proc_macro]
pub fn split(input: TokenStream) -> TokenStream {
    function_like(split::expand, input)
}

/// `inspect!($crate NAME)`: `tags!` and `tags_doc!`.
#[doc(hidden)]
#[proc_macro]
pub fn inspect(input: TokenStream) -> TokenStream {
    function_like(inspect::expand, input)
}

fn function_like(
    expand: fn(&[TokenTree]) -> Result<proc_macro2::TokenStream>,
    input: TokenStream,
) -> TokenStream {
    expand(&trees(input.into()))
        .unwrap_or_else(|error| compile_error(&error))
        .into()
}

/// After an error the item stays, so that its uses draw no errors of their own.
fn attribute(
    expand: fn(&[TokenTree], proc_macro2::TokenStream) -> Result<proc_macro2::TokenStream>,
    tags: TokenStream,
    item: TokenStream,
) -> TokenStream {
    match expand(&trees(tags.into()), item.clone().into()) {
        Ok(expansion) => expansion.into(),
        Err(error) => [compile_error(&error).into(), item].into_iter().collect(),
    }
}

fn compile_error(Error { span, message }: &Error) -> proc_macro2::TokenStream {
    // Our hygiene at the user's location: `::core` means something else in edition 2015.
    let span = Span::call_site().located_at(*span);
    quote_spanned!(span=> ::core::compile_error! { #message })
}

/// The error for a hidden macro that was not called by our own.
fn misuse() -> Error {
    Error::new(Span::call_site(), "this macro is internal to tagassert")
}
