//! `tag_assert_eq!` and `tag_assert_ne!`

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
    let (l, left_value) = bind(Local::Left, left);
    let (r, right_value) = bind(Local::Right, right);
    let compare = |otherwise: TokenStream| quote!(match (&(#left), &(#right)) { (#l, #r) => #left_value #operator #right_value #otherwise });
    let condition = if site.shows_operands(left) {
        let refute = site.refute(&l, &r, site.form == Form::AssertEq);
        Condition::noting(quote!(), compare(quote!(|| #refute)))
    } else {
        Condition::plain(compare(TokenStream::new()))
    };
    let [left, right] = [left, right].map(text::expression);
    let text = format!("{left} {operator} {right}");
    Ok(site.check(&text, condition, &parsed.message))
}

/// The variable that refers to `operand`, and the expression for its value. That expression has the
/// operand's span, so rustc reports a type error there, and suggests a conversion of the operand.
fn bind(local: Local, operand: &TokenTree) -> (Ident, TokenStream) {
    let Extent { first, last } = Extent::of(operand);
    let mut name = local.ident();
    name.set_span(last);
    let value = quote_spanned!(first=> *#name);
    (name, value)
}
