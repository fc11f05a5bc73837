//! `tag_sometimes!`, while it is being counted.

use proc_macro2::TokenStream;
use quote::quote;

use crate::error::Result;
use crate::local::Local;
use crate::site::Site;

pub(crate) fn expand(site: &Site<'_>) -> Result<TokenStream> {
    let ([condition], visit) = (site.parts()?, Local::Visit);
    let note = quote!(if !(#condition) {} else { #visit.held(); });
    Ok(site.counted(&condition.to_string(), note))
}
