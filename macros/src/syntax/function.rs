//! A function, cut into the parts that our attributes work on.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use tagassert_core::syntax::operators;
use tagassert_core::syntax::tokens::{self, is_punct, is_word};

use super::grouping;
use super::signature::Signature;
use crate::error::{Error, Result};
use quote::{ToTokens, quote, quote_spanned};

pub(crate) struct Function {
    /// Each in its brackets.
    pub(crate) attributes: Vec<Group>,
    pub(crate) signature: Signature,
    /// `None` in a trait's method that has no default.
    body: Option<Group>,
}

impl Function {
    /// `None` for another kind of item.
    pub(crate) fn parse(item: &[TokenTree]) -> Option<Self> {
        let (attributes, rest) = split_attributes(item);
        let (last, heading) = rest.split_last()?;
        let name = 1 + heading
            .windows(2)
            .position(|it| is_word(&it[0], "fn") && !is_parameters(&it[1]))?;
        let has_generics = is_punct(heading.get(name + 1)?, '<');
        let parameters = if has_generics {
            operators::skip_generics(heading, name + 1)?
        } else {
            name + 1
        };
        let body = grouping::unwrap(std::slice::from_ref(last));
        Some(Self {
            attributes,
            signature: Signature::new(heading, name, parameters)?,
            body: body
                .first()
                .and_then(|it| tokens::group(it, Delimiter::Brace))
                .cloned(),
        })
    }

    /// `attribute` is the name of the one that needs it.
    pub(crate) fn body(&self, attribute: &str) -> Result<&Group> {
        self.body.as_ref().ok_or_else(|| {
            let message = format!(
                "`#[{attribute}]` needs a function with a body; put it on each implementation"
            );
            Error::new(Span::call_site(), message)
        })
    }

    pub(crate) fn has_attribute(&self, name: &str) -> bool {
        (self.attributes.iter()).any(
            |it| matches!(&tokens::trees(it.stream())[..], [first, ..] if is_word(first, name)),
        )
    }

    pub(crate) fn add_attribute(&mut self, contents: TokenStream) {
        self.attributes
            .push(Group::new(Delimiter::Bracket, contents));
    }

    /// The function, with this body.
    pub(crate) fn with_body(&self, body: &dyn ToTokens) -> TokenStream {
        let (attributes, signature) = (with_hashes(&self.attributes), &self.signature);
        quote!(#(#attributes)* #signature #body)
    }
}

/// The outer attributes of `item`, and the rest of it.
pub(crate) fn split_attributes(item: &[TokenTree]) -> (Vec<Group>, Vec<TokenTree>) {
    let (mut attributes, mut rest) = (Vec::new(), item);
    while let [hash, TokenTree::Group(attribute), after @ ..] = rest
        && is_punct(hash, '#')
    {
        attributes.push(attribute.clone());
        rest = after;
    }
    // A macro's `$item` may have more of them.
    if let [only] = rest
        && tokens::group(only, Delimiter::None).is_some()
    {
        let (mut more, rest) = split_attributes(&grouping::unwrap(rest));
        attributes.append(&mut more);
        return (attributes, rest);
    }
    (attributes, rest.to_vec())
}

/// The attributes as they were written, so that lints still see them as the user's.
pub(crate) fn with_hashes(attributes: &[Group]) -> Vec<TokenStream> {
    let mut written = Vec::new();
    for attribute in attributes {
        written.push(quote_spanned!(attribute.span()=> # #attribute));
    }
    written
}

/// `fn(...)` is a type.
fn is_parameters(tree: &TokenTree) -> bool {
    tokens::group(tree, Delimiter::Parenthesis).is_some()
}
