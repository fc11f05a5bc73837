//! An active `tag_assert!` or `tag_verify!`: the condition, split so that a failed comparison can
//! show its operands, and otherwise as `assert!` would treat it.

mod operand;

use std::ops::Range;

use proc_macro2::{Literal, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use tagassert_core::tokens;

use self::operand::Operand;
use crate::site::Site;
use crate::syntax::grouping;
use crate::syntax::operators::{self, Kind, Operator};

/// Checks `condition`. If it `yields`, the code is a `bool` that says whether it held.
pub(crate) fn check(site: &Site<'_>, condition: &TokenTree, yields: bool) -> TokenStream {
    let check = Check {
        private: site.private(),
        report: site.report(&condition.to_string()),
        message: site.arguments.message.clone(),
    };
    site.counted(chain(&check, std::slice::from_ref(condition), yields))
}

fn chain(check: &Check, condition: &[TokenTree], yields: bool) -> TokenStream {
    let trees = grouping::unwrap(condition);
    let found = operators::scan(&trees).unwrap_or_default();
    let splits = found.iter().any(|it| it.kind == Kind::Comparison)
        && found.iter().all(|it| it.kind != Kind::Or);
    if !splits {
        return check.whole(condition, yields);
    }

    let mut links = Vec::new();
    let mut start = 0;
    let mut comparison = None;
    for Operator { kind, range } in found {
        match kind {
            Kind::Comparison => comparison = Some(range.start - start..range.end - start),
            Kind::And => {
                links.push(check.link(&trees[start..range.start], comparison.take(), true));
                start = range.end;
            }
            Kind::Or | Kind::Tighter => {}
        }
    }
    let last = check.link(&trees[start..], comparison, yields);
    match (links.is_empty(), yields) {
        (true, _) => last,
        (false, true) => quote!(#((#links) &&)* (#last)),
        (false, false) => quote!(if #((#links))&&* { #last }),
    }
}

struct Check {
    private: TokenStream,
    report: TokenStream,
    message: TokenStream,
}

impl Check {
    /// Checks one operand of `&&`. If it `yields`, the code is a `bool` that says whether it held.
    fn link(
        &self,
        trees: &[TokenTree],
        operator: Option<Range<usize>>,
        yields: bool,
    ) -> TokenStream {
        operator
            .and_then(|operator| self.comparison(trees, operator, yields))
            .unwrap_or_else(|| self.whole(trees, yields))
    }

    fn whole(&self, trees: &[TokenTree], yields: bool) -> TokenStream {
        let (private, report, condition) = (&self.private, &self.report, grouping::rebuild(trees));
        let fail = quote!(#private::fail(#report););
        if yields {
            quote!(if !(#condition) { #fail false } else { true })
        } else {
            quote!(if !(#condition) { #fail })
        }
    }

    /// `None` where splitting could change what the condition means.
    fn comparison(
        &self,
        trees: &[TokenTree],
        operator: Range<usize>,
        yields: bool,
    ) -> Option<TokenStream> {
        let left = Operand::new(&trees[..operator.start]);
        let right = Operand::new(&trees[operator.end..]);
        // `assert!` drops the condition's temporaries and borrows before it evaluates the message
        // or panics. Where that could show, the operands are turned into text first.
        let renders = left.may_hold_temporaries()
            || right.may_hold_temporaries()
            || !operand::is_inert(&tokens::trees(self.message.clone()));
        if renders && (left.jumps() || right.jumps()) {
            return None;
        }

        let (private, report, operator) = (&self.private, &self.report, &trees[operator]);
        let left = left.bind_left(&right, private)?;
        let right = right.bind_right();
        let (l, r) = (&left.value, &right.value);
        // `quote!` would run the lexer for each literal.
        let marker = Literal::u8_unsuffixed(0);
        let shown = quote!(#left, #right, #marker, #marker, #marker);
        let (passed, failed) = (yields.then(|| quote!(true)), yields.then(|| quote!(false)));
        let compare = |then: TokenStream, otherwise: TokenStream| {
            left.around(right.around(quote!(if #l #(#operator)* #r { #then } else { #otherwise })))
        };
        Some(if renders {
            let leave = quote_spanned!(Span::mixed_site()=> break 'passed #passed);
            let render = quote!(#private::render(#shown));
            let compare = compare(leave, render);
            quote_spanned!(Span::mixed_site()=> 'passed: {
                let rendered = #compare;
                #private::fail_rendered(#report, rendered);
                #failed
            })
        } else {
            compare(
                quote!(#passed),
                quote!(#private::fail_comparing(#report, #shown); #failed),
            )
        })
    }
}
