//! `#[invariant(skip)]` and `#[invariant(check)]`, on an item of the `impl`.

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
        attributes.iter().find_map(|it| Self::read(&it.meta))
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

/// Each `#[invariant]` on the `impl` has read the marker by now.
pub(super) fn expand(arguments: &[TokenTree], item: TokenStream) -> Result<TokenStream> {
    match arguments {
        [only] if is_word(only, CHECK) => Err(Error::new(
            Span::call_site(),
            "no invariant has seen this `#[invariant(check)]`; put one on the `impl`, and write the \
             attribute under its own name",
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

/// If `member` has its marker in a `cfg_attr`, which rustc has yet to judge: the member for each
/// verdict. Else `member` alone.
pub(super) fn without_conditions(mut member: Member) -> Vec<Member> {
    let Some((at, condition, metas)) =
        attributes(&mut member).and_then(|it| conditional_marker(it))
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
    variants.into_iter().flat_map(without_conditions).collect()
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

/// The position of such a `cfg_attr`, its condition and its attributes.
fn conditional_marker(attributes: &[Attribute]) -> Option<(usize, TokenStream, Vec<Meta>)> {
    attributes.iter().enumerate().find_map(|(at, attribute)| {
        let list = attribute.meta.require_list().ok();
        let list = list.filter(|it| it.path.is_ident("cfg_attr"))?;
        let trees = tokens::trees(list.tokens.clone());
        let condition = sighting::tags(&trees);
        let rest = trees.get(condition.len() + 1..)?.iter().cloned().collect();
        let metas = Punctuated::<Meta, Token![,]>::parse_terminated
            .parse2(rest)
            .ok()?;
        (metas.iter().any(|it| Marker::read(it).is_some()))
            .then(|| (at, quote!(#(#condition)*), metas.into_iter().collect()))
    })
}
