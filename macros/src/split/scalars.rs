//! Generates a comparison that does not borrow its operands if they are scalars.
//!
//! Rust copies the scalars that it compares. A variable that is borrowed instead stays in a future
//! across every later `.await`, which makes the future larger and may stop it from being `Send`.
//! Only the types tell which case applies, so we generate both branches. `operands/slot.rs` in
//! `tagassert` shows the expansion, and how rustc removes the unused branch. This code is slow to
//! compile, so it is left out where the check is certainly not inside a future.

use proc_macro2::TokenStream;
use quote::quote;
use tagassert_core::syntax::tokens;

use super::operand::{Operand, Shape};
use super::{Comparison, never_true};
use crate::local::Local;
use crate::site::futures::{self, Macros};
use crate::site::{Site, marker};

/// Returns a comparison with one branch for scalars, and with `watched` for other types. Returns
/// `None` if `watched` alone cannot make a future larger, or if an operand cannot be written twice.
pub(super) fn with_scalar_branch(
    site: &Site<'_>,
    comparison: &Comparison<'_>,
    watched: &TokenStream,
    slots: &mut Vec<Local>,
) -> Option<TokenStream> {
    let left = &comparison.left;
    let operator = comparison.operator;
    let right = &comparison.right;
    let mut variables = [left, right].into_iter().filter_map(Operand::variable);
    let has_cost = site.may_be_in_future
        && variables.any(|variable| futures::may_be_in_future(&variable, Macros::All));
    if !(has_cost && left.can_be_repeated() && right.can_be_repeated()) {
        return None;
    }
    let a = Local::Slot(slots.len());
    let b = Local::Slot(slots.len() + 1);
    slots.extend([a, b]);
    let is_stable = !left.is_invalidated_by(right);
    let left = Reading::new(site, left, a, is_stable);
    let right = Reading::new(site, right, b, true);
    let first = &left.operand;
    let second = &right.operand;
    let witnesses = [&left.witness, &right.witness];
    let rereads = [&left.reread, &right.reread];
    let private = site.private();
    let pending = Local::Pending;
    let record =
        never_true(&quote!({ #(#rereads)* #private::record_scalars(&#pending, &#a, &#b) }));
    let record = (left.is_shown && right.is_shown).then(|| quote!(|| #record));
    Some(quote! {
        #a.is_scalar && #b.is_scalar
            && { #a.scalar(); #b.scalar(); #(#witnesses)* true }
            && (#first #(#operator)* #second #record)
        || (!#a.is_scalar && { #a.other(); true } || !#b.is_scalar && { #b.other(); true })
            && (#watched)
    })
}

/// Returns the statements that bind `slots`.
pub(super) fn declare(site: &Site<'_>, slots: &[Local]) -> TokenStream {
    let declaration = |slot| {
        let private = site.private();
        let marker = marker();
        quote!(let #slot = #private::Slot::new(#marker);)
    };
    slots.iter().map(declaration).collect()
}

/// How an operand's value gets into its slot.
struct Reading {
    /// The expression that takes the operand's place in the comparison.
    operand: TokenStream,
    /// A statement that never runs, from which the slot's type is inferred.
    witness: Option<TokenStream>,
    /// A statement that fills the slot after a failure.
    reread: Option<TokenStream>,
    /// Whether the slot is filled by the time of the report.
    is_shown: bool,
}

impl Reading {
    fn new(site: &Site<'_>, operand: &Operand<'_>, slot: Local, is_stable: bool) -> Self {
        // This uses `ref`, because `&` on a `static mut` triggers a lint.
        let borrowed = Local::Left;
        let read = quote!(match (#operand) { ref #borrowed => #slot.read(#borrowed) });
        let witness = || Some(quote!(if false { let _ = #read; loop {} }));
        let private = site.private();
        let keep = quote!(#private::Slot::keep(#operand, &#slot));
        // A method cannot be called on a value whose type is not inferred yet, so a variable is
        // read again after a failure instead. That borrows it, which costs nothing unless the check
        // continues after the failure.
        let is_reread = is_stable
            && match operand.shape {
                Shape::Name | Shape::Element => true,
                // The fields of `self` have known types, so they can avoid a second `Deref`.
                Shape::Field => !site.may_continue() && !tokens::mentions(operand.trees, "self"),
                _ => false,
            };
        let (operand, witness, reread, is_shown) = match operand.shape {
            _ if is_reread => (quote!((#operand)), None, Some(quote!(let _ = #read;)), true),
            Shape::Name | Shape::Element => (quote!((#operand)), witness(), None, false),
            Shape::Field => {
                let take = quote!({ use #private::{TakeOther as _, TakeScalar as _}; (#operand).__tagassert_take() });
                let taken = quote!((*#slot.taken(#take, &mut ::core::option::Option::None)));
                (taken, witness(), None, true)
            }
            Shape::Place => (quote!((*#read)), None, None, true),
            // Clippy's `float_cmp` allows a comparison with `0.0` only if it can see the literal.
            Shape::Constant => {
                let seen = quote!((if true { #operand } else { #keep }));
                (seen, None, Some(quote!(let _ = #keep;)), true)
            }
            Shape::Value | Shape::Unknown => (keep, None, None, true),
        };
        Self {
            operand,
            witness,
            reread,
            is_shown,
        }
    }
}
