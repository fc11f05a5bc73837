//! A condition, rewritten so that a failed comparison notes its operands.
//!
//! The goal is `left: 9, right: 4` in the report of `tag_assert!(t, a.len() < b)`, for a condition that
//! means just what it does in `assert!`. The plain way is that of `assert_eq!`:
//!
//! ```text
//! match (&a.len(), &b) { (left, right) => if !(*left < *right) { fail(left, right) } }
//! ```
//!
//! But that needs `Debug`, and the right side no longer takes its type from the left, or is coerced to
//! it. The temporaries, lock guards among them, live through the panic. So instead each comparison keeps
//! its place in the `&&` chain, its operator and its right side, and only notes its operands as text:
//!
//! ```text
//! let check = Pending::new(Panic);
//! if !(match a.len() { ref left => watch(&check, left, PartialOrd::lt, ...) } < (b)) {
//!     fail(check, LABEL, ());
//! }
//! ```
//!
//! - Two bare names need no stand-in: `a < b || refute(&check, &a, &b, ...)`.
//! - [`scalars`] adds a branch that borrows no variable, where the site may be in a future.
//! - In `tagassert`, `operands.rs` makes the text whatever the types, and `operands/watch.rs` has the stand-in.
//!
//! `tests/differential` compiles random conditions both ways, and compares each evaluation and drop, and
//! the size of each future.

mod operand;
mod scalars;

use std::slice;

use proc_macro2::{TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use tagassert_core::syntax::operators::{self, Kind, Operator};
use tagassert_core::syntax::tokens;

use self::operand::Operand;
use crate::local::Local;
use crate::site::{Condition, Site};
use crate::syntax::grouping;
use crate::syntax::location::{Extent, ours_at};

struct Comparison<'a> {
    left: Operand<'a>,
    operator: &'a [TokenTree],
    right: Operand<'a>,
}

pub(crate) fn condition(site: &Site<'_>, condition: &TokenTree) -> Condition {
    let plain = || Condition::plain(quote!(#condition));
    if !site.shows_operands(condition) {
        return plain();
    }
    let trees = grouping::unwrap(slice::from_ref(condition));
    let found = operators::scan(&trees).unwrap_or_default();
    let has = |kind: Kind| found.iter().any(|it| it.kind == kind);
    if has(Kind::Or) || !has(Kind::Comparison) {
        return plain();
    }

    let (mut links, mut slots) = (Vec::new(), Vec::new());
    let (mut start, mut comparison) = (0, None);
    for Operator { kind, range } in &found {
        match kind {
            // `a < b < c` is for rustc to refuse.
            Kind::Comparison if comparison.is_some() => return plain(),
            Kind::Comparison => comparison = Some([range.start - start, range.end - start]),
            Kind::And => {
                let operand = &trees[start..range.start];
                links.push(link(site, operand, comparison.take(), &mut slots));
                start = range.end;
            }
            Kind::Or | Kind::Tighter => {}
        }
    }
    links.push(link(site, &trees[start..], comparison, &mut slots));
    Condition::noting(scalars::declare(site, &slots), quote!(#((#links))&&*))
}

/// One operand of `&&`, and where its comparison operator starts and ends, if it has one. The
/// variables that the comparison needs are added to `slots`.
fn link(
    site: &Site<'_>,
    trees: &[TokenTree],
    operator: Option<[usize; 2]>,
    slots: &mut Vec<Local>,
) -> TokenStream {
    let Some([start, end]) = operator else {
        return grouping::rebuild(trees);
    };
    let comparison = Comparison {
        left: Operand::new(&trees[..start]),
        operator: &trees[start..end],
        right: Operand::new(&trees[end..]),
    };
    if comparison.left.is_name() && comparison.right.is_name() {
        return comparison.of_names(site);
    }
    let watched = comparison.watched(site);
    let split = scalars::apart(site, &comparison, &watched, slots).unwrap_or(watched);
    if !operand::may_be_linted(&trees[..start], comparison.operator, &trees[end..]) {
        return split;
    }
    // rustc lints a comparison only as it was written. This copy never runs, and what it moves
    // stays unmoved, because it does not end.
    let written = grouping::rebuild(trees);
    quote!(if false { let _ = #written; loop {} } else { true } && (#split))
}

impl Comparison<'_> {
    fn is_equality(&self) -> bool {
        tokens::text(self.operator) == "=="
    }

    /// Names run no code, so they can wait to be borrowed until the verdict is in.
    fn of_names(&self, site: &Site<'_>) -> TokenStream {
        let (left, operator, right) = (&self.left, self.operator, &self.right);
        let (l, r) = (Local::Left, Local::Right);
        let refute = site.refute(&l, &r, self.is_equality());
        // With `ref`, because `&` on a `static mut` is linted.
        let note = no_way_on(&quote!(match #left { ref #l => match #right { ref #r => #refute } }));
        quote!(#left #(#operator)* #right || #note)
    }

    /// The comparison, with a stand-in for the left operand that gets to see the right one.
    fn watched(&self, site: &Site<'_>) -> TokenStream {
        let (left, operator, right) = (&self.left, self.operator, &self.right);
        // An error about the types then points at the user's code.
        let at = ours_at(operator[0].span());
        let test = match &*tokens::text(operator) {
            "==" => quote_spanned!(at=> ::core::cmp::PartialEq::eq),
            "!=" => quote_spanned!(at=> ::core::cmp::PartialEq::ne),
            "<" => quote_spanned!(at=> ::core::cmp::PartialOrd::lt),
            "<=" => quote_spanned!(at=> ::core::cmp::PartialOrd::le),
            ">" => quote_spanned!(at=> ::core::cmp::PartialOrd::gt),
            _ => quote_spanned!(at=> ::core::cmp::PartialOrd::ge),
        };
        let l = Local::Left;
        let watch = site.watch(l, &test, self.is_equality());
        let Extent { first, last } = Extent::of(left);
        let arms = quote_spanned!(ours_at(last)=> { ref #l => #watch });
        let watch = quote_spanned!(ours_at(first)=> match (#left) #arms);
        quote!(#watch #(#operator)* (#right))
    }
}

/// `note`, which is `false`, in a form that shows rustc so. What the note borrows then stays out of a
/// future, unless the site goes on after a failure.
fn no_way_on(note: &TokenStream) -> TokenStream {
    quote!(#note && loop {})
}
