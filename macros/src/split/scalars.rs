//! A comparison of scalars that borrows no variable.
//!
//! Rust copies the scalars that it compares. A variable that has been borrowed instead stays in a future
//! over every later `.await`, which costs room and perhaps `Send`. Only the types tell which case it is,
//! so both are written out; `tagassert`'s `operands/slot.rs` shows the result, and how one is cut off. That
//! takes long to compile, so it is left out where there is surely no future.

use proc_macro2::TokenStream;
use quote::quote;
use tagassert_core::syntax::tokens;

use super::operand::{Operand, Shape};
use super::{Comparison, no_way_on};
use crate::local::Local;
use crate::site::{Site, futures, marker};

/// A comparison with a branch for scalars, and with `watched` for other types. `None` if `watched` alone
/// costs no future anything, or if an operand cannot be written twice.
pub(super) fn apart(
    site: &Site<'_>,
    comparison: &Comparison<'_>,
    watched: &TokenStream,
    slots: &mut Vec<Local>,
) -> Option<TokenStream> {
    let (left, operator, right) = (&comparison.left, comparison.operator, &comparison.right);
    let mut variables = [left, right].into_iter().filter_map(Operand::variable);
    let has_cost = site.may_be_in_future && variables.any(|it| futures::may_be_in_future(&it));
    if !(has_cost && left.can_be_repeated() && right.can_be_repeated()) {
        return None;
    }
    let (a, b) = (Local::Slot(slots.len()), Local::Slot(slots.len() + 1));
    slots.extend([a, b]);
    let is_stable = !left.is_spent_by(right);
    let left = Reading::new(site, left, a, is_stable);
    let right = Reading::new(site, right, b, true);
    let (first, second) = (&left.operand, &right.operand);
    let witnesses = [&left.witness, &right.witness];
    let rereads = [&left.reread, &right.reread];
    let (private, pending) = (site.private(), Local::Pending);
    let note = no_way_on(&quote!({ #(#rereads)* #private::refute_scalars(&#pending, &#a, &#b) }));
    let note = (left.is_shown && right.is_shown).then(|| quote!(|| #note));
    Some(quote! {
        #a.is_scalar && #b.is_scalar
            && { #a.scalar(); #b.scalar(); #(#witnesses)* true }
            && (#first #(#operator)* #second #note)
        || (!#a.is_scalar && { #a.other(); true } || !#b.is_scalar && { #b.other(); true })
            && (#watched)
    })
}

/// Statements that bind `slots`.
pub(super) fn declare(site: &Site<'_>, slots: &[Local]) -> TokenStream {
    let declaration = |slot| {
        let (private, marker) = (site.private(), marker());
        quote!(let #slot = #private::Slot::new(#marker);)
    };
    slots.iter().map(declaration).collect()
}

/// How an operand's value gets into its slot.
struct Reading {
    operand: TokenStream,
    /// A statement that never runs, and tells the slot its type.
    witness: Option<TokenStream>,
    /// A statement for after a failure.
    reread: Option<TokenStream>,
    is_shown: bool,
}

impl Reading {
    fn new(site: &Site<'_>, operand: &Operand<'_>, slot: Local, is_stable: bool) -> Self {
        // With `ref`, because `&` on a `static mut` is linted.
        let l = Local::Left;
        let read = quote!(match (#operand) { ref #l => #slot.read(#l) });
        let witness = || Some(quote!(if false { let _ = #read; loop {} }));
        let private = site.private();
        let keep = quote!(#private::Slot::keep(#operand, &#slot));
        // A method cannot be called on a value whose type is not inferred yet, so a variable is read
        // again after a failure. That is a borrow, which costs nothing if the site does not go on.
        let is_reread = is_stable
            && match operand.shape {
                Shape::Name | Shape::Element => true,
                // The fields of `self` have known types, and are spared a second `Deref`.
                Shape::Field => !site.may_go_on() && !tokens::mentions(operand.trees, "self"),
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
            // Clippy's `float_cmp` lets `0.0` pass, if it can see the literal.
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
