//! Lists the variables that a function's parameters bind, which a contract may need to capture or
//! read.

use proc_macro2::{Ident, TokenTree};
use syn::visit_mut::{self, VisitMut};
use syn::{
    Attribute, FnArg, Pat, PatIdent, Receiver, ReceiverKind, Signature, Token, Type, parse_quote,
};
use tagassert_core::syntax::tokens;

use crate::syntax::types;

pub(super) struct Binding {
    pub(super) name: Ident,
    pub(super) is_mut: bool,
    /// The declared type, or `None` for a variable inside a pattern.
    pub(super) ty: Option<Type>,
}

impl Binding {
    pub(super) fn is_self(&self) -> bool {
        self.name == "self"
    }

    pub(super) fn is_reference(&self) -> bool {
        matches!(self.ty, Some(Type::Reference(_)))
    }

    /// Whether the value may be large or have a destructor.
    pub(super) fn is_owned(&self) -> bool {
        match &self.ty {
            Some(Type::Reference(_) | Type::Ptr(_)) => false,
            Some(ty) => !types::is_primitive(ty),
            None => true,
        }
    }
}

/// Returns the bindings of `signature` in order, except for parameters that have a `#[cfg]`.
///
/// `#[async_trait]` moves each `mut` and each pattern from the signature to a `prelude` such as
/// `let mut n = n;`. If the prelude renames `self`, `receiver` is the new name.
pub(super) fn bindings(
    signature: &Signature,
    prelude: &[TokenTree],
    receiver: Option<&str>,
) -> Vec<Binding> {
    let is_unconditional = |attributes: &[Attribute]| {
        !attributes
            .iter()
            .any(|attribute| attribute.path().is_ident("cfg"))
    };
    let mut found = Collector(Vec::new());
    for input in &signature.inputs {
        match input {
            FnArg::Receiver(receiver) => found.0.push(Binding {
                name: Ident::new("self", receiver.self_token.span),
                is_mut: receiver.mutability.is_some(),
                ty: Some(receiver_type(receiver)),
            }),
            FnArg::Typed(typed) if is_unconditional(&typed.attrs) => match &*typed.pat {
                Pat::Ident(own) if own.by_ref.is_none() && own.subpat.is_none() => {
                    found.0.push(Binding {
                        name: own.ident.clone(),
                        is_mut: own.mutability.is_some(),
                        ty: Some(types::bare(&typed.ty).clone()),
                    });
                }
                pattern => found.visit_pat_mut(&mut pattern.clone()),
            },
            FnArg::Typed(_) => {}
        }
    }
    // The `if` statement is skipped, because a `mut` there is part of a type, as in `None::<&mut
    // T>`.
    let lets = prelude
        .split(tokens::ends_item)
        .filter(|statement| !tokens::has_word(statement, "if"));
    let words: Vec<_> = lets.flat_map(tokens::identifiers).collect();
    for pair in words.windows(2).filter(|pair| pair[0] == "mut") {
        let name = &pair[1];
        let is_receiver = receiver.is_some_and(|receiver| name == receiver);
        let is_same =
            |binding: &&mut Binding| binding.name == *name || (is_receiver && binding.is_self());
        match found.0.iter_mut().find(is_same) {
            // `&mut self` becomes `let mut __self = self;` too.
            Some(binding) => binding.is_mut = !(is_receiver && binding.is_reference()),
            None => found.0.push(Binding {
                name: name.clone(),
                is_mut: true,
                ty: None,
            }),
        }
    }
    found.0
}

/// Returns the name and the `mut` token of a parameter whose pattern is just `name` or `mut name`.
pub(super) fn plain(input: &mut FnArg) -> Option<(Ident, &mut Option<Token![mut]>)> {
    match input {
        FnArg::Receiver(receiver) => {
            Some((Ident::from(receiver.self_token), &mut receiver.mutability))
        }
        FnArg::Typed(typed) => match &mut *typed.pat {
            Pat::Ident(pattern) if pattern.by_ref.is_none() => {
                Some((pattern.ident.clone(), &mut pattern.mutability))
            }
            _ => None,
        },
    }
}

pub(crate) fn receiver_type(receiver: &Receiver) -> Type {
    match &receiver.kind {
        ReceiverKind::Reference(_, lifetime, mutability) => {
            parse_quote!(&#lifetime #mutability Self)
        }
        ReceiverKind::Typed(_, ty) => types::bare(ty).clone(),
        _ => parse_quote!(Self),
    }
}

/// Collects the variables in a pattern.
struct Collector(Vec<Binding>);

impl VisitMut for Collector {
    fn visit_pat_ident_mut(&mut self, pattern: &mut PatIdent) {
        // A capitalised name is a unit struct or a constant.
        if !pattern.ident.to_string().starts_with(char::is_uppercase) {
            self.0.push(Binding {
                name: pattern.ident.clone(),
                is_mut: pattern.mutability.is_some() && pattern.by_ref.is_none(),
                ty: None,
            });
        }
        visit_mut::visit_pat_ident_mut(self, pattern);
    }
}
