//! A `const fn` cannot call a closure. But it can call a copy of itself that has the body, and so see a
//! `return` that a macro hides:
//!
//! ```text
//! const fn half(n: u8) -> u8 {
//!     let result = { const fn __tagassert_half(n: u8) -> u8 { BODY } __tagassert_half(n) };
//!     postconditions; result
//! }
//! ```
//!
//! Where the copy might mean something else, the body stays [`Tripwired`](super::way::Way::Tripwired).

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{FnArg, GenericParam, Safety, Visibility, parse_quote};
use tagassert_core::syntax::tokens;

use super::body::Body;
use super::clause::Clause;
use super::{captures, parameters};
use crate::syntax::function::Function;

/// The attributes that say how a body is compiled or linted.
const KEPT: [&str; 5] = ["allow", "deny", "target_feature", "track_caller", "warn"];

pub(super) struct Delegate {
    copy: Function,
    /// Whether the copy needs `Self`, and so has to stand beside the function, not in its body.
    is_sibling: bool,
    arguments: Vec<Ident>,
}

impl Delegate {
    /// `None` unless the call surely means what the body did. `running` are the clauses after it.
    pub(super) fn new(function: &Function, body: &Body, running: &[&Clause]) -> Option<Self> {
        let name = |mut input: FnArg| match &input {
            FnArg::Typed(it) if !it.attrs.is_empty() => None,
            _ => Some(parameters::plain(&mut input)?.0),
        };
        let inputs = function.signature.inputs.iter().cloned();
        let arguments = inputs.map(name).collect::<Option<_>>()?;
        // The copy would take or change what a postcondition reads.
        let is_shared = (body.parameters.iter())
            .filter(|it| it.is_mut || it.is_owned())
            .any(|it| running.iter().any(|clause| captures::needs(clause, it)));
        let (signature, statements) = (&function.signature, body.block.stream());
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
            .retain(|it| KEPT.iter().any(|name| it.path().is_ident(name)));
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

    /// An expression that runs the body.
    pub(super) fn call(&self) -> TokenStream {
        let (copy, arguments) = (&self.copy, &self.arguments);
        let (name, generics) = (&copy.signature.ident, &copy.signature.generics.params);
        let generics = generics.iter().filter_map(|it| match it {
            GenericParam::Type(it) => Some(&it.ident),
            GenericParam::Const(it) => Some(&it.ident),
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

    /// Fits `function` to the call, and gives the item that is to stand beside the function.
    pub(super) fn finish(self, function: &mut Function) -> Option<Function> {
        let inputs = function.signature.inputs.iter_mut();
        for (_, mutability) in inputs.filter_map(parameters::plain) {
            *mutability = None;
        }
        self.is_sibling.then_some(self.copy)
    }
}

/// Whether `code` has a name that looks like a parameter of an `impl` around `function`, which an
/// item inside could not use.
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
    let has_lifetime = tokens::any_deep(&signature, &|it| tokens::is_punct(it, '\''));
    (has_lifetime
        && generics.lifetimes().next().is_none()
        && !tokens::mentions(&signature, "static"))
        || (tokens::identifiers(code).iter())
            .any(|it| !own.contains(it) && is_parameter(it, in_signature.contains(it)))
}
