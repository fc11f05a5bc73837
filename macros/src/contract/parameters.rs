//! The variables that a function's parameters bind.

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
    /// `None` inside a pattern.
    pub(super) ty: Option<Type>,
}

impl Binding {
    pub(super) fn is_self(&self) -> bool {
        self.name == "self"
    }

    pub(super) fn is_reference(&self) -> bool {
        matches!(self.ty, Some(Type::Reference(_)))
    }

    /// Whether its value may be large, or have a destructor.
    pub(super) fn is_owned(&self) -> bool {
        !matches!(&self.ty, Some(ty) if matches!(ty, Type::Reference(_) | Type::Ptr(_)) || types::is_primitive(ty))
    }
}

/// In order, without those under a `cfg`.
///
/// `#[async_trait]` takes each `mut` and each pattern out of the signature, and binds them in a `prelude`
/// such as `let mut n = n;`. There, `self` may be called `receiver`.
pub(super) fn bindings(
    signature: &Signature,
    prelude: &[TokenTree],
    receiver: Option<&str>,
) -> Vec<Binding> {
    let is_certain =
        |attributes: &[Attribute]| !attributes.iter().any(|it| it.path().is_ident("cfg"));
    let mut found = Collector(Vec::new());
    for input in &signature.inputs {
        match input {
            FnArg::Receiver(it) => found.0.push(Binding {
                name: Ident::new("self", it.self_token.span),
                is_mut: it.mutability.is_some(),
                ty: Some(receiver_type(it)),
            }),
            FnArg::Typed(it) if is_certain(&it.attrs) => match &*it.pat {
                Pat::Ident(own) if own.by_ref.is_none() && own.subpat.is_none() => {
                    found.0.push(Binding {
                        name: own.ident.clone(),
                        is_mut: own.mutability.is_some(),
                        ty: Some(types::bare(&it.ty).clone()),
                    });
                }
                pattern => found.visit_pat_mut(&mut pattern.clone()),
            },
            FnArg::Typed(_) => {}
        }
    }
    // Not the `mut` of a type, as in `None::<&mut T>`.
    let lets = (prelude.split(tokens::ends_item)).filter(|it| !tokens::has_word(it, "if"));
    let words: Vec<_> = lets.flat_map(tokens::identifiers).collect();
    for pair in words.windows(2).filter(|it| it[0] == "mut") {
        let name = &pair[1];
        let is_receiver = receiver.is_some_and(|it| name == it);
        let is_it = |it: &&mut Binding| it.name == *name || (is_receiver && it.is_self());
        match found.0.iter_mut().find(is_it) {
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

/// The name and the `mut` of a parameter whose pattern is only `name` or `mut name`.
pub(super) fn plain(input: &mut FnArg) -> Option<(Ident, &mut Option<Token![mut]>)> {
    match input {
        FnArg::Receiver(it) => Some((Ident::from(it.self_token), &mut it.mutability)),
        FnArg::Typed(it) => match &mut *it.pat {
            Pat::Ident(it) if it.by_ref.is_none() => Some((it.ident.clone(), &mut it.mutability)),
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

struct Collector(Vec<Binding>);

impl VisitMut for Collector {
    fn visit_pat_ident_mut(&mut self, pattern: &mut PatIdent) {
        // A name with a capital is a unit struct or a constant.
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
