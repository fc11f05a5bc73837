//! Expands checks for rust-analyzer, into simple code that it can analyse while the user types,
//! whether or not they are enabled. These expansions are never compiled.

use proc_macro2::TokenStream;
use quote::quote;
use tagassert_core::form::Form;

use crate::site::Site;

/// Returns `None` for a form whose normal expansion also suits the editor.
pub(crate) fn expand(site: &Site<'_>, arguments: &TokenStream) -> Option<TokenStream> {
    let facade = site.gate.facade;
    let grammar = match site.form {
        Form::Assert | Form::ConstAssert | Form::Sometimes | Form::Verify => quote!(condition),
        Form::AssertEq | Form::AssertNe => quote!(pair),
        Form::AssertMatches => quote!(pattern),
        Form::Fail => quote!(message),
        _ => return None,
    };
    let statement = quote!(#facade::__editor_view!(#grammar #arguments));
    Some(if site.form == Form::Verify {
        quote!({ #statement; true })
    } else if site.gate.is_off() && !site.gate.typecheck {
        quote!({})
    } else {
        quote!({ #statement; })
    })
}
