//! Runs a body so that each of its exits comes back with the result.

use proc_macro2::{Group, Ident, TokenStream};

use super::returns;
use crate::error::Result;
use crate::local::{BodyLabel, Local};
use crate::syntax::function::Function;
use crate::syntax::signature::Parameter;
use quote::quote;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Plain,
    Async,
    Const,
    TracksCaller,
}

impl Shape {
    pub(super) fn of(function: &Function) -> Self {
        let signature = &function.signature;
        if signature.is("async") || signature.mentions("async_trait") {
            Self::Async
        } else if signature.is("const") {
            Self::Const
        } else if function.has_attribute("track_caller") {
            Self::TracksCaller
        } else {
            Self::Plain
        }
    }
}

/// Statements that run `body` and bind [`Local::Result`]. `captures` is from [`captures`].
pub(super) fn run(
    shape: Shape,
    body: &Group,
    captures: &TokenStream,
    private: &TokenStream,
) -> Result<TokenStream> {
    let (output, result, tripwire) = (Local::Output, Local::Result, Local::Tripwire);
    let label = BodyLabel(body.span());
    let hidden = quote!(#private::a_contract_here_cannot_see_a_return_in_a_macro_so_write_it_out);
    // Not `move`, which would show the postconditions stale copies of the arguments.
    let inner = || quote!({ if false { #captures return #output.value(); } #label: #body });
    Ok(match shape {
        Shape::Plain => {
            let inner = inner();
            quote!(let #result = #output.run(|| #inner);)
        }
        Shape::Async => {
            let inner = inner();
            quote!(let #result = async #inner.await;)
        }
        Shape::Const => {
            let body = returns::to_breaks(body)?;
            quote! {
                let #tripwire = #hidden;
                let #result = #output.of(#label: #body);
                ::core::mem::forget(#tripwire);
            }
        }
        // In a copy that never runs, any `return` that is left has the wrong type.
        Shape::TracksCaller => {
            let body = returns::to_breaks(body)?;
            quote! {
                if false {
                    let _ = || -> #hidden { let _ = #output.of(#label: #body); #hidden };
                    return #output.value();
                }
                let #result = #output.of(#label: #body);
            }
        }
    })
}

/// Statements that never run, but settle how a closure or an `async` block holds `parameters`.
///
/// It drops what it owns in the order of first use. So it takes the last parameters, last first, as
/// far as no postcondition needs them: then a parameter that the body moves only sometimes is still
/// dropped in its turn. A future holds the others mutably where it can, because a shared borrow
/// would be `Send` only for a type that is `Sync`.
pub(super) fn captures(
    parameters: &mut [Parameter],
    shape: Shape,
    may_edit: bool,
    is_needed: impl Fn(&Ident) -> bool,
    spelling: impl Fn(&Ident) -> Ident,
) -> TokenStream {
    let mut uses = Vec::new();
    let mut is_last = true;
    for parameter in parameters.iter_mut().rev() {
        let Some(name) = parameter.name.clone() else {
            is_last &= parameter.is_plain();
            continue;
        };
        let spelt = spelling(&name);
        if parameter.is_plain() {
            if shape == Shape::Async && parameter.is_mutable_reference() {
                uses.push(quote!(let _ = &mut *#spelt;));
            }
            continue;
        }
        is_last &= !is_needed(&name);
        if is_last {
            uses.push(quote!(::core::mem::drop(#spelt);));
        } else if shape == Shape::Async && may_edit {
            parameter.make_mutable();
            uses.push(quote!(let _ = &mut #spelt;));
        }
    }
    quote!(#(#uses)*)
}
