//! Decides which checks move into the future, when a function that is not `async` returns one.
//!
//! ```text
//! #[requires(t, n <= self.limit)]
//! #[ensures(t, self.limit > 0)]
//! #[ensures(t, |&sum| sum <= old(self.limit) && sum > old(total.get()))]
//! fn call(&mut self, n: u32, total: Total) -> BoxFuture<'static, u32> { Box::pin(async move { BODY
//! }) }
//! ```
//!
//! A postcondition should see what the future has done, and only that, as in an `async fn`. But
//! moving every check into the block would make a `'static` future borrow `self`, and would delay
//! the precondition until the first poll. So what names an argument that the block does not use
//! stays outside:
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

use proc_macro2::{Group, Ident, Span, TokenTree};
use quote::quote;
use syn::Type;
use tagassert_core::syntax::tokens::{self, is_punct};

use super::body::Body;
use super::check::{Check, OTHER_SELF, Stage};
use super::clause::{Clause, Moment};
use super::future::Future;
use super::mention::Mention;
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
    let (waiting, others) = checks
        .iter()
        .partition::<Vec<_>, _>(|check| arguments.must_wait(check));
    let waiting: Vec<_> = waiting.iter().map(|check| check.clause).collect();
    let at_exit: Vec<_> = (others.iter().filter(|check| !check.after.is_empty()))
        .flat_map(|check| check.clause.written())
        .collect();

    let mut deferred = Vec::new();
    for (position, mut outer) in mem::take(checks).into_iter().enumerate() {
        let clause = outer.clause;
        let written = clause.written();
        // An `old` value counts here, because it could borrow, or not be `Send`.
        let unused = arguments.unused_in(&written);
        let can_wait = !outer.after.is_empty() && unused.is_empty();
        let waits = can_wait || arguments.must_wait(&outer);
        // Another clause can move an argument into the future, unless it is a shared reference.
        let can_stay = unused.iter().all(|argument| is_shared(argument));
        let is_taken = !can_stay && arguments.holds_all(&written, &waiting);
        let lent = arguments.to_lend(&outer, &at_exit);
        if !waits && (!is_taken || outer.after.is_empty()) {
            if let Some(lent) = lent {
                let mut inner = Check::new(clause, position, block, Stage::Lent, resolved)?;
                lend(&lent, position, &mut outer, &mut inner, resolved);
                deferred.push(inner);
            }
            checks.push(outer);
            continue;
        }
        let is_plain_postcondition = clause.moment == Moment::Ensures && clause.head.is_none();
        if !waits && lent.is_none() && is_plain_postcondition {
            check_before_the_future(&mut outer);
            checks.push(outer);
            continue;
        }
        let is_early = |old: &Group| arguments.is_early(old, clause, &waiting);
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

/// Makes a postcondition run just before the future takes its arguments. The function does nothing
/// else before it returns, so the postcondition sees the same values as it would then.
fn check_before_the_future(check: &mut Check<'_>) {
    let after = mem::take(&mut check.after);
    let before = &check.before;
    check.before = if check.is_disabled {
        quote!(if false { #before #after })
    } else {
        quote!(#before #after)
    };
}

/// Makes the `inner` copy of a check run if the future can borrow `arguments` and stay `Send`, and
/// the `outer` copy otherwise. `contracts/loan.rs` in `tagassert` explains how.
fn lend(
    arguments: &[&Binding],
    position: usize,
    outer: &mut Check<'_>,
    inner: &mut Check<'_>,
    resolved: &Resolved,
) {
    let facade = resolved.facade(Span::call_site());
    let (loan, saved) = (Local::Loan(position), Local::Saved(position));
    let names = arguments.iter().map(|argument| &argument.name);
    let before = &outer.before;
    outer.before = quote! {
        let #loan = #facade::__private::Offer::new((#(&*#names,)*)).lend();
        let #saved = if ::core::iter::ExactSizeIterator::len(&#loan) == 0 { #before #saved } else { ::core::option::Option::None };
    };
    let names = arguments.iter().map(|argument| {
        if argument.is_self() {
            Ident::new(OTHER_SELF, argument.name.span())
        } else {
            argument.name.clone()
        }
    });
    let after = &inner.after;
    inner.after = quote!(if let ::core::option::Option::Some((#(#names,)*)) = ::core::iter::Iterator::last(#loan) { #after });
}

/// The function's arguments, grouped by what the future does with them. Those that it can copy at
/// no cost are left out.
struct Arguments<'a> {
    future: &'a Future,
    body: &'a Body,
    /// The code in the `async` block.
    statements: Vec<TokenTree>,
    /// The arguments that the block uses.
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
        // A `'static` future holds no reference, so the same name in its block is another variable.
        let is_static = future.lifetime.as_deref() == Some("static")
            && types::lifetimes(&body.output).is_empty();
        let is_out_of_reach = |argument: &Binding| {
            is_static && argument.is_reference() && lifetimes_of(argument).contains(&"_".to_owned())
        };
        let (used, unused) = body
            .parameters
            .iter()
            .filter(|argument| !is_copied(argument))
            .partition(|argument| block.uses(&argument.name) && !is_out_of_reach(argument));
        let statements = &block.block;
        Self {
            future,
            body,
            statements: tokens::trees(quote!(#statements)),
            used,
            unused,
        }
    }

    /// Whether an `old` value of `clause`, which waits for the future, is taken at the call.
    fn is_early(&self, old: &Group, clause: &Clause, waiting: &[&Clause]) -> bool {
        let value = tokens::trees(old.stream());
        if tokens::awaits(&value) || self.would_dangle(&value) {
            return false;
        }
        let can_stay = self.unused_in(&value).into_iter().all(is_shared);
        let takers = if can_stay { &[clause] } else { waiting };
        !self.holds_all(&value, takers) || self.adds_field(&value, clause)
    }

    /// Whether `value` borrows from an argument that is moved into the future, or dropped when the
    /// function returns.
    fn would_dangle(&self, value: &[TokenTree]) -> bool {
        let unused = self.unused_in(value);
        let is_owned = |argument: &&Binding| lifetimes_of(argument).is_empty();
        let borrows = |argument: &&Binding| is_borrow(value, argument);
        let borrows_unused = unused.iter().all(is_owned) && unused.iter().any(borrows);
        let looks_borrowed = match value {
            [first, ..] if is_punct(first, '&') => true,
            [.., method, TokenTree::Group(_)] => method.to_string().starts_with("as_"),
            _ => false,
        };
        borrows_unused || (looks_borrowed && self.takes_any(value))
    }

    /// Whether `code` names an argument that the block uses, other than a shared reference.
    fn takes_any(&self, code: &[TokenTree]) -> bool {
        let mut used = self.used.iter();
        used.any(|argument| !is_shared(argument) && names::uses(code, &argument.name))
    }

    /// Whether the future would capture more of an argument only for the `old` value `value` of
    /// `clause`. That part might not be `Send`, or not live long enough.
    fn adds_field(&self, value: &[TokenTree], clause: &Clause) -> bool {
        // The result of a call may borrow, and then the argument could not be moved.
        if matches!(value, [.., TokenTree::Ident(_), TokenTree::Group(_)]) && self.takes_any(value)
        {
            return false;
        }
        let inside = [self.statements.clone(), without_olds(clause)].concat();
        self.used.iter().any(|argument| {
            let held = fields(&inside, argument);
            let is_pointer = argument.is_reference() || is_moved(argument);
            let takes_pointer = is_shared(argument) || (is_pointer && self.future.is_move);
            let is_whole = takes_pointer || held.is_empty() || held.contains(&None);
            let mut wanted = fields(value, argument);
            // A method that is called through a reference may read what the block changes.
            wanted.retain(|field| field.is_some() || !is_pointer);
            !is_whole && wanted.iter().any(|field| !held.contains(field))
        })
    }

    /// Whether the future holds each argument that `code` names, because its block uses it or one
    /// of the `waiting` clauses names it. Any other argument might not be `Send`, or not live long
    /// enough.
    fn holds_all(&self, code: &[TokenTree], waiting: &[&Clause]) -> bool {
        let is_held = |argument: &&Binding| {
            let mut takers = waiting
                .iter()
                .filter(|clause| names_outside_old(clause, argument));
            // A block captures only the fields that it names, unless they are behind a pointer.
            let taken: Vec<_> = takers
                .clone()
                .flat_map(|clause| fields(&without_olds(clause), argument))
                .collect();
            let is_whole = argument.is_reference()
                || is_moved(argument)
                || taken.is_empty()
                || taken.contains(&None);
            takers.next().is_some()
                && (is_whole
                    || fields(code, argument)
                        .iter()
                        .all(|field| taken.contains(field)))
        };
        self.unused_in(code).iter().all(is_held)
    }

    /// Returns the unused arguments that `check` names, if only its message does so, and the future
    /// may borrow them all. `at_exit` is the code that may still need them when the function
    /// returns.
    fn to_lend(&self, check: &Check<'_>, at_exit: &[TokenTree]) -> Option<Vec<&'a Binding>> {
        let clause = check.clause;
        let can_lend = |argument: &&Binding| {
            let is_exclusive = argument
                .ty
                .as_ref()
                .is_some_and(types::is_mutable_reference);
            // A closure around the body would borrow any other `&mut` argument mutably.
            let is_only_read = argument.is_self()
                && Mention::all(at_exit, &argument.name)
                    .iter()
                    .all(Mention::only_reads);
            self.outlives_future(argument) && (!is_exclusive || is_only_read)
        };
        let named = self.unused_in(&clause.message);
        let can_move = clause.moment == Moment::Ensures
            && !check.is_disabled
            && self.unused_in(&clause.condition).is_empty()
            && names::olds(&clause.written()).is_empty();
        (can_move && named.iter().all(can_lend)).then_some(named)
    }

    fn unused_in(&self, code: &[TokenTree]) -> Vec<&'a Binding> {
        let unused = self.unused.iter().copied();
        unused
            .filter(|argument| names::uses(code, &argument.name))
            .collect()
    }

    /// Whether `argument` is a reference with the lifetime that the return type gives the future.
    fn outlives_future(&self, argument: &Binding) -> bool {
        let is_borrowed_self = |other: &Binding| other.is_self() && !lifetimes_of(other).is_empty();
        argument.is_reference()
            && match self.future.lifetime.as_ref() {
                // An elided lifetime is that of `self`, or else that of the only argument that has
                // one.
                Some(shown) if shown == "_" => {
                    argument.is_self() || !self.body.parameters.iter().any(is_borrowed_self)
                }
                shown => shown.is_some() && shown == lifetimes_of(argument).first(),
            }
    }

    /// Whether `check` is about the future's work, so that it goes into the future together with
    /// every argument that it names.
    fn must_wait(&self, check: &Check<'_>) -> bool {
        let clause = check.clause;
        let code = without_olds(clause);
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
        // Only rustc knows whether an alias hides a lifetime. If the check could not compile
        // outside the future, assuming so loses nothing.
        !adds_borrow
            || self.may_borrow()
            || used.iter().any(|argument| is_moved(argument))
            || (uses_output && self.future.lifetime.is_none() && !may_mean_future(head, &code))
    }

    /// Whether there is any sign that the future may borrow from an argument.
    fn may_borrow(&self) -> bool {
        let borrows = |argument: &&Binding| !lifetimes_of(argument).is_empty();
        types::is_opaque(&self.body.output)
            || !types::lifetimes(&self.body.output).is_empty()
            || self.used.iter().any(borrows)
    }
}

/// Whether `code` could compile with `head` bound to the future itself, as `size_of_val(future)`
/// does.
fn may_mean_future(head: &[TokenTree], code: &[TokenTree]) -> bool {
    let is_word = |tree: &TokenTree| matches!(tree, TokenTree::Ident(_));
    let pattern = tokens::until(head, |tree| is_punct(tree, ':'));
    match pattern.last() {
        Some(TokenTree::Ident(name)) if pattern.iter().all(is_word) => !Mention::all(code, name)
            .iter()
            .any(Mention::rules_out_future),
        _ => false,
    }
}

/// Returns the field that each use of `argument` in `code` names, or `None` for the whole argument.
fn fields(code: &[TokenTree], argument: &Binding) -> Vec<Option<String>> {
    let mentions = Mention::all(code, &argument.name);
    mentions.iter().map(Mention::field).collect()
}

fn without_olds(clause: &Clause) -> Vec<TokenTree> {
    names::take_olds(&clause.written(), &mut Vec::new())
}

/// Whether `clause` names `argument` other than in an `old` value.
fn names_outside_old(clause: &Clause, argument: &Binding) -> bool {
    let head = clause.head.as_deref().unwrap_or_default();
    clause.moment != Moment::Result
        && names::uses(&without_olds(clause), &argument.name)
        && names::variable(head, &argument.name).is_none()
}

/// Whether `value`, which names `argument`, is certainly a borrow. A method of a user's type can
/// return anything, whatever its name is.
fn is_borrow(value: &[TokenTree], argument: &Binding) -> bool {
    const METHODS: [&str; 8] = [
        "as_bytes", "as_deref", "as_ref", "as_slice", "as_str", "chars", "iter", "trim",
    ];
    match value {
        [first, ..] if is_punct(first, '&') => true,
        [TokenTree::Ident(receiver), _, method, TokenTree::Group(_)] => {
            *receiver == argument.name
                && tokens::is_any_word(method, &METHODS)
                && argument.ty.as_ref().is_some_and(is_standard)
        }
        _ => false,
    }
}

/// Whether the methods of `ty` are those of a standard container.
fn is_standard(ty: &Type) -> bool {
    const CONTAINERS: [&str; 10] = [
        "BTreeMap", "BTreeSet", "HashMap", "HashSet", "Option", "PathBuf", "String", "Vec",
        "VecDeque", "str",
    ];
    let Some(last) = types::last_segment(ty) else {
        return matches!(types::bare(ty), Type::Array(_) | Type::Slice(_));
    };
    match &*last.ident.to_string() {
        "Arc" | "Box" | "Rc" => types::arguments(last).any(is_standard),
        name => CONTAINERS.contains(&name),
    }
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

fn is_shared(argument: &Binding) -> bool {
    matches!(&argument.ty, Some(Type::Reference(ty)) if ty.mutability.is_none())
}

fn lifetimes_of(argument: &Binding) -> Vec<String> {
    argument
        .ty
        .as_ref()
        .map(types::lifetimes)
        .unwrap_or_default()
}
