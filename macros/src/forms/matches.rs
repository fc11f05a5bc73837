//! Expands `tag_assert_matches!`.

use proc_macro2::TokenStream;
use quote::quote;

use crate::error::Result;
use crate::local::Local;
use crate::site::{Condition, Parsed, Site};
use crate::syntax::text;

pub(crate) fn expand(site: &Site<'_>, parsed: &Parsed<'_>) -> Result<TokenStream> {
    let [value, pattern] = parsed.parts()?;
    let mut guard = quote!(true);
    let mut expected = pattern.to_string();
    if let [_, _, written] = parsed.parts {
        guard = quote!((#written));
        expected = format!("{expected} if {}", text::expression(written));
    }
    let private = site.private();
    let left = Local::Left;
    let verdict = Local::Verdict;
    // The first arm is never entered, so its pattern moves nothing out of the value.
    let arms = |otherwise: TokenStream| {
        quote!(match false {
            mut #verdict => match (#value) {
                #pattern if { #verdict = #verdict || #guard; false } => loop {},
                ref #left => #verdict #otherwise,
            }
        })
    };
    let condition = if site.shows_operands(value) {
        let record = site.record(&left, &quote!(&#private::Verbatim(#expected)), false);
        Condition::recording(quote!(), arms(quote!(|| #record)))
    } else {
        Condition::plain(arms(TokenStream::new()))
    };
    let text = format!("{} matches {expected}", text::expression(value));
    Ok(site.check(&text, condition, &parsed.message))
}
