//! Sites as rust-analyzer sees them: in plain code that it can follow while someone types, on or off.
//! Nothing that it expands is ever compiled.

mod state;

use std::env;
use std::sync::LazyLock;

use proc_macro2::TokenStream;
use quote::quote;
use tagassert_core::form::Form;

pub(crate) use self::state::may_name_state;
use crate::site::Site;

/// Whether rust-analyzer has loaded these macros, and not rustc. Its cfg would tell too, but only to
/// an expansion that has both versions of each site, in every build.
pub(crate) fn is_running() -> bool {
    static IS_RUNNING: LazyLock<bool> = LazyLock::new(|| {
        let program = env::current_exe().unwrap_or_default();
        (program.file_name().and_then(|it| it.to_str()))
            .is_some_and(|it| it.starts_with("rust-analyzer"))
    });
    *IS_RUNNING
}

/// `None` for a form that needs no other expansion than rustc's.
pub(crate) fn sketch(site: &Site<'_>, arguments: &TokenStream) -> Option<TokenStream> {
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
