//! Rewrites a condition so that a failed comparison records its operands for the report.
//!
//! The goal is `left: 9, right: 4` in the report of `tag_assert!(t, a.len() < b)`, while the
//! condition means exactly what it does in `assert!`. The obvious expansion is that of
//! `assert_eq!`:
//!
//! ```text
//! match (&a.len(), &b) { (left, right) => if !(*left < *right) { fail(left, right) } }
//! ```
//!
//! But that requires `Debug`, and the right side is no longer inferred from the left or coerced to
//! it. The temporaries, including lock guards, also stay alive during the panic. So instead, each
//! comparison keeps its place in the `&&` chain, its operator and its right side. Only the left
//! side is replaced, by a proxy that records both operands as text:
//!
//! ```text
//! let check = Pending::new(Panic);
//! if !(match a.len() { ref left => watch(&check, left, PartialOrd::lt, ...) } < (b)) {
//!     fail(check, LABEL, ());
//! }
//! ```
//!
//! - Two plain variables need no proxy: `a < b || record(&check, &a, &b, ...)`.
//! - If the check may be inside a future, [`scalars`] adds a branch that borrows no variable.
//! - In `tagassert`, `operands.rs` formats operands of any type, and `operands/watch.rs` defines
//!   the proxy.
//!
//! The tests `random_conditions_behave_as_in_assert` and
//! `random_conditions_cost_a_future_no_more_than_in_assert` compare every evaluation and drop, and
//! the size of every future, with those of `assert!`.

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

/// Rewrites each comparison in a chain of `&&`. Any other condition is returned unchanged.
pub(crate) fn condition(site: &Site<'_>, condition: &TokenTree) -> Condition {
    let plain = || Condition::plain(quote!(#condition));
    if !site.shows_operands(condition) {
        return plain();
    }
    let trees = grouping::unwrap(slice::from_ref(condition));
    let found = operators::scan(&trees).unwrap_or_default();
    let has = |kind: Kind| found.iter().any(|operator| operator.kind == kind);
    if has(Kind::Or) || !has(Kind::Comparison) {
        return plain();
    }

    #[cfg(feature = "_try")]
    if crate::trial::hides_operands(&trees) {
        return plain();
    }

    let mut conjuncts = Vec::new();
    let mut slots = Vec::new();
    let mut start = 0;
    let mut comparison = None;
    for Operator { kind, range } in &found {
        match kind {
            // rustc rejects `a < b < c`, and should see it as it was written.
            Kind::Comparison if comparison.is_some() => return plain(),
            Kind::Comparison => comparison = Some([range.start - start, range.end - start]),
            Kind::And => {
                let operand = &trees[start..range.start];
                conjuncts.push(conjunct(site, operand, comparison.take(), &mut slots));
                start = range.end;
            }
            Kind::Or | Kind::Tighter => {}
        }
    }
    conjuncts.push(conjunct(site, &trees[start..], comparison, &mut slots));
    Condition::recording(scalars::declare(site, &slots), quote!(#((#conjuncts))&&*))
}

/// Rewrites one operand of `&&`. `operator` gives the start and end of its comparison operator, if
/// it has one. The variables that the rewritten comparison needs are added to `slots`.
fn conjunct(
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
    let split = scalars::with_scalar_branch(site, &comparison, &watched, slots).unwrap_or(watched);
    if !operand::may_be_linted(&trees[..start], comparison.operator, &trees[end..]) {
        return split;
    }
    // rustc lints a comparison only in its original form, so we add a copy that never runs. The
    // `loop {}` makes the copy diverge, so that the borrow checker ignores what it moves.
    let written = grouping::rebuild(trees);
    quote!(if false { let _ = #written; loop {} } else { true } && (#split))
}

impl Comparison<'_> {
    fn is_equality(&self) -> bool {
        tokens::text(self.operator) == "=="
    }

    /// Rewrites a comparison of two variables. Evaluating them runs no code, so they are borrowed
    /// only after the comparison has failed.
    fn of_names(&self, site: &Site<'_>) -> TokenStream {
        let left = &self.left;
        let operator = self.operator;
        let right = &self.right;
        let left_ref = Local::Left;
        let right_ref = Local::Right;
        let record = site.record(&left_ref, &right_ref, self.is_equality());
        // This uses `ref`, because `&` on a `static mut` triggers a lint.
        let on_failure = never_true(
            &quote!(match #left { ref #left_ref => match #right { ref #right_ref => #record } }),
        );
        quote!(#left #(#operator)* #right || #on_failure)
    }

    /// Rewrites the comparison with a proxy for the left operand, which also receives the right
    /// one.
    fn watched(&self, site: &Site<'_>) -> TokenStream {
        let left = &self.left;
        let operator = self.operator;
        let right = &self.right;
        // With this span, a type error points at the user's code.
        let at = ours_at(operator[0].span());
        let test = match &*tokens::text(operator) {
            "==" => quote_spanned!(at=> ::core::cmp::PartialEq::eq),
            "!=" => quote_spanned!(at=> ::core::cmp::PartialEq::ne),
            "<" => quote_spanned!(at=> ::core::cmp::PartialOrd::lt),
            "<=" => quote_spanned!(at=> ::core::cmp::PartialOrd::le),
            ">" => quote_spanned!(at=> ::core::cmp::PartialOrd::gt),
            _ => quote_spanned!(at=> ::core::cmp::PartialOrd::ge),
        };
        let left_ref = Local::Left;
        let watch = site.watch(left_ref, &test, self.is_equality());
        let Extent { first, last } = Extent::of(left);
        let arms = quote_spanned!(ours_at(last)=> { ref #left_ref => #watch });
        let watch = quote_spanned!(ours_at(first)=> match (#left) #arms);
        quote!(#watch #(#operator)* (#right))
    }
}

/// Appends `&& loop {}` to `record`, which always returns `false`, so that rustc sees that this
/// branch never yields `true`. What `record` borrows is then not stored in a future, unless the
/// check continues after a failure.
fn never_true(record: &TokenStream) -> TokenStream {
    quote!(#record && loop {})
}
