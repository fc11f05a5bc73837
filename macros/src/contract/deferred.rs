//! Decides which checks move into the future, when a function that is not `async` returns one.
//!
//! ```text
//! #[requires(t, n <= self.limit)]
//! #[ensures(t, self.limit > 0)]
//! #[ensures(t, |&sum| sum <= old(self.limit) && sum > old(total.get()))]
//! fn call(&mut self, n: u32, total: Total) -> BoxFuture<'static, u32> { Box::pin(async move { BODY }) }
//! ```
//!
//! A postcondition should see what the future has done, and only that, as in an `async fn`. But moving
//! every check into the block would make a `'static` future borrow `self`, and would delay the
//! precondition until the first poll. So what names an argument that the future cannot hold stays outside:
//!
//! ```text
//! check(n <= self.limit);
//! let old_0 = self.limit;
//! let future = Box::pin(async move {
//!     let old_1 = total.get(); let sum = { BODY }; check(sum <= old_0 && sum > old_1); sum
//! });
//! check(self.limit > 0);
//! future
//! ```
//!
//! `docs/contracts.md` has the rules as a table, and `tests/returned_futures.rs` tests each case.

use std::mem;

use proc_macro2::{Delimiter, Group, TokenTree};
use syn::Type;
use tagassert_core::syntax::tokens::{self, is_punct};

use super::body::Body;
use super::check::{Check, Stage};
use super::clause::{Clause, Moment};
use super::future::Future;
use super::names;
use super::parameters::Binding;
use crate::error::Result;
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
    // An argument that one check takes into the future is no longer available outside it.
    let mut outside = arguments.unused.clone();
    outside.retain(|argument| !arguments.can_hold(argument));
    for check in checks.iter().filter(|check| arguments.must_wait(check)) {
        outside.retain(|argument| !names_outside_old(check.clause, argument));
    }

    let mut deferred = Vec::new();
    for (position, outer) in mem::take(checks).into_iter().enumerate() {
        let clause = outer.clause;
        let written = clause.written();
        // An `old` value counts here, because it could borrow, or not be `Send`.
        let can_wait = !outer.after.is_empty() && !uses_any(&written, &outside);
        if !can_wait && !arguments.must_wait(&outer) {
            checks.push(outer);
            continue;
        }
        let is_early = |old: &Group| {
            let value = tokens::trees(old.stream());
            // A field of an unused argument has the same value at both times. Copying it early
            // keeps the future `Send`, even if the argument is not.
            let is_field = !value.iter().any(is_call_or_borrow);
            let early = if is_field {
                &arguments.unused
            } else {
                &outside
            };
            uses_any(&value, early) && !tokens::awaits(&value)
        };
        let early: Vec<_> = names::olds(&written).iter().map(is_early).collect();
        let mut stage = Stage::Whole;
        if early.contains(&true) && !outer.after.is_empty() {
            checks.push(Check::new(
                clause,
                position,
                body,
                Stage::Call(&early),
                resolved,
            )?);
            stage = Stage::Poll(&early);
        }
        deferred.push(Check::new(clause, position, block, stage, resolved)?);
    }
    Ok(deferred)
}

/// The function's arguments, grouped by what the future does with them. Those that it can copy at
/// no cost are left out.
struct Arguments<'a> {
    future: &'a Future,
    body: &'a Body,
    /// The arguments that the `async` block uses.
    used: Vec<&'a Binding>,
    /// The arguments that it would capture only because a check names them.
    unused: Vec<&'a Binding>,
}

impl<'a> Arguments<'a> {
    fn new(future: &'a Future, body: &'a Body, block: &Body) -> Self {
        let is_copied = |argument: &Binding| {
            let is_primitive = argument.ty.as_ref().is_some_and(types::is_primitive);
            future.is_move && is_primitive && !argument.is_mut
        };
        let (used, unused) = body
            .parameters
            .iter()
            .filter(|argument| !is_copied(argument))
            .partition(|argument| block.uses(&argument.name));
        Self {
            future,
            body,
            used,
            unused,
        }
    }

    /// Whether the signature shows that the future can hold an `argument` that its block does not use.
    fn can_hold(&self, argument: &Binding) -> bool {
        let is_borrowed_self = |other: &Binding| other.is_self() && !lifetimes_of(other).is_empty();
        let lives_long_enough = |lifetime: &String| match self.future.lifetime.as_deref() {
            // An elided lifetime is that of `self`, or else that of the only argument that has one.
            Some("_") => argument.is_self() || !self.body.parameters.iter().any(is_borrowed_self),
            shown => shown == Some(lifetime),
        };
        let is_plain = |ty: &Type| !types::any(ty, may_not_be_send_or_static);
        self.future.is_move
            && argument.ty.as_ref().is_some_and(is_plain)
            && lifetimes_of(argument).iter().all(lives_long_enough)
    }

