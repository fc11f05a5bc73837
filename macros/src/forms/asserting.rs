//! `asserting!`

use proc_macro2::{Delimiter, Group, TokenStream};
use quote::quote;
use tagassert_core::tokens::{self, is_punct};

use crate::error::Result;
use crate::scope;
use crate::site::Site;
use crate::syntax::grouping;

pub(crate) fn expand(site: &Site<'_, TokenStream>) -> Result<TokenStream> {
    let arguments = tokens::trees(site.arguments.clone());
    let body = match &arguments[..] {
        [body @ .., comma] if is_punct(comma, ',') => body,
        body => body,
    };
    // Our braces in place of the user's, which would be linted as needless.
    let body = match body {
        [only] => tokens::group(only, Delimiter::Brace).map(Group::stream),
        _ => None,
    }
    .unwrap_or_else(|| grouping::rebuild(body));
    let body = scope::open(site.tags, body, site.gate.resolved)?;
    Ok(site.gate.switch().run(&quote!(let (): () = { #body };)))
}
