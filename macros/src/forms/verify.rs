//! `tag_verify!`

use proc_macro2::TokenStream;
use quote::quote;

use super::assert;
use crate::error::Result;
use crate::local::Local;
use crate::site::Site;
use crate::site::gate::Switch;

pub(crate) fn expand(site: &Site<'_>) -> Result<TokenStream> {
    let [condition] = site.parts()?;
    let off = quote!(if !(#condition) { false } else { true });
    let on = assert::expand(site)?;
    let Switch { cfg, test, .. } = site.switch();
    let on = match test {
        Some(test) => quote!(if #test { #on } else { #off }),
        None => on,
    };
    let verdict = Local::Verdict;
    Ok(quote!({
        #[cfg(#cfg)]
        let #verdict = #on;
        #[cfg(not(#cfg))]
        let #verdict = #off;
        #verdict
    }))
}
