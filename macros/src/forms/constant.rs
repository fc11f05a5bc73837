//! `tag_const_assert!`. Constant evaluation can only panic, with a text that is ready.

use proc_macro::{TokenStream, TokenTree};
use tagassert_core::table::Tag;

use crate::error::Result;
use crate::quote::{quote, quote_spanned};
use crate::site::{Parsed, Site};

pub(crate) fn expand(site: &Site<'_>, parsed: &Parsed<'_>) -> Result<TokenStream> {
    let [condition] = parsed.parts()?;
    Ok(check(
        site,
        condition,
        &condition.to_string(),
        &parsed.message,
    ))
}

/// The check of `condition`, which reads as `text`.
pub(crate) fn check(
    site: &Site<'_>,
    condition: &TokenTree,
    text: &str,
    message: &TokenStream,
) -> TokenStream {
    let (mut names, mut before) = (Vec::new(), " [");
    for Tag { name, .. } in &site.gate.active_tags {
        names.push(quote!(#before, #name,));
        before = ", ";
    }
    if !site.gate.module_states().contains(&None) {
        names.push(quote!(#before, ::core::module_path!(),));
    }
    let rest = format!("{}: {text}", if names.is_empty() { "" } else { "]" });
    let (facade, heading) = (site.gate.facade, &site.heading);
    let (format, line_break) = ("{}", "\n");
    let message = (!message.is_empty()).then(|| quote!(#line_break, #message));
    let check = quote_spanned! {site.span=>
        if !(#condition) {
            ::core::panic!(#format, ::core::concat!(#facade::__heading!(#heading), #names #rest, #message))
        }
    };
    match site.listed(text).filter(|_| site.counts()) {
        Some(listing) => quote!({ #listing #check }),
        None => check,
    }
}
