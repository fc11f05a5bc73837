//! Sites as rust-analyzer sees them: in plain code that it can follow while someone types, on or off.
//! Nothing that it expands is ever compiled.

use proc_macro2::TokenStream;
use quote::quote;
use tagassert_core::form::Form;

use crate::site::Site;

/// `None` for a form that needs no other expansion than rustc's.
pub(crate) fn expand(site: &Site<'_>, arguments: &TokenStream) -> Option<TokenStream> {
    let facade = site.gate.facade;
    let grammar = match site.form {
        Form::Assert | Form::ConstAssert | Form::Sometimes | Form::Verify => quote!(condition),
        Form::AssertEq | Form::AssertNe => quote!(pair),
        Form::AssertMatches => quote!(pattern),
        Form::Fail => quote!(message),
        _ => return None,
    };
    let statement = quote!(#facade::__sketch!(#grammar #arguments));
    Some(if site.form == Form::Verify {
        quote!({ #statement; true })
    } else if site.gate.is_off() && !site.gate.typecheck {
        quote!({})
    } else {
        quote!({ #statement; })
    })
}
