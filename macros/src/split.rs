//! An active `tag_assert!` or `tag_verify!`: the condition, split so that a failed comparison can
//! show its operands, and otherwise as `assert!` would treat it.

mod operand;

use std::ops::Range;

use proc_macro2::{Literal, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use tagassert_core::tokens::{self, is_word};

use self::operand::Operand;
use crate::operators::{self, Kind, Operator};
use crate::{Result, grouping, misuse};

pub(crate) fn expand(input: &[TokenTree]) -> Result<TokenStream> {
    let [
        facade,
        kind,
        TokenTree::Group(site),
        TokenTree::Group(message),
        condition @ ..,
    ] = input
    else {
        return Err(misuse());
    };
    let check = Check {
        facade,
        site: site.stream(),
        message: message.stream(),
    };
    let yields = is_word(kind, "value");
    let trees = grouping::unwrap(condition);
    let found = operators::scan(&trees).unwrap_or_default();
    let splits = found.iter().any(|it| it.kind == Kind::Comparison)
        && found.iter().all(|it| it.kind != Kind::Or);
    if !splits {
        return Ok(check.whole(condition, yields));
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
    Ok(match (links.is_empty(), yields) {
        (true, _) => last,
        (false, true) => quote!(#((#links) &&)* (#last)),
        (false, false) => quote!(if #((#links))&&* { #last }),
    })
}

struct Check<'a> {
    facade: &'a TokenTree,
    /// The reaction and the site's text, as arguments.
    site: TokenStream,
    message: TokenStream,
}

impl Check<'_> {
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
        let (facade, report, condition) = (self.facade, self.report(), grouping::rebuild(trees));
        let fail = quote!(#facade::__private::fail(#report););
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

        let (facade, report, operator) = (self.facade, self.report(), &trees[operator]);
        let left = left.bind_left(&right, facade)?;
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
            let render = quote!(#facade::__private::render(#shown));
            let compare = compare(leave, render);
            quote_spanned!(Span::mixed_site()=> 'passed: {
                let rendered = #compare;
                #facade::__private::fail_rendered(#report, rendered);
                #failed
            })
        } else {
            compare(
                quote!(#passed),
                quote!(#facade::__private::fail_comparing(#report, #shown); #failed),
            )
        })
    }

    /// The first arguments of every `fail` function.
    fn report(&self) -> TokenStream {
        let Self { site, message, .. } = self;
        if message.is_empty() {
            quote!(#site, ())
        } else {
            quote!(#site, ::core::format_args!(#message))
        }
    }
}
