//! Expands `tag_assert!`.

use proc_macro2::{Delimiter, Group, TokenStream};
use quote::{quote, quote_spanned};
use tagassert_core::syntax::tokens::is_punct;

use crate::error::Result;
use crate::site::{Parsed, Site};
use crate::split;
use crate::syntax::location::{self, Extent};
use crate::syntax::text;

/// Expands the first stage. Every macro call, and every token that this unoptimised code creates,
/// adds to users' build times. So this skips the second stage where it can.
pub(crate) fn gate(site: &Site<'_>, arguments: &TokenStream) -> Result<TokenStream> {
    if site.gate.is_off() && site.gate.typecheck {
        return Ok(disabled(site, arguments));
    }
    let switch = site.switch();
    let check = if site.gate.is_off() || may_have_message(arguments) {
        let check = site.parse("condition", arguments);
        quote!(#check;)
    } else {
        let parts = &[Group::new(Delimiter::None, arguments.clone()).into()];
        let message = TokenStream::new();
        expand(site, &Parsed { parts, message })?
    };
    Ok(switch.run(&check))
}

pub(crate) fn expand(site: &Site<'_>, parsed: &Parsed<'_>) -> Result<TokenStream> {
    let [condition] = parsed.parts()?;
    let test = split::condition(site, condition);
    Ok(site.check(&text::expression(condition), test, &parsed.message))
}

/// Expands a condition that never runs. It is type-checked if its tags ask for that, and otherwise
/// compiled out.
pub(crate) fn disabled(site: &Site<'_>, arguments: &TokenStream) -> TokenStream {
    if !site.gate.typecheck {
        quote!({})
    } else if may_have_message(arguments) {
        let span = location::ours_at(Extent::of(arguments).first);
        quote_spanned!(span=> if false { ::core::assert!(#arguments); })
    } else {
        let is_false = location::not(arguments);
        quote!(if false && #is_false {})
    }
}

fn may_have_message(arguments: &TokenStream) -> bool {
    arguments
        .clone()
        .into_iter()
        .any(|tree| is_punct(&tree, ','))
}
