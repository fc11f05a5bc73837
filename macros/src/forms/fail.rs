//! Expands `tag_fail!`.

use proc_macro2::TokenStream;
use quote::quote;

use crate::site::{Condition, Site};

/// There is no condition to parse, so the first stage generates all the code.
pub(crate) fn expand(mut site: Site<'_>, message: &TokenStream) -> TokenStream {
    site.heading = quote!(unreachable);
    let check = site.check("", Condition::plain(quote!(false)), message);
    site.switch().run(&check)
}
