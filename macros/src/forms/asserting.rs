//! Expands `asserting!`, a block of statements that runs only while its tags are enabled.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use tagassert_core::syntax::tokens::{self, is_punct};

use crate::error::Result;
use crate::scope;
use crate::site::Site;
use crate::syntax::grouping;

pub(crate) fn expand(site: &Site<'_>, arguments: &TokenStream) -> Result<TokenStream> {
    let trees = tokens::trees(arguments.clone());
    let body = match &trees[..] {
        [body @ .., comma] if is_punct(comma, ',') => body,
        body => body,
    };
    // Our braces replace the user's, which would trigger `unused_braces`.
    let body = match body {
        [TokenTree::Group(only)] if only.delimiter() == Delimiter::Brace => only.stream(),
        _ => grouping::rebuild(body),
    };
    let text = site
        .cover()
        .map_or_else(String::new, |_| summary(&arguments.to_string()));
    let body = scope::open(site.tags, body, site.gate.resolved, site.is_scheduled())?;
    let switch = site.gate.switch();
    let body = quote!(let (): () = { #body };);
    Ok(match site.listed(&text) {
        Some(listing) if site.gate.is_off() || site.is_in_const_code() => {
            let block = switch.run(&body);
            quote!({ #listing #block })
        }
        _ => switch.run(&site.admitted_block(site.counted(&text, body))),
    })
}

/// Returns the start of a block on one line, which identifies it in listings.
fn summary(block: &str) -> String {
    const MAX_CHARS: usize = 60;
    let line = block.split_whitespace().collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(MAX_CHARS) {
        Some((end, _)) => format!("{}...", &line[..end]),
        None => line,
    }
}
