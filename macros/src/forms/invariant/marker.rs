//! Reads the *markers* `#[invariant(skip)]` and `#[invariant(check)]` on the items of an `impl`.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Attribute, ImplItem, Meta, Token, parse_quote};
use tagassert_core::form::Form;
use tagassert_core::syntax::sighting::{self, CHECK, SKIP};
use tagassert_core::syntax::tokens::{self, is_word};

use crate::error::{Error, Result};
use crate::syntax::implementation::Member;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Marker {
    Skip,
    Check,
}

impl Marker {
    pub(super) fn of(attributes: &[Attribute]) -> Option<Self> {
        attributes
            .iter()
            .find_map(|attribute| Self::read(&attribute.meta))
    }

    fn read(meta: &Meta) -> Option<Self> {
        let list = meta.require_list().ok()?;
        let arguments = tokens::trees(list.tokens.clone());
        let is_ours = list.path.segments.last()?.ident == Form::Invariant.name();
        match arguments.first() {
            _ if !is_ours || !sighting::is_marker(&arguments) => None,
            Some(word) if is_word(word, SKIP) => Some(Self::Skip),
            _ => Some(Self::Check),
        }
    }
}

/// Expands a marker to its unchanged item. Every `#[invariant]` on the `impl` has already read it.
pub(super) fn expand(arguments: &[TokenTree], item: TokenStream) -> Result<TokenStream> {
    match arguments {
        [only] if is_word(only, CHECK) => Err(Error::new(
            Span::call_site(),
            "this `#[invariant(check)]` has no invariant to check; put \
             `#[invariant(TAGS, condition)]` on the `impl`, and do not rename the attribute",
        )),
        _ => Ok(item),
    }
}

/// Adds a token to `#[invariant(check)]`, to show that an invariant has seen the marker.
pub(super) fn acknowledge(attributes: &mut [Attribute]) {
    for attribute in attributes {
        if Marker::read(&attribute.meta) == Some(Marker::Check)
            && let Meta::List(list) = &mut attribute.meta
        {
            list.tokens = quote!(check @);
        }
    }
}

/// Splits a `member` whose marker is inside a `cfg_attr`, which rustc has not evaluated yet, into
/// one copy for each value of the predicate. Any other member is returned unchanged.
pub(super) fn expand_cfg_attr(mut member: Member) -> Vec<Member> {
    let Some((at, condition, metas)) =
        attributes(&mut member).and_then(|attributes| conditional_marker(attributes))
    else {
        return vec![member];
    };
    let mut variants = [member.clone(), member];
    let replacements = [
        parse_quote!(#[cfg(#condition)] #(#[#metas])*),
        parse_quote!(#[cfg(not(#condition))]),
    ];
    for (variant, replacement) in variants.iter_mut().zip::<[Vec<Attribute>; 2]>(replacements) {
        if let Some(attributes) = attributes(variant) {
            attributes.splice(at..=at, replacement);
        }
    }
    variants.into_iter().flat_map(expand_cfg_attr).collect()
}

fn attributes(member: &mut Member) -> Option<&mut Vec<Attribute>> {
    match member {
        Member::Function(function) => Some(&mut function.attributes),
        Member::Other(item) => match &mut **item {
            ImplItem::Macro(call) => Some(&mut call.attrs),
            _ => None,
        },
    }
}

/// Finds a `cfg_attr` that contains a marker. Returns its position, its predicate and its
/// attributes.
fn conditional_marker(attributes: &[Attribute]) -> Option<(usize, TokenStream, Vec<Meta>)> {
    attributes.iter().enumerate().find_map(|(at, attribute)| {
        let list = attribute.meta.require_list().ok();
        let list = list.filter(|list| list.path.is_ident("cfg_attr"))?;
        let trees = tokens::trees(list.tokens.clone());
        let condition = sighting::tags(&trees);
        let rest = trees.get(condition.len() + 1..)?.iter().cloned().collect();
        let metas = Punctuated::<Meta, Token![,]>::parse_terminated
            .parse2(rest)
            .ok()?;
        metas
            .iter()
            .any(|meta| Marker::read(meta).is_some())
            .then(|| (at, quote!(#(#condition)*), metas.into_iter().collect()))
    })
}
