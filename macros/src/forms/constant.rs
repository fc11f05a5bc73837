//! `tag_const_assert!`. Constant evaluation can only panic, with a text that is ready.

use proc_macro2::TokenStream;
use quote::quote;

use crate::error::Result;
use crate::site::Site;

pub(crate) fn expand(site: &Site<'_>) -> Result<TokenStream> {
    let [condition] = site.parts()?;
    let tags = site.gate.active_tags.iter().map(|tag| &tag.name);
    let mut names: Vec<_> = tags.map(|name| quote!(#name)).collect();
    if !site.gate.module_states().contains(&None) {
        names.push(quote!(::core::module_path!()));
    }
    let names =
        (names.split_first()).map(|(first, rest)| quote!(" [", #first, #(", ", #rest,)* "]",));
    let (text, message) = (condition.to_string(), &site.arguments.message);
    let message = (!message.is_empty()).then(|| quote!("\n", #message));
    Ok(quote! {
        if !(#condition) {
            ::core::panic!("{}", ::core::concat!("assertion failed", #names ": ", #text, #message))
        }
    })
}
