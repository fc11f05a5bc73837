//! `tag_assert_matches!`

use proc_macro2::TokenStream;
use quote::quote;

use crate::error::Result;
use crate::site::Site;

pub(crate) fn expand(site: &Site<'_>) -> Result<TokenStream> {
    let [value, pattern] = site.parts()?;
    let (guard, expected) = match site.arguments.parts {
        [_, _, guard] => (quote!((#guard)), format!("{pattern} if {guard}")),
        _ => (quote!(true), pattern.to_string()),
    };
    let (private, report) = (
        site.private(),
        site.report(&format!("{value} matches {expected}")),
    );
    // Leaving from the guard, before the arm, moves nothing out of the value.
    Ok(site.counted(quote! {
        'matched: {
            match (#value) {
                #pattern if { if #guard { break 'matched } false } => loop {},
                ref left_operand => {
                    #private::fail_comparing(
                        #report, left_operand, &#private::Verbatim(#expected), 0, 0, 0,
                    );
                }
            };
        }
    }))
}
