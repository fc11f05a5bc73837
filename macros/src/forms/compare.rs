//! `tag_assert_eq!` and `tag_assert_ne!`

use proc_macro2::TokenStream;
use quote::quote;
use tagassert_core::form::Form;

use crate::error::Result;
use crate::local::Local;
use crate::site::{Condition, Parsed, Site};
use crate::syntax::text;

pub(crate) fn expand(site: &Site<'_>, parsed: &Parsed<'_>) -> Result<TokenStream> {
    let [left, right] = parsed.parts()?;
    let operator = if site.form == Form::AssertEq {
        quote!(==)
    } else {
        quote!(!=)
    };
    let (l, r) = (Local::Left, Local::Right);
    let compare = |otherwise: TokenStream| quote!(match (&(#left), &(#right)) { (#l, #r) => *#l #operator *#r #otherwise });
    let condition = if site.shows_operands(left) {
        let refute = site.refute(l, &r, site.form == Form::AssertEq);
        Condition::noting(quote!(), compare(quote!(|| #refute)))
    } else {
        Condition::plain(compare(TokenStream::new()))
    };
    let [left, right] = [left, right].map(text::expression);
    let text = format!("{left} {operator} {right}");
    Ok(site.check(&text, condition, &parsed.message))
}
