//! Decides when an invariant is checked in a method: on entry, on exit, on the result, or never.

use syn::{Generics, ItemImpl, Type, TypeParamBound, WherePredicate};

use super::marker::{self, Marker};
use super::result::ReturnsSelf;
use crate::contract::clause::Moment;
use crate::contract::{future, parameters};
use crate::error::{Error, Result};
use crate::syntax::function::Function;
use crate::syntax::types;

pub(super) struct Method {
    pub(super) moments: Vec<Moment>,
    pub(super) output: Type,
    pub(super) returns_self: ReturnsSelf,
}

impl Method {
    pub(super) fn new(function: &mut Function, header: &ItemImpl) -> Result<Self> {
        let marker = Marker::of(&function.attributes);
        marker::acknowledge(&mut function.attributes);
        let is_asked = marker == Some(Marker::Check);
        let output = future::written_output(function);
        if marker == Some(Marker::Skip)
            || (function.is_private() && header.trait_.is_none() && !is_asked)
        {
            return Ok(Self {
                moments: Vec::new(),
                output,
                returns_self: ReturnsSelf::No,
            });
        }

        let signature = &function.signature;
        let is_drop = header.trait_.as_ref().is_some_and(|(path, _)| {
            path.segments
                .last()
                .is_some_and(|last| last.ident == "Drop")
        });
        let (on_entry, on_exit) = match signature.receiver().map(parameters::receiver_type) {
            Some(ty) if types::is_mutable_reference(&ty) => (
                true,
                !is_drop && !may_borrow(&output, &ty, &signature.generics),
            ),
            Some(ty) => match types::bare(types::pinned(&ty).unwrap_or(&ty)) {
                Type::Reference(reference) if reference.mutability.is_some() => (true, false),
                ty => (is_asked, is_asked && matches!(ty, Type::Reference(_))),
            },
            None => (false, false),
        };
        let returns_self = ReturnsSelf::of(&output, function, &header.self_ty);
        let mut moments = Vec::from_iter(on_entry.then_some(Moment::Entry));
        moments.extend(on_exit.then_some(Moment::Exit));
        moments.extend((returns_self != ReturnsSelf::No).then_some(Moment::Result));
        if is_asked && moments.is_empty() {
            let message = format!(
                "`{}` neither takes `self` nor returns the type, so there is nothing to check; remove \
                 `#[invariant(check)]`",
                function.name(),
            );
            return Err(Error::new(signature.ident.span(), message));
        }
        Ok(Self {
            moments,
            output,
            returns_self,
        })
    }

    /// Returns the invariant's title in the method's documentation, or `None` unless it certainly
    /// applies.
    pub(super) fn title(&self) -> Option<&'static str> {
        let has = |moment| self.moments.contains(&moment);
        let has_result = self.returns_self == ReturnsSelf::Yes;
        match (has(Moment::Entry), has(Moment::Exit), has_result) {
            (false, _, false) => None,
            (false, _, true) => Some("Invariant of the result"),
            (true, false, false) => Some("Invariant on entry"),
            (true, ..) => Some("Invariant"),
        }
    }
}

/// Whether a result of the type `output` may borrow from a `receiver` that is a reference.
fn may_borrow(output: &Type, receiver: &Type, generics: &Generics) -> bool {
    let captures_all = |ty: &Type| {
        matches!(ty, Type::ImplTrait(opaque) if !opaque.bounds.iter().any(|bound| match bound {
            TypeParamBound::Lifetime(lifetime) => lifetime.ident == "static",
            other => matches!(other, TypeParamBound::PreciseCapture(_)),
        }))
    };
    let own = types::lifetimes(receiver)
        .into_iter()
        .next()
        .unwrap_or_default();
    let predicates = generics
        .where_clause
        .iter()
        .flat_map(|clause| &clause.predicates);
    let predicates = predicates.filter_map(|predicate| match predicate {
        WherePredicate::Lifetime(predicate) => Some((&predicate.lifetime, &predicate.bounds)),
        _ => None,
    });
    let declared = generics
        .lifetimes()
        .map(|parameter| (&parameter.lifetime, &parameter.bounds));
    let outlived: Vec<_> = declared
        .chain(predicates)
        .filter(|(lifetime, _)| lifetime.ident == own)
        .flat_map(|(_, bounds)| bounds.iter().map(|bound| bound.ident.to_string()))
        .collect();
    types::any(output, captures_all)
        || types::lifetimes(output)
            .iter()
            .any(|name| name == "_" || *name == own || outlived.contains(name))
}
