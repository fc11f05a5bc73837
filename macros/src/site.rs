//! One use of a macro or an attribute that takes tags.

pub(crate) mod gate;
mod reaction;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use tagassert_core::form::Form;

use self::gate::Gate;
use crate::error::{Result, misuse};
use crate::resolved::Resolved;

/// A site. Its arguments after the tags are plain tokens in the first stage, and [`Parsed`] in
/// the second.
pub(crate) struct Site<'a, Arguments = Parsed<'a>> {
    pub(crate) form: Form,
    /// The tag expression as written.
    pub(crate) tags: &'a [TokenTree],
    pub(crate) gate: Gate<'a>,
    pub(crate) arguments: Arguments,
}

pub(crate) struct Parsed<'a> {
    /// The condition's expressions and patterns, each in an invisible group.
    pub(crate) parts: &'a [TokenTree],
    /// The arguments for `format_args!`, if any.
    pub(crate) message: TokenStream,
}

impl<'a, Arguments> Site<'a, Arguments> {
    pub(crate) fn new(
        form: Form,
        tags: &'a [TokenTree],
        arguments: Arguments,
        resolved: &'a Resolved,
        facade: &'a dyn ToTokens,
    ) -> Result<Self> {
        Ok(Self {
            form,
            tags,
            gate: Gate::new(tags, resolved, facade)?,
            arguments,
        })
    }

    /// The path of `tagassert::__private`.
    pub(crate) fn private(&self) -> TokenStream {
        let facade = self.gate.facade;
        quote!(#facade::__private)
    }
}

impl Site<'_, TokenStream> {
    /// The call that parses the arguments by `grammar`, and goes on to the second stage.
    pub(crate) fn parse(&self, grammar: &str) -> TokenStream {
        let (facade, tags, arguments) = (self.gate.facade, self.tags, &self.arguments);
        let [grammar, name] =
            [grammar, self.form.name()].map(|it| Ident::new(it, Span::call_site()));
        quote!(#facade::__parse!(#grammar #name [#(#tags)*] #arguments))
    }
}

impl<'a> Site<'a> {
    /// The parts of the condition, for a form that has `N`.
    pub(crate) fn parts<const N: usize>(&self) -> Result<&'a [TokenTree; N]> {
        self.arguments.parts.first_chunk().ok_or_else(misuse)
    }

    /// The first arguments of every `fail` function, for a condition that reads as `text`.
    pub(crate) fn report(&self, text: &str) -> TokenStream {
        let (reaction, label, message) =
            (self.reaction(), self.label(text), &self.arguments.message);
        if message.is_empty() {
            quote!(#reaction, #label, ())
        } else {
            quote!(#reaction, #label, ::core::format_args!(#message))
        }
    }
}
