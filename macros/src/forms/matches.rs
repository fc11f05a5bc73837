//! `tag_assert_matches!`

use proc_macro2::TokenStream;
use quote::quote;

use crate::error::Result;
use crate::local::Local;
use crate::site::{Condition, Parsed, Site};
use crate::syntax::text;

pub(crate) fn expand(site: &Site<'_>, parsed: &Parsed<'_>) -> Result<TokenStream> {
    let [value, pattern] = parsed.parts()?;
    let (guard, expected) = match parsed.parts {
        [_, _, guard] => (
            quote!((#guard)),
            format!("{pattern} if {}", text::expression(guard)),
        ),
        _ => (quote!(true), pattern.to_string()),
    };
    let (private, left, verdict) = (site.private(), Local::Left, Local::Verdict);
    // The first arm is never entered, so its pattern moves nothing out of the value.
    let test = |otherwise: TokenStream| {
        quote!(match false {
            mut #verdict => match (#value) {
                #pattern if { #verdict = #verdict || #guard; false } => loop {},
                ref #left => #verdict #otherwise,
            }
        })
    };
    let condition = if site.shows_operands(value) {
        let refute = site.refute(left, &quote!(&#private::Verbatim(#expected)), false);
        Condition::noting(test(quote!(|| #refute)))
    } else {
        Condition::Plain(test(TokenStream::new()))
    };
    Ok(site.check(
        &format!("{} matches {expected}", text::expression(value)),
        condition,
        &parsed.message,
    ))
}
