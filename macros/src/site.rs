//! One use of a macro or an attribute that takes tags.

mod counting;
pub(crate) mod gate;
mod reaction;
pub(crate) mod schedule;
mod whereabouts;

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use tagassert_core::form::Form;

use self::gate::Gate;
use crate::error::{Result, misuse};
use crate::local::Local;
use crate::resolved::Resolved;

/// A site. Its arguments after the tags are plain tokens in the first stage, and [`Parsed`] in
/// the second.
pub(crate) struct Site<'a, Arguments = Parsed<'a>> {
    pub(crate) form: Form,
    /// The tag expression as written.
    pub(crate) tags: &'a [TokenTree],
    pub(crate) gate: Gate<'a>,
    pub(crate) arguments: Arguments,
    /// Where a failure is reported.
    pub(crate) span: Span,
    /// The arguments of `__heading!`, which says how a report starts.
    pub(crate) heading: TokenStream,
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
            span: Span::call_site(),
            heading: TokenStream::new(),
        })
    }

    /// The same site, with its arguments in another form.
    pub(crate) fn with<Other>(self, arguments: Other) -> Site<'a, Other> {
        let Self {
            form,
            tags,
            gate,
            span,
            heading,
            ..
        } = self;
        Site {
            form,
            tags,
            gate,
            arguments,
            span,
            heading,
        }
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

    /// Whether to spend code on showing operands. A wrong guess that the site is off loses them,
    /// and nothing else.
    pub(crate) fn shows_operands(&self) -> bool {
        self.gate.all_have(|settings| settings.operands)
            && !self.gate.is_off()
            && !(self.gate).seems_off(|| whereabouts::module(self.arguments.parts.first()?))
    }

    /// The check of `condition`, which reads as `text`. It has the type `()`, or for
    /// `tag_verify!`, `bool`.
    ///
    /// As in `assert!`, the condition is that of an `if`, so that its temporaries are gone before
    /// the message is evaluated.
    pub(crate) fn check(&self, text: &str, condition: Condition) -> TokenStream {
        let (facade, start, label) = (self.gate.facade, self.start(), self.label(text));
        let message = match &self.arguments.message {
            message if message.is_empty() => quote!(()),
            message => quote!(::core::format_args!(#message)),
        };
        let decide = |condition: TokenStream, pending: &dyn ToTokens| {
            let fail = quote_spanned!(self.span=> #facade::__private::fail_or_in_const_use_tag_const_assert(#pending, #label, #message););
            let fail = if self.counts() {
                let visit = Local::Visit;
                quote!(#visit.failed(); #fail)
            } else {
                fail
            };
            if self.form == Form::Verify {
                quote!(if !(#condition) { #fail false } else { true })
            } else {
                quote!(if !(#condition) { #fail })
            }
        };
        let check = match condition {
            Condition::Plain(condition) => decide(condition, &start),
            Condition::Noting(condition) => {
                let pending = Local::Pending;
                let decision = decide(condition, &pending);
                quote!({ let #pending = #start; #decision })
            }
        };
        self.counted(text, check)
    }

    /// Code that notes the operands behind two references, and is `false`.
    pub(crate) fn refute(&self, left: impl ToTokens, right: impl ToTokens) -> TokenStream {
        let (facade, pending, marker) = (self.gate.facade, Local::Pending, marker());
        quote!(#facade::__private::refute(&#pending, #left, #right, #marker, #marker, #marker))
    }

    /// A stand-in for the left operand behind a reference, which notes both operands if it is
    /// compared in vain.
    pub(crate) fn watch(&self, left: impl ToTokens) -> TokenStream {
        let (facade, pending, marker) = (self.gate.facade, Local::Pending, marker());
        quote!(#facade::__private::watch(&#pending, #left, #marker, #marker, #marker, #marker))
    }
}

/// The code that decides a check.
pub(crate) enum Condition {
    Plain(TokenStream),
    /// It uses [`Site::refute`] or [`Site::watch`].
    Noting(TokenStream),
}

/// The `0` from which the run time infers what an operand's type can do. `quote!` would run the
/// lexer for it.
fn marker() -> Literal {
    Literal::u8_unsuffixed(0)
}
