//! Chooses spans, so that rustc reports an error in generated code at the user's condition.
//!
//! By default the error is reported at the call of our macro. If the user has wrapped that call in
//! a macro of their own, as `migrate --keep-names` does, it points at the wrapper's definition,
//! which does not identify the faulty check. The test
//! `an_error_in_a_wrapped_check_points_at_the_operand` guards this.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};

/// The spans of the first and the last token of some code. Stable Rust cannot join spans, but an
/// expression that starts at one and ends at the other covers the same text.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub(crate) first: Span,
    pub(crate) last: Span,
}

impl Extent {
    pub(crate) fn of(code: &impl ToTokens) -> Self {
        let mut trees = code.to_token_stream().into_iter();
        let first = trees.next();
        match (first, trees.last()) {
            (Some(first), Some(last)) => Self {
                first: Self::of_tree(&first).first,
                last: Self::of_tree(&last).last,
            },
            (Some(only), None) => Self::of_tree(&only),
            _ => Self::at(Span::call_site()),
        }
    }

    fn of_tree(tree: &TokenTree) -> Self {
        match tree {
            // The span of an invisible group is that of the `$name` in a macro's definition.
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                Self::of(&group.stream())
            }
            _ => Self::at(tree.span()),
        }
    }

    fn at(span: Span) -> Self {
        Self {
            first: span,
            last: span,
        }
    }
}

/// Returns a span at the location of `span`, but with our hygiene, which suppresses lints.
pub(crate) fn ours_at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// Returns `!(condition)`, with spans that make an error point at the condition.
pub(crate) fn not(condition: &impl ToTokens) -> TokenStream {
    let Extent { first, last } = Extent::of(condition);
    let operand = quote_spanned!(ours_at(last)=> (#condition));
    quote_spanned!(ours_at(first)=> !#operand)
}
