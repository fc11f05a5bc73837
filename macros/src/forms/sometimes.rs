//! `tag_sometimes!`, while it is being counted.

use proc_macro2::TokenStream;
use quote::quote;

use crate::error::Result;
use crate::local::Local;
use crate::site::{Parsed, Site};
use crate::syntax::text;

pub(crate) fn expand(site: &Site<'_>, parsed: &Parsed<'_>) -> Result<TokenStream> {
    let ([condition], visit) = (parsed.parts()?, Local::Visit);
    let note = quote!(if !(#condition) {} else { #visit.held(); });
    Ok(site.counted(&text::expression(condition), note))
}
