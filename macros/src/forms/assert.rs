//! `tag_assert!`

use proc_macro2::TokenStream;

use crate::error::Result;
use crate::site::Site;
use crate::split;

pub(crate) fn expand(site: &Site<'_>) -> Result<TokenStream> {
    let [condition] = site.parts()?;
    Ok(split::check(site, condition, false))
}
