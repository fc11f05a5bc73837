//! Runs the body of a `const fn` in a copy of the function.
//!
//! A `const fn` cannot call a closure. But it can call a copy of itself that contains the body,
//! which also catches a `return` that is hidden in a macro:
//!
//! ```text
//! const fn half(n: u8) -> u8 {
//!     let result = { const fn __tagassert_half(n: u8) -> u8 { BODY } __tagassert_half(n) };
//!     postconditions; result
//! }
//! ```
//!
//! Where the copy might behave differently, [`DropGuard`](super::strategy::Strategy::DropGuard) is
//! used instead.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{FnArg, GenericParam, Safety, Visibility, parse_quote};
use tagassert_core::syntax::tokens;

use super::body::Body;
use super::clause::Clause;
use super::{captures, parameters};
use crate::syntax::function::Function;

/// The attributes that the copy keeps, because they affect how its body is compiled or linted.
const KEPT: [&str; 5] = ["allow", "deny", "target_feature", "track_caller", "warn"];

pub(super) struct Delegate {
    copy: Function,
    /// Whether the copy needs `Self`, and so must be defined next to the function instead of inside
    /// it.
    is_sibling: bool,
    arguments: Vec<Ident>,
}

impl Delegate {
    /// Returns `None` unless calling the copy is certain to behave as the body did. `exit_clauses`
    /// are the clauses that are checked after the body.
    pub(super) fn new(function: &Function, body: &Body, exit_clauses: &[&Clause]) -> Option<Self> {
        let name = |mut input: FnArg| match &input {
            FnArg::Typed(typed) if !typed.attrs.is_empty() => None,
            _ => Some(parameters::plain(&mut input)?.0),
        };
        let inputs = function.signature.inputs.iter().cloned();
        let arguments = inputs.map(name).collect::<Option<_>>()?;
        // The copy must not move or change an argument that a postcondition reads.
        let is_shared = body
            .parameters
            .iter()
            .filter(|binding| binding.is_mut || binding.is_owned())
            .any(|binding| {
                exit_clauses
                    .iter()
                    .any(|clause| captures::needs(clause, binding))
            });
        let signature = &function.signature;
        let statements = body.block.stream();
        let code = tokens::trees(quote!(#signature #statements));
        let is_sibling = signature.receiver().is_some() || tokens::mentions(&code, "Self");
        if is_shared
            || function.has_attribute("expect")
            || (!is_sibling && may_name_outer_parameter(function, &code))
        {
            return None;
        }

        let mut copy = function.clone();
        copy.signature.ident = format_ident!("__tagassert_{}", body.name);
        copy.visibility = Visibility::Inherited;
        copy.attributes
            .retain(|attribute| KEPT.iter().any(|name| attribute.path().is_ident(name)));
        copy.attributes.push(parse_quote!(#[inline]));
        if function.has_attribute("deprecated") {
            copy.attributes.push(parse_quote!(#[allow(deprecated)]));
        }
        Some(Self {
            copy,
            is_sibling,
            arguments,
        })
    }

    /// Returns an expression that calls the copy.
    pub(super) fn call(&self) -> TokenStream {
        let copy = &self.copy;
        let arguments = &self.arguments;
        let name = &copy.signature.ident;
        let generics = &copy.signature.generics.params;
        let generics = generics.iter().filter_map(|parameter| match parameter {
            GenericParam::Type(parameter) => Some(&parameter.ident),
            GenericParam::Const(parameter) => Some(&parameter.ident),
            GenericParam::Lifetime(_) => None,
        });
        let (start, path) = if self.is_sibling {
            (None, quote!(Self::#name))
        } else {
            (Some(copy), quote!(#name))
        };
        let safety = matches!(copy.signature.safety, Safety::Unsafe(_)).then(|| quote!(unsafe));
        quote!({ #start #safety { #path::<#(#generics),*>(#(#arguments),*) } })
    }

    /// Removes `mut` from the parameters of `function`, which now only passes them on. Returns the
    /// copy if it must be defined next to the function.
    pub(super) fn finish(self, function: &mut Function) -> Option<Function> {
        let inputs = function.signature.inputs.iter_mut();
        for (_, mutability) in inputs.filter_map(parameters::plain) {
            *mutability = None;
        }
        self.is_sibling.then_some(self.copy)
    }
}

/// Whether `code` contains a name that looks like a generic parameter of the enclosing `impl`. A
/// function nested in `function` could not use such a parameter.
fn may_name_outer_parameter(function: &Function, code: &[proc_macro2::TokenTree]) -> bool {
    let generics = &function.signature.generics;
    let own = tokens::identifiers(&tokens::trees(generics.params.to_token_stream()));
    let signature = tokens::trees(function.signature.to_token_stream());
    let is_parameter = |name: &Ident, is_in_signature: bool| {
        let text = name.to_string();
        let is_short = text.len() <= 2 && text != "Ok";
        text.starts_with(char::is_uppercase)
            && (is_short || (is_in_signature && text == text.to_uppercase()))
    };
    let in_signature = tokens::identifiers(&signature);
    let has_lifetime = tokens::any_deep(&signature, &|tree| tokens::is_punct(tree, '\''));
    let has_outer_lifetime = has_lifetime
        && generics.lifetimes().next().is_none()
        && !tokens::mentions(&signature, "static");
    let is_outer =
        |name: &Ident| !own.contains(name) && is_parameter(name, in_signature.contains(name));
    has_outer_lifetime || tokens::identifiers(code).iter().any(is_outer)
}
