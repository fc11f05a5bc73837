//! Expands `tag_verify!`, which evaluates its condition and returns the result even while it is
//! disabled.

use proc_macro2::TokenStream;
use quote::quote;

use super::assert;
use crate::error::Result;
use crate::local::Local;
use crate::site::gate::Switch;
use crate::site::{Parsed, Site};
use crate::syntax::location;

pub(crate) fn expand(site: &Site<'_>, parsed: &Parsed<'_>) -> Result<TokenStream> {
    let [condition] = parsed.parts()?;
    let is_false = location::not(condition);
    let off = quote!(if #is_false { false } else { true });
    let on = assert::expand(site, parsed)?;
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