    /// Whether `check` is about the future's work, so that it goes into the future together with
    /// every argument that it names.
    fn must_wait(&self, check: &Check<'_>) -> bool {
        let clause = check.clause;
        let code = names::take_olds(&clause.written(), &mut Vec::new());
        if tokens::awaits(&clause.written()) {
            return true;
        } else if check.after.is_empty() {
            return false;
        } else if clause.moment == Moment::Result {
            // In this clause, `self` is the result and not an argument.
            return true;
        }
        let head = clause.head.as_deref().unwrap_or_default();
        let uses_output = match head {
            [] => false,
            [TokenTree::Ident(name)] => names::uses(&code, name),
            _ => true,
        };
        let is_named = |argument: &&&Binding| names_outside_old(clause, argument);
        let used: Vec<_> = self.used.iter().filter(is_named).collect();
        if !uses_output && used.is_empty() {
            return false;
        }
        // An output type such as `Self::Future` can hide a named lifetime.
        let mut borrows = (self.unused.iter().filter(is_named)).flat_map(|new| lifetimes_of(new));
        let adds_borrow = borrows.any(|lifetime| lifetime == "_" || !uses_output);
        // Only rustc knows whether an alias hides a lifetime. If the check could not compile outside
        // the future, assuming so loses nothing.
        !adds_borrow
            || self.may_borrow()
            || used.iter().any(|argument| is_moved(argument))
            || (uses_output && self.future.lifetime.is_none() && !self.may_mean_future(head, &code))
    }

    /// Whether there is any sign that the future may borrow from an argument.
    fn may_borrow(&self) -> bool {
        let borrows = |argument: &&Binding| !lifetimes_of(argument).is_empty();
        types::is_opaque(&self.body.output)
            || !types::lifetimes(&self.body.output).is_empty()
            || self.used.iter().any(borrows)
    }

    /// Whether `code` may expect `head` to be the future itself, as `size_of_val(future)` does. It
    /// does not if the return type is an alias that names the output.
    fn may_mean_future(&self, head: &[TokenTree], code: &[TokenTree]) -> bool {
        let is_passed_head = |tree: &TokenTree| {
            let list = tokens::group(tree, Delimiter::Parenthesis);
            list.is_some_and(|list| types::text(&list.stream()) == tokens::text(head))
        };
        types::last_segment(&self.body.output).is_some_and(|alias| alias.arguments.is_none())
            && tokens::any_deep(code, &is_passed_head)
    }
}

/// Whether `clause` names `argument` other than in an `old` value.
fn names_outside_old(clause: &Clause, argument: &Binding) -> bool {
    let code = names::take_olds(&clause.written(), &mut Vec::new());
    let head = clause.head.as_deref().unwrap_or_default();
    clause.moment != Moment::Result
        && names::uses(&code, &argument.name)
        && names::variable(head, &argument.name).is_none()
}

fn uses_any(code: &[TokenTree], arguments: &[&Binding]) -> bool {
    arguments
        .iter()
        .any(|argument| names::uses(code, &argument.name))
}

fn is_call_or_borrow(tree: &TokenTree) -> bool {
    matches!(tree, TokenTree::Group(_)) || is_punct(tree, '&')
}

/// Whether `argument` is certainly not `Copy`, so that a block which uses it takes it away.
fn is_moved(argument: &Binding) -> bool {
    let last = argument.ty.as_ref().and_then(types::last_segment);
    last.is_some_and(|last| {
        matches!(
            &*last.ident.to_string(),
            "Arc" | "Box" | "Rc" | "String" | "Vec"
        )
    })
}

/// Whether holding a `ty` is likely to break a future's bounds. A name of one letter is taken to be
/// a type parameter.
fn may_not_be_send_or_static(ty: &Type) -> bool {
    match types::last_segment(ty).map(|last| last.ident.to_string()) {
        Some(name) => name.len() == 1 || matches!(&*name, "Cell" | "Rc" | "RefCell"),
        None => matches!(ty, Type::ImplTrait(_) | Type::Ptr(_) | Type::TraitObject(_)),
    }
}

fn lifetimes_of(argument: &Binding) -> Vec<String> {
    argument
        .ty
        .as_ref()
        .map(types::lifetimes)
        .unwrap_or_default()
}
