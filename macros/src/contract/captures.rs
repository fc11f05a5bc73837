//! Controls how a closure or an `async` block around the body captures the function's arguments.
//!
//! The closure borrows the arguments where it can, so that the postconditions can still read them.
//! Rust infers each capture from how the closure uses the variable, so this module generates extra
//! uses that lead to the right kind of capture.
//!
//! The arguments must be dropped in the same order as without a contract. The test
//! `each_strategy_does_what_the_function_does_without_its_contract` guards that.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{Signature, Token, Type};
use tagassert_core::syntax::tokens;

use super::body::{Body, Shape};
use super::clause::{Clause, Moment};
use super::names;
use super::parameters::{self, Binding};
use super::strategy::Strategy;
use crate::syntax::types;

#[derive(Default)]
pub(super) struct Captures {
    /// Statements that rebind arguments as `mut`, at the start of the function.
    pub(super) rebindings: TokenStream,
    /// Statements that use the arguments at the start of the closure. They never run.
    pub(super) uses: TokenStream,
    /// Statements that move the arguments into the closure. They come after `uses`, and do run.
    pub(super) moves: TokenStream,
    /// The parameters that need `mut`.
    mutable: Vec<Ident>,
}

impl Captures {
    /// `exit_clauses` are the clauses that are checked after the body.
    pub(super) fn new(body: &Body, exit_clauses: &[&Clause], strategy: Strategy) -> Self {
        let mut captures = Self::default();
        if matches!(strategy, Strategy::InPlace | Strategy::DropGuard) {
            return captures;
        }
        let statements = tokens::trees(body.block.stream());
        // A closure drops what it owns in the order of first use.
        for binding in body.parameters.iter().rev() {
            let name = match &body.receiver {
                Some(name) if binding.is_self() => Ident::new(name, binding.name.span()),
                _ => binding.name.clone(),
            };
            // Using an argument that the body does not use would hide it from `unused_variables`.
            if names::mention(&statements, &name) {
                let is_needed = strategy == Strategy::Enclosed
                    && exit_clauses.iter().any(|clause| needs(clause, binding));
                captures.add(binding, &name, is_needed, body, strategy);
            }
        }
        captures
    }

    /// Adds the statements for one argument. It `is_needed` if a clause reads it after the body.
    fn add(
        &mut self,
        binding: &Binding,
        name: &Ident,
        is_needed: bool,
        body: &Body,
        strategy: Strategy,
    ) {
        let is_exclusive = binding.ty.as_ref().is_some_and(types::is_mutable_reference);
        // The closure around a type-check-only copy never runs, so it may move any argument.
        let is_taken = is_exclusive
            || strategy == Strategy::TypeCheckCopy
            || may_be_borrowed_from(binding, &body.output);
        if binding.is_reference() && !is_needed && name != "self" {
            // Once the reference is a local of the closure, the body can return it, advance it or
            // assign a shorter borrow to it.
            let mutability = binding.is_mut.then(|| quote!(mut));
            if binding.is_mut {
                self.uses.extend(quote!(let _ = &mut #name;));
            }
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

    /// Adds `mut` to the parameters that are borrowed mutably.
    pub(super) fn edit(&self, signature: &mut Signature) {
        for (name, mutability) in signature.inputs.iter_mut().filter_map(parameters::plain) {
            if self.mutable.contains(&name) {
                mutability.get_or_insert_with(<Token![mut]>::default);
            }
        }
    }
}

/// Whether `clause` reads the argument `binding` outside `old(...)`.
pub(super) fn needs(clause: &Clause, binding: &Binding) -> bool {
    let mentions = |trees| names::mention(&names::take_olds(trees, &mut Vec::new()), &binding.name);
    clause.moment != Moment::Result && (mentions(&clause.condition) || mentions(&clause.message))
}

/// Whether a result of the type `output` may borrow through the value of `binding`. A closure that
/// only borrowed the binding could not return such a result.
fn may_be_borrowed_from(binding: &Binding, output: &Type) -> bool {
    let lifetimes = types::lifetimes(output);
    match &binding.ty {
        _ if !binding.is_owned() => false,
        Some(ty) if !binding.is_self() => types::lifetimes(ty)
            .iter()
            .any(|lifetime| lifetimes.contains(lifetime)),
        _ => !lifetimes.is_empty() || types::text(output).contains("Self::"),
    }
}
