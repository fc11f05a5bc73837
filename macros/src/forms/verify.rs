//! `tag_verify!`

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

use crate::error::Result;
use crate::site::Site;
use crate::site::gate::Switch;
use crate::split;

pub(crate) fn expand(site: &Site<'_>) -> Result<TokenStream> {
    let [condition] = site.parts()?;
    let off = quote!(if !(#condition) { false } else { true });
    let on = split::check(site, condition, true);
    let Switch { cfg, test } = site.gate.switch();
    let on = match test {
        Some(test) => quote!(if #test { #on } else { #off }),
        None => on,
    };
    Ok(quote_spanned!(Span::mixed_site()=> {
        #[cfg(#cfg)]
        let holds = #on;
        #[cfg(not(#cfg))]
        let holds = #off;
        holds
    }))
}
