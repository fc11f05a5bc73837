//! Decides which checks move into the future, when a function that is not `async` returns one.
//!
//! ```text
//! #[requires(t, n <= self.limit)]
//! #[ensures(t, self.limit == old(self.limit))]
//! #[ensures(t, |&sum| sum <= old(self.limit))]
//! fn call(&mut self, n: u32) -> BoxFuture<'static, u32> { Box::pin(async move { BODY }) }
//! ```
//!
//! A postcondition should see what the future has done. But moving every check into the block would
//! make a `'static` future borrow `self`, and would delay the precondition until the first poll. So each
//! check is placed on its own:
//!
//! ```text
//! check(n <= self.limit);
//! let old_1 = self.limit;
//! let old_2 = self.limit;
//! let future = Box::pin(async move { let sum = { BODY }; check(sum <= old_2); sum });
//! check(self.limit == old_1);
//! future
//! ```
//!
//! `tests/fixtures/returned_futures.rs` records when each kind of check runs.

use std::mem;

use proc_macro2::{Group, TokenTree};
use quote::quote;
use syn::Type;
use tagassert_core::syntax::tokens::{self, is_punct};

use super::body::Body;
use super::check::Check;
use super::clause::{Clause, Moment};
use super::future::Future;
use super::names;
use super::parameters::Binding;
use crate::error::Result;
use crate::local::Local;
use crate::resolved::Resolved;
use crate::syntax::types;

/// Removes the checks that belong in the future's `block` from `checks`, which were made for the
/// function's `body`, and returns them.
pub(super) fn take<'a>(
    checks: &mut Vec<Check<'a>>,
    future: &Future,
    body: &Body,
    block: &Body,
    resolved: &Resolved,
) -> Result<Vec<Check<'a>>> {
    let arguments = Arguments::new(future, body, block);
    let mut deferred = Vec::new();
    for (position, mut outer) in mem::take(checks).into_iter().enumerate() {
        let clause = outer.clause;
        let mut olds = Vec::new();
        let written = [&clause.condition[..], &clause.message].concat();
        let code = names::take_olds(&written, &mut olds);
        let waits = tokens::awaits(&written)
            || (!outer.after.is_empty() && arguments.waits(clause, &code, &written));
        if !waits {
            checks.push(outer);
            continue;
        }
        let mut inner = Check::new(clause, position, block, resolved)?;
        let has_olds = !olds.is_empty() && !outer.after.is_empty();
        if has_olds && !arguments.are_tied_to_block(&olds) {
            // The iterator is not `Copy`, so even a block without `move` captures the values by
            // move. Unlike a `Cell`, it leaves the future `Sync`.
            let saved = Local::Saved(position);
            outer
                .before
                .extend(quote!(let #saved = ::core::iter::IntoIterator::into_iter(#saved);));
            outer.after = quote!();
            inner.before = quote!(let #saved = ::core::iter::Iterator::last(#saved););
            checks.push(outer);
        }
        deferred.push(inner);
    }
    Ok(deferred)
}

/// The function's arguments, grouped by what the future does with them. Those that it can copy at
/// no cost are left out.
struct Arguments<'a> {
    /// The arguments that the `async` block uses.
    held: Vec<&'a Binding>,
    /// The arguments that it would capture only because a check names them.
    others: Vec<&'a Binding>,
    /// Whether the future is allowed to borrow from an argument.
    may_borrow: bool,
}

impl<'a> Arguments<'a> {
    fn new(future: &Future, body: &'a Body, block: &Body) -> Self {
        let is_copied = |argument: &Binding| {
            let is_primitive = argument.ty.as_ref().is_some_and(types::is_primitive);
            future.is_move && is_primitive && !argument.is_mut
        };
        let (held, others): (Vec<_>, _) = body
            .parameters
            .iter()
            .filter(|argument| !is_copied(argument))
            .partition(|argument| block.uses(&argument.name));
        let may_borrow = types::is_opaque(&body.output)
            || !types::lifetimes(&body.output).is_empty()
            || held
                .iter()
                .any(|argument| !lifetimes_of(argument).is_empty());
        Self {
            held,
            others,
            may_borrow,
        }
    }

    /// Whether `clause`, which follows the body, is checked inside the future. `written` is its
    /// condition and message, and `code` is the same without the `old` values.
    fn waits(&self, clause: &Clause, code: &[TokenTree], written: &[TokenTree]) -> bool {
        // In this clause, `self` is the result and not an argument.
        if clause.moment == Moment::Result {
            return true;
        }
        let head = clause.head.as_deref().unwrap_or_default();
        let names = |argument: &Binding| {
            names::uses(code, &argument.name) && names::variable(head, &argument.name).is_none()
        };
        let uses_output = match head {
            [] => false,
            [TokenTree::Ident(name)] => names::uses(code, name),
            _ => true,
        };
        if uses_output || self.held.iter().any(|argument| names(argument)) {
            // The clause is about the future's work, so it moves into the future if that can
            // compile. An output type such as `Self::Future` can hide a named lifetime.
            let must_stay = |argument: &Binding| {
                let lifetimes = lifetimes_of(argument);
                if uses_output {
                    lifetimes.iter().any(|lifetime| lifetime == "_")
                } else {
                    !lifetimes.is_empty()
                }
            };
            let mut captured = self.others.iter().filter(|argument| names(argument));
            self.may_borrow || !captured.any(|argument| must_stay(argument))
        } else {
            // An `old` value counts here, because it could borrow, or not be `Send`.
            !uses_any(written, &self.others)
        }
    }

    /// Whether the `old` values of a clause must be evaluated inside the block. That is so if one
    /// awaits, or if it may borrow from an argument that is then moved into the block.
    fn are_tied_to_block(&self, olds: &[Group]) -> bool {
        let all = tokens::trees(quote!(#(#olds)*));
        let may_borrow = |old: &Group| {
            let value = tokens::trees(old.stream());
            let mut used = self
                .held
                .iter()
                .filter(|held| names::uses(&value, &held.name));
            match &value[..] {
                [first, ..] if is_punct(first, '&') => used.next().is_some(),
                [.., TokenTree::Ident(method), _] if method.to_string().starts_with("as_") => {
                    used.next().is_some()
                }
                // Any other call may borrow too. Waiting is harmless if nobody else can change the
                // argument, and the block captures nothing more.
                [.., TokenTree::Ident(_), TokenTree::Group(_)] => {
                    used.any(|held| is_exclusive(held)) && !uses_any(&all, &self.others)
                }
                _ => false,
            }
        };
        tokens::awaits(&all) || olds.iter().any(may_borrow)
    }
}

fn uses_any(code: &[TokenTree], arguments: &[&Binding]) -> bool {
    arguments
        .iter()
        .any(|argument| names::uses(code, &argument.name))
}

/// Whether the function owns `argument`, and its type shows no sign of another owner.
fn is_exclusive(argument: &Binding) -> bool {
    let is_shared = |ty: &Type| {
        types::last_segment(ty).is_some_and(|last| last.ident == "Arc" || last.ident == "Rc")
    };
    argument.is_owned()
        && argument
            .ty
            .as_ref()
            .is_none_or(|ty| !types::any(ty, is_shared))
}

fn lifetimes_of(argument: &Binding) -> Vec<String> {
    argument
        .ty
        .as_ref()
        .map(types::lifetimes)
        .unwrap_or_default()
}
