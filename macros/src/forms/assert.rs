//! `tag_assert!`

use proc_macro2::{Delimiter, Group, TokenStream};
use quote::quote;
use tagassert_core::tokens::is_punct;

use crate::error::Result;
use crate::site::{Parsed, Site};
use crate::split;

/// The first stage. Each call of a macro, and each token that this unoptimised code makes, shows
/// in the time of a build. So it takes the shortest way that the site allows.
pub(crate) fn gate(site: Site<'_, TokenStream>) -> Result<TokenStream> {
    if site.gate.is_off() && site.gate.typecheck {
        return Ok(kept(&site));
    }
    let (switch, arguments) = (site.switch(), &site.arguments);
    let check = if site.gate.is_off() || may_have_message(arguments) {
        let check = site.parse("condition");
        quote!(#check;)
    } else {
        let parts = &[Group::new(Delimiter::None, arguments.clone()).into()];
        expand(&site.with(Parsed {
            parts,
            message: TokenStream::new(),
        }))?
    };
    Ok(switch.run(&check))
}

pub(crate) fn expand(site: &Site<'_>) -> Result<TokenStream> {
    let [condition] = site.parts()?;
    Ok(site.check(&condition.to_string(), split::condition(site, condition)))
}

/// A condition that never runs: type-checked if its tags ask for that, and else gone.
pub(crate) fn kept(site: &Site<'_, TokenStream>) -> TokenStream {
    let arguments = &site.arguments;
    if !site.gate.typecheck {
        quote!({})
    } else if may_have_message(arguments) {
        quote!(if false {
            ::core::assert!(#arguments);
        })
    } else {
        quote!(if false && !(#arguments) {})
    }
}

fn may_have_message(arguments: &TokenStream) -> bool {
    (arguments.clone().into_iter()).any(|tree| is_punct(&tree, ','))
}
