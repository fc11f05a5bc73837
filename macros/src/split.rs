//! A condition, rewritten so that a failed comparison notes its operands.
//!
//! Each comparison keeps its place in the `&&` chain, its operator and its right side. So rustc
//! evaluates, coerces and drops what it would for `assert!`, and in the same order.

mod operand;

use std::slice;

use proc_macro2::{Span, TokenStream, TokenTree};
use tagassert_core::syntax::operators::{self, Kind, Operator};
use tagassert_core::syntax::tokens;

use crate::local::Local;
use crate::site::{Condition, Site};
use crate::syntax::grouping;
use quote::{quote, quote_spanned};

pub(crate) fn condition(site: &Site<'_>, condition: &TokenTree) -> Condition {
    let plain = || Condition::Plain(quote!(#condition));
    if !site.shows_operands(condition) {
        return plain();
    }
    let trees = grouping::unwrap(slice::from_ref(condition));
    let found = operators::scan(&trees).unwrap_or_default();
    let has = |kind: Kind| found.iter().any(|it| it.kind == kind);
    if has(Kind::Or) || !has(Kind::Comparison) {
        return plain();
    }

    let mut earlier = Vec::new();
    let (mut start, mut comparison) = (0, None);
    for Operator { kind, range } in &found {
        match kind {
            // `a < b < c` is for rustc to refuse.
            Kind::Comparison if comparison.is_some() => return plain(),
            Kind::Comparison => comparison = Some([range.start - start, range.end - start]),
            Kind::And => {
                let link = link(site, &trees[start..range.start], comparison.take());
                earlier.push(quote!((#link) &&));
                start = range.end;
            }
            Kind::Or | Kind::Tighter => {}
        }
    }
    let last = link(site, &trees[start..], comparison);
    Condition::Noting(if earlier.is_empty() {
        last
    } else {
        quote!(#(#earlier)* (#last))
    })
}

/// One operand of `&&`, and where its comparison operator starts and ends, if it has one.
fn link(site: &Site<'_>, trees: &[TokenTree], operator: Option<[usize; 2]>) -> TokenStream {
    let Some([start, end]) = operator else {
        return grouping::rebuild(trees);
    };
    let (left, operator, right) = (&trees[..start], &trees[start..end], &trees[end..]);
    let Some(split) = comparison(site, left, operator, right) else {
        return grouping::rebuild(trees);
    };
    if !operand::may_be_linted(left, operator, right) {
        return split;
    }
    // rustc lints a comparison only as it was written. This copy never runs, and what it moves
    // stays unmoved, because it does not end.
    let written = grouping::rebuild(trees);
    quote!(if false { let _ = #written; loop {} } else { true } && (#split))
}

fn comparison(
    site: &Site<'_>,
    left: &[TokenTree],
    operator: &[TokenTree],
    right: &[TokenTree],
) -> Option<TokenStream> {
    let (l, r) = (Local::Left, Local::Right);
    let (left_is_name, right_is_name) = (operand::is_name(left), operand::is_name(right));
    // A local that has been borrowed is kept over every later `.await`, where Rust would only have
    // read a scalar from it. That could cost a future its `Send`.
    if (left_is_name && !right_is_name && operand::looks_like_a_pointer(right))
        || (operand::is_field(left) && tokens::awaits(right))
    {
        return None;
    }
    // What stands for the left operand is where an error about it points.
    let at_left = Span::call_site().located_at(left.first()?.span());
    // Clippy's `float_cmp` allows such an operand only where it can see it.
    let is_watched = !right_is_name || operand::may_be_exact(left);
    let (left, right) = (grouping::rebuild(left), grouping::rebuild(right));
    // Operands are borrowed with `ref`, because `&` on a `static mut` is linted.
    if is_watched {
        let watch = site.watch(l);
        let watch = quote_spanned!(at_left=> match (#left) { ref #l => #watch });
        return Some(quote!(#watch #(#operator)* (#right)));
    }
    // A name runs no code, so it cannot change the left side, and can wait to be borrowed until
    // the verdict is in. That is cheaper to compile, and leaves raw pointers alone.
    let refute = site.refute(l, &r);
    let refute = quote!(match #right { ref #r => #refute });
    Some(if left_is_name {
        quote!(#left #(#operator)* #right || match #left { ref #l => #refute })
    } else {
        let held = quote_spanned!(at_left=> (*#l));
        quote!(match (#left) { ref #l => #held #(#operator)* #right || #refute })
    })
}
