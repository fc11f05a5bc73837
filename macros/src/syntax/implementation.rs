//! Parses an `impl` block for `#[invariant]`, but keeps the bodies of its methods as tokens.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream};
use syn::visit_mut::VisitMut;
use syn::{Attribute, ImplItem, ItemImpl};
use tagassert_core::syntax::tokens;

use super::edition;
use super::function::Function;
use super::grouping::{self, Ungroup};

pub(crate) struct Implementation {
    /// The `impl`, without its items.
    pub(crate) header: ItemImpl,
    pub(crate) members: Vec<Member>,
    /// The tokens before the braces, as written.
    start: TokenStream,
    braces: Group,
    inner_attributes: Vec<Attribute>,
}

#[derive(Clone)]
pub(crate) enum Member {
    Function(Box<Function>),
    Other(Box<ImplItem>),
}

impl Implementation {
    /// Parses `item`, or returns `None` if it is not an `impl`.
    pub(crate) fn read(item: TokenStream) -> Option<syn::Result<Self>> {
        let mut trees = tokens::trees(item);
        // An `$item` from a `macro_rules!` macro arrives in an invisible group.
        let last = trees.pop()?;
        trees.extend(grouping::unwrap(&[last]));
        let braces = tokens::group(&trees.pop()?, Delimiter::Brace)?.clone();
        let start = grouping::rebuild(&trees);
        let header = edition::parse(ItemImpl::parse, quote!(#start {})).ok()?;
        let contents = edition::parse(contents, braces.stream());
        Some(contents.map(|(inner_attributes, members)| Self {
            header,
            members,
            start,
            braces,
            inner_attributes,
        }))
    }
}

fn contents(input: ParseStream<'_>) -> syn::Result<(Vec<Attribute>, Vec<Member>)> {
    let attributes = input.call(Attribute::parse_inner)?;
    let mut members = Vec::new();
    while !input.is_empty() {
        let ahead = input.fork();
        members.push(if let Ok(function) = ahead.parse() {
            input.advance_to(&ahead);
            Member::Function(function)
        } else {
            let mut item: Box<ImplItem> = input.parse()?;
            Ungroup.visit_impl_item_mut(&mut item);
            Member::Other(item)
        });
    }
    Ok((attributes, members))
}

impl ToTokens for Implementation {
    fn to_tokens(&self, out: &mut TokenStream) {
        let members = self.members.iter().map(|member| match member {
            Member::Function(function) => function.to_token_stream(),
            Member::Other(item) => item.to_token_stream(),
        });
        let attributes = &self.inner_attributes;
        let braces = grouping::refill(&self.braces, quote!(#(#attributes)* #(#members)*));
        out.extend([self.start.clone(), TokenTree::from(braces).into()]);
    }
}
