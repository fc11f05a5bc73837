//! A comparison of scalars that borrows no variable.
//!
//! Rust copies the scalars that it compares. A variable that has been borrowed instead stays in a
//! future over every later `.await`, which costs room and perhaps `Send`. Only the types tell which
//! case it is, so both are written out, and `tagassert::__private::Slot` cuts one off. That
//! takes long to compile, so it is left out where there is surely no future.

use proc_macro2::TokenStream;
use quote::quote;
use tagassert_core::syntax::tokens;

use super::operand::{Operand, Shape};
use super::{Comparison, no_way_on};
use crate::local::Local;
use crate::site::{Site, futures, marker};

/// The comparison for scalars, or else `watched`. `None` if that has no cost, or this has no way.
pub(super) fn apart(
    site: &Site<'_>,
    comparison: &Comparison<'_>,
    watched: &TokenStream,
    slots: &mut Vec<Local>,
) -> Option<TokenStream> {
    let Comparison {
        left,
        operator,
        right,
    } = comparison;
    let is_costly = |it: &Operand<'_>| {
        it.variable()
            .is_some_and(|it| futures::may_be_in_future(&it))
    };
    let has_cost = site.may_be_in_future && (is_costly(left) || is_costly(right));
    if !(has_cost && left.can_be_repeated() && right.can_be_repeated()) {
        return None;
    }
    let (a, b) = (Local::Slot(slots.len()), Local::Slot(slots.len() + 1));
    slots.extend([a, b]);
    let is_stable = !left.is_spent_by(right);
    let (left, right) = (
        Reading::new(site, left, a, is_stable),
        Reading::new(site, right, b, true),
    );
    let (first, second) = (&left.operand, &right.operand);
    let (witnesses, rereads) = (
        [&left.witness, &right.witness],
        [&left.reread, &right.reread],
    );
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
        // again after a failure. That borrows it, which costs nothing if the site does not go on.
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
            // Clippy's `float_cmp` lets `0.0` pass, if it can see it.
            Shape::Constant => (
                quote!((if true { #operand } else { #keep })),
                None,
                Some(quote!(let _ = #keep;)),
                true,
            ),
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
