//! Expands `tag_sometimes!` in a build for `cover`. In other builds its condition never runs.

use proc_macro2::TokenStream;
use quote::quote;

use crate::error::Result;
use crate::local::Local;
use crate::site::{Parsed, Site};
use crate::syntax::text;

pub(crate) fn expand(site: &Site<'_>, parsed: &Parsed<'_>) -> Result<TokenStream> {
    let [condition] = parsed.parts()?;
    let visit = Local::Visit;
    let record = quote!(if !(#condition) {} else { #visit.held(); });
    Ok(site.counted(&text::expression(condition), record))
}
