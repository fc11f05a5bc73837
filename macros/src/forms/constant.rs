//! Expands `tag_const_assert!`. Const code can only panic, and only with a fixed string, so the
//! whole report is built with `concat!`.

use std::iter;

use proc_macro2::{TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use tagassert_core::table::Tag;

use crate::error::Result;
use crate::site::{Parsed, Site};
use crate::syntax::{location, text};

pub(crate) fn expand(site: &Site<'_>, parsed: &Parsed<'_>) -> Result<TokenStream> {
    let [condition] = parsed.parts()?;
    let text = text::expression(condition);
    Ok(check(site, condition, &text, &parsed.message))
}

/// Returns the code that checks `condition`, which is reported as `text`.
pub(crate) fn check(
    site: &Site<'_>,
    condition: &TokenTree,
    text: &str,
    message: &TokenStream,
) -> TokenStream {
    let tags = site
        .gate
        .active_tags
        .iter()
        .map(|Tag { name, .. }| quote!(#name));
    let module =
        (!site.gate.module_states().contains(&None)).then(|| quote!(::core::module_path!()));
    let names: Vec<_> = tags.chain(module).collect();
    let open = if names.is_empty() { "" } else { " [" };
    let close = if names.is_empty() { "" } else { "]" };
    let separators = iter::once("").chain(iter::repeat(", ")).take(names.len());
    let rest = format!("{close}: {text}");
    let facade = site.gate.facade;
    let heading = &site.heading;
    let message = (!message.is_empty()).then(|| quote!("\n", #message));
    let is_false = location::not(condition);
    let check = quote_spanned! {site.span=>
        if #is_false {
            ::core::panic!("{}", ::core::concat!(#facade::__heading!(#heading), #open, #(#separators, #names,)* #rest, #message))
        }
    };
    match site.listed(text).filter(|_| site.counts()) {
        Some(listing) => quote!({ #listing #check }),
        None => check,
    }
}
