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
        if has_olds && !olds.iter().any(|old| arguments.is_tied_to_block(old)) {
            // A `Cell` is not `Copy`, so even a block without `move` captures the values by move.
            let saved = Local::Saved(position);
            outer
                .before
                .extend(quote!(let #saved = ::core::cell::Cell::new(#saved);));
            outer.after = quote!();
            inner.before = quote!(let #saved = #saved.into_inner(););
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
            || held.iter().any(|argument| borrows(argument));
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
            // compile.
            self.may_borrow
                || !(self.others.iter()).any(|argument| names(argument) && borrows(argument))
        } else {
            // An `old` value counts here, because it could borrow, or not be `Send`.
            !(self.others.iter()).any(|argument| names::uses(written, &argument.name))
        }
    }

    /// Whether an `old` value can only be evaluated inside the block. That is so if it awaits, or
    /// if it looks like a borrow of an argument that is then moved into the block.
    fn is_tied_to_block(&self, old: &Group) -> bool {
        let value = tokens::trees(old.stream());
        let is_borrow = match &value[..] {
            [first, ..] if is_punct(first, '&') => true,
            [.., TokenTree::Ident(method), _] => method.to_string().starts_with("as_"),
            _ => false,
        };
        let is_held = self
            .held
            .iter()
            .any(|argument| names::uses(&value, &argument.name));
        tokens::awaits(&value) || (is_borrow && is_held)
    }
}

fn borrows(argument: &Binding) -> bool {
    argument
        .ty
        .as_ref()
        .is_some_and(|ty| !types::lifetimes(ty).is_empty())
}
