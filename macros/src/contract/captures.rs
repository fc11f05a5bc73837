//! How a closure or an `async` block around the body holds the arguments.
//!
//! The closure borrows them where it can, so that they outlive the postconditions. But Rust infers a capture
//! from the uses alone, and these statements add the uses that make it fit the function.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{Signature, Token, Type};
use tagassert_core::syntax::tokens;

use super::body::{Body, Shape};
use super::clause::{Clause, Moment};
use super::names;
use super::parameters::{self, Binding};
use super::way::Way;
use crate::syntax::types;

#[derive(Default)]
pub(super) struct Captures {
    /// Statements for before all else.
    pub(super) rebindings: TokenStream,
    /// Statements for the start of the closure, which never run.
    pub(super) uses: TokenStream,
    /// Statements for after those, which do.
    pub(super) moves: TokenStream,
    /// The parameters that need `mut`.
    mutable: Vec<Ident>,
}

impl Captures {
    /// `running` are the clauses after the body.
    pub(super) fn new(body: &Body, running: &[&Clause], way: Way) -> Self {
        let mut captures = Self::default();
        if matches!(way, Way::InPlace | Way::Tripwired) {
            return captures;
        }
        let statements = tokens::trees(body.block.stream());
        // A closure drops what it owns in the order of first use.
        for binding in body.parameters.iter().rev() {
            let name = match &body.receiver {
                Some(name) if binding.is_self() => Ident::new(name, binding.name.span()),
                _ => binding.name.clone(),
            };
            // To use an argument that the body does not would hide that from the lints.
            if names::mention(&statements, &name) {
                let is_needed = way == Way::Enclosed && running.iter().any(|it| needs(it, binding));
                captures.add(binding, &name, is_needed, body, way);
            }
        }
        captures
    }

    fn add(&mut self, binding: &Binding, name: &Ident, is_needed: bool, body: &Body, way: Way) {
        let is_exclusive = binding.ty.as_ref().is_some_and(types::is_mutable_reference);
        // The closure of a rehearsal never runs, so it can take what it likes.
        let is_taken =
            is_exclusive || way == Way::Rehearsed || may_be_borrowed_from(binding, &body.output);
        if binding.is_reference() && !is_needed && name != "self" {
            // As a variable of its own, the reference can be returned, advanced or given a shorter
            // borrow.
            let mutability = binding.is_mut.then(|| quote!(mut));
            self.uses
                .extend(binding.is_mut.then(|| quote!(let _ = &mut #name;)));
            self.moves.extend(quote!(let #mutability #name = #name;));
        } else if !is_needed && is_taken {
            self.uses.extend(quote!(let _ = (#name,);));
        } else if is_exclusive {
            self.uses.extend(quote!(let _ = &mut *#name;));
        } else if binding.is_owned() && body.shape == Shape::Async {
            // A shared borrow would be `Send` only for a type that is `Sync`.
            if body.is_direct() && binding.ty.is_some() {
                self.mutable.push(name.clone());
            } else if name == "self" {
                return;
            } else if !binding.is_mut {
                let later = &self.rebindings;
                self.rebindings = quote!(let mut #name = #name; #later);
            }
            self.uses.extend(quote!(let _ = &mut #name;));
        } else if binding.is_owned() && !is_needed {
            self.uses.extend(quote!(let _ = &#name;));
        }
    }

    pub(super) fn edit(&self, signature: &mut Signature) {
        for (name, mutability) in signature.inputs.iter_mut().filter_map(parameters::plain) {
            if self.mutable.contains(&name) {
                mutability.get_or_insert_with(<Token![mut]>::default);
            }
        }
    }
}

pub(super) fn needs(clause: &Clause, binding: &Binding) -> bool {
    let mentions = |trees| names::mention(&names::take_olds(trees, &mut Vec::new()), &binding.name);
    clause.moment != Moment::Result && (mentions(&clause.condition) || mentions(&clause.message))
}

/// Whether a result of the type `output` may borrow through the value of `binding`. A closure that only
/// borrowed the binding could not give such a result.
fn may_be_borrowed_from(binding: &Binding, output: &Type) -> bool {
    let lifetimes = types::lifetimes(output);
    match &binding.ty {
        _ if !binding.is_owned() => false,
        Some(ty) if !binding.is_self() => {
            types::lifetimes(ty).iter().any(|it| lifetimes.contains(it))
        }
        _ => !lifetimes.is_empty() || types::text(output).contains("Self::"),
    }
}
