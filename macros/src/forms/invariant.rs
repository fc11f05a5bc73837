//! `#[invariant]`: a contract for each method of an `impl` that can break the condition.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use tagassert_core::form::Form;
use tagassert_core::syntax::operators;
use tagassert_core::syntax::sighting;
use tagassert_core::syntax::tokens::{self, is_punct, is_word};

use crate::contract::clause::{Clause, Moment};
use crate::contract::enlist::{self, enlist};
use crate::error::{Error, Result};
use crate::syntax::function::{self, Function};
use crate::syntax::grouping;
use crate::syntax::signature::{Parameter, Signature};
use quote::quote;

pub(crate) fn expand(arguments: TokenStream, item: TokenStream) -> Result<TokenStream> {
    if sighting::is_skip(&tokens::trees(arguments.clone())) {
        return Ok(item);
    }
    let clause = Clause::parse(Moment::Entry, Span::call_site(), arguments)?;
    let listing = enlist::listing(&clause)?;
    let (attributes, trees) = function::split_attributes(&tokens::trees(item));
    let (header, block) = Header::parse(&trees).ok_or_else(|| {
        let message =
            "`#[invariant]` goes on an `impl`; on a method, only `#[invariant(skip)]` does";
        Error::new(Span::call_site(), message)
    })?;

    let inner = tokens::trees(block.stream());
    let (inner_attributes, mut rest) = tokens::split_inner_attributes(&inner);
    let mut items = Vec::new();
    while !rest.is_empty() {
        let item;
        (item, rest) = rest.split_at(item_len(rest));
        items.push(header.item(item, &clause)?);
    }
    let new_block = grouping::refill(block, quote!(#(#inner_attributes)* #(#items)*));
    let (attributes, start) = (
        function::with_hashes(&attributes),
        &trees[..trees.len() - 1],
    );
    Ok(quote!(#(#attributes)* #(#start)* #new_block #listing))
}

struct Header {
    is_of_trait: bool,
    /// The type, as text.
    owner: String,
}

impl Header {
    fn parse(item: &[TokenTree]) -> Option<(Self, &Group)> {
        let (block, heading) = item.split_last()?;
        let mut at = 1 + heading
            .iter()
            .position(|tree| is_word(tree, "impl"))
            .filter(|&at| at < 2)?;
        if is_punct(heading.get(at)?, '<') {
            at = operators::skip_generics(heading, at)?;
        }
        let types = tokens::until(&heading[at..], |tree| is_word(tree, "where"));
        // `for<'a>` is part of a type.
        let keyword = types
            .windows(2)
            .position(|it| is_word(&it[0], "for") && !is_punct(&it[1], '<'));
        let header = Self {
            is_of_trait: keyword.is_some(),
            owner: tokens::text(&grouping::unwrap(&types[keyword.map_or(0, |at| at + 1)..])),
        };
        Some((header, tokens::group(block, Delimiter::Brace)?))
    }

    fn item(&self, item: &[TokenTree], clause: &Clause) -> Result<TokenStream> {
        let (attributes, rest) = function::split_attributes(item);
        if !attributes.iter().any(is_skip) {
            if let Some(mut function) = Function::parse(item) {
                let moments = self.moments(&function.signature);
                if !moments.is_empty() {
                    let body = function.body("invariant")?.clone();
                    enlist(&mut function, clause, &moments)?;
                    return Ok(function.with_body(&body));
                }
            } else if is_macro_call(&rest) {
                return Err(Error::new(
                    rest[0].span(),
                    "`#[invariant]` cannot see the methods that a macro makes; write them out, or \
                     leave them unchecked with `#[invariant(skip)]` on this call",
                ));
            }
        }
        Ok(grouping::rebuild(item))
    }

    /// When the invariant is checked in a method.
    fn moments(&self, signature: &Signature) -> Vec<Moment> {
        let mut moments = Vec::new();
        if signature.is_private() && !self.is_of_trait {
            return moments;
        }
        let output = enlist::output(signature);
        if let Some(receiver) = signature.parameters().first().filter(|it| it.is_receiver()) {
            if receiver.is_mutable_reference() || receiver.is_pinned_mutably() {
                moments.push(Moment::Entry);
            }
            if receiver.is_mutable_reference() && !may_borrow(&output, receiver) {
                moments.push(Moment::Exit);
            }
        }
        if ["Self", &self.owner].contains(&&*tokens::text(&output)) {
            moments.push(Moment::Result);
        }
        moments
    }
}

/// Whether a result of the type `output` may borrow from `receiver`.
fn may_borrow(output: &[TokenTree], receiver: &Parameter) -> bool {
    let own = receiver.lifetime();
    let is_bounded = tokens::mentions(output, "use") || tokens::mentions(output, "static");
    if tokens::mentions(output, "impl") && !is_bounded {
        return true;
    }
    (0..output.len()).any(|at| match (&output[..at], &output[at..]) {
        // The parameters of `fn(&T)` borrow nothing.
        ([.., word @ TokenTree::Ident(_)], [TokenTree::Group(_), ..]) if !is_word(word, "mut") => {
            false
        }
        (_, [TokenTree::Group(group), ..]) => may_borrow(&tokens::trees(group.stream()), receiver),
        (_, [tree, next, ..]) if is_punct(tree, '&') => !is_punct(next, '\''),
        (_, [tree, name, ..]) if is_punct(tree, '\'') => {
            is_word(name, "_") || own == Some(name.to_string())
        }
        _ => false,
    })
}

/// How many of `trees` make the first item of an `impl`.
fn item_len(trees: &[TokenTree]) -> usize {
    let mut at = 0;
    let mut has_value = false;
    while let Some(tree) = trees.get(at) {
        if is_punct(tree, '<') && !has_value {
            at = operators::skip_generics(trees, at).unwrap_or(at + 1);
            continue;
        }
        has_value |= is_punct(tree, '=');
        // A macro's `$item` or `$block` counts as its last token.
        let last = grouping::unwrap(std::slice::from_ref(tree)).pop();
        at += 1;
        if last.is_some_and(|last| is_punct(&last, ';') || (!has_value && tokens::ends_item(&last)))
        {
            break;
        }
    }
    at
}

fn is_skip(attribute: &Group) -> bool {
    matches!(
        &tokens::trees(attribute.stream())[..],
        [.., name, TokenTree::Group(arguments)]
            if is_word(name, Form::Invariant.name()) && sighting::is_skip(&tokens::trees(arguments.stream()))
    )
}

fn is_macro_call(item: &[TokenTree]) -> bool {
    let path = tokens::until(item, |it| {
        !matches!(it, TokenTree::Ident(_)) && !is_punct(it, ':')
    });
    matches!(&item[path.len()..], [bang, ..] if is_punct(bang, '!')) && !is_word(&item[0], "const")
}
