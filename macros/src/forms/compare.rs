//! Expands `tag_assert_eq!` and `tag_assert_ne!`.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use tagassert_core::form::Form;

use crate::error::Result;
use crate::local::Local;
use crate::site::{Condition, Parsed, Site};
use crate::syntax::location::{self, Extent};
use crate::syntax::text;

pub(crate) fn expand(site: &Site<'_>, parsed: &Parsed<'_>) -> Result<TokenStream> {
    let [left, right] = parsed.parts()?;
    let span = location::ours_at(Extent::of(left).last);
    let operator = if site.form == Form::AssertEq {
        quote_spanned!(span=> ==)
    } else {
        quote_spanned!(span=> !=)
    };
    let (left_ref, left_value) = bind(Local::Left, left);
    let (right_ref, right_value) = bind(Local::Right, right);
    let compare = |otherwise: TokenStream| quote!(match (&(#left), &(#right)) { (#left_ref, #right_ref) => #left_value #operator #right_value #otherwise });
    let condition = if site.shows_operands(left) {
        let record = site.record(&left_ref, &right_ref, site.form == Form::AssertEq);
        Condition::recording(quote!(), compare(quote!(|| #record)))
    } else {
        Condition::plain(compare(TokenStream::new()))
    };
    let [left, right] = [left, right].map(text::expression);
    let text = format!("{left} {operator} {right}");
    Ok(site.check(&text, condition, &parsed.message))
}

/// Returns the variable that refers to `operand`, and the expression that dereferences it. The
/// expression has the operand's span, so that rustc reports a type error there and suggests
/// converting the operand.
fn bind(local: Local, operand: &TokenTree) -> (Ident, TokenStream) {
    let Extent { first, last } = Extent::of(operand);
    let mut name = local.ident();
    name.set_span(last);
    let value = quote_spanned!(first=> *#name);
    (name, value)
}
