//! `tag_const_assert!`. Constant evaluation can only panic, with a text that is ready.

use proc_macro2::{TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::error::Result;
use crate::site::Site;

pub(crate) fn expand(site: &Site<'_>) -> Result<TokenStream> {
    let [condition] = site.parts()?;
    Ok(check(site, condition, &condition.to_string()))
}

/// The check of `condition`, which reads as `text`.
pub(crate) fn check(site: &Site<'_>, condition: &TokenTree, text: &str) -> TokenStream {
    let tags = site.gate.active_tags.iter().map(|tag| &tag.name);
    let mut names: Vec<_> = tags.map(|name| quote!(#name)).collect();
    if !site.gate.module_states().contains(&None) {
        names.push(quote!(::core::module_path!()));
    }
    let names =
        (names.split_first()).map(|(first, rest)| quote!(" [", #first, #(", ", #rest,)* "]",));
    let (facade, heading, message) = (site.gate.facade, &site.heading, &site.arguments.message);
    let message = (!message.is_empty()).then(|| quote!("\n", #message));
    let check = quote_spanned! {site.span=>
        if !(#condition) {
            ::core::panic!("{}", ::core::concat!(#facade::__heading!(#heading), #names ": ", #text, #message))
        }
    };
    match site.listed(text).filter(|_| site.counts()) {
        Some(listing) => quote!({ #listing #check }),
        None => check,
    }
}
