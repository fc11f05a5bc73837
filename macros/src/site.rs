//! One use of a macro or an attribute that takes tags.

pub(crate) mod counting;
pub(crate) mod futures;
pub(crate) mod gate;
mod module_guess;
mod reaction;
mod schedule;
pub(crate) mod triggers;

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use tagassert_core::form::Form;

use self::gate::Gate;
use crate::error::{Result, misuse};
use crate::local::Local;
use crate::resolved::Resolved;
use crate::syntax::location;

/// The `0` from which the run time infers what an operand's type can do.
pub(crate) fn marker() -> Literal {
    Literal::u8_unsuffixed(0)
}

/// A site, without its arguments after the tags: those are plain tokens in the first stage, and
/// [`Parsed`] in the second.
pub(crate) struct Site<'a> {
    pub(crate) form: Form,
    /// The tag expression as written.
    pub(crate) tags: &'a [TokenTree],
    pub(crate) gate: Gate<'a>,
    /// Where a failure is reported.
    pub(crate) span: Span,
    /// The arguments of `__heading!`, which says how a report starts.
    pub(crate) heading: TokenStream,
    /// Tells the site from its twins for `cover`.
    pub(crate) serial: usize,
    /// Whether an `.await` may follow the site, so that a borrow of a variable has a cost.
    pub(crate) may_be_in_future: bool,
}

pub(crate) struct Parsed<'a> {
    /// The condition's expressions and patterns, each in an invisible group.
    pub(crate) parts: &'a [TokenTree],
    /// The arguments for `format_args!`, if any.
    pub(crate) message: TokenStream,
}

impl<'a> Parsed<'a> {
    /// The parts, for a form that has `N`.
    pub(crate) fn parts<const N: usize>(&self) -> Result<&'a [TokenTree; N]> {
        self.parts.first_chunk().ok_or_else(misuse)
    }
}

impl<'a> Site<'a> {
    pub(crate) fn new(
        form: Form,
        tags: &'a [TokenTree],
        resolved: &'a Resolved,
        facade: &'a dyn ToTokens,
    ) -> Result<Self> {
        Ok(Self {
            form,
            tags,
            gate: Gate::new(tags, resolved, facade)?,
            span: Span::call_site(),
            heading: TokenStream::new(),
            serial: counting::next_serial(resolved),
            may_be_in_future: true,
        })
    }

    /// The path of `tagassert::__private`.
    pub(crate) fn private(&self) -> TokenStream {
        let facade = self.gate.facade;
        quote!(#facade::__private)
    }

    /// The call that parses `arguments` by `grammar`, and goes on to the second stage.
    pub(crate) fn parse(&self, grammar: &str, arguments: &TokenStream) -> TokenStream {
        let (facade, tags) = (self.gate.facade, self.tags);
        let grammar = Ident::new(grammar, Span::call_site());
        let name = Ident::new(self.form.name(), Span::call_site());
        quote!(#facade::__parse!(#grammar #name [#(#tags)*] #arguments))
    }

    /// Whether to spend code on showing the operands in `code`. A wrong guess that the site is off
    /// loses them, and nothing else.
    pub(crate) fn shows_operands(&self, code: &TokenTree) -> bool {
        self.gate.all_have(|settings| settings.operands)
            && !self.gate.is_off()
            && !(self.gate).seems_off(|| module_guess::module(code))
    }

    /// The check of `condition`, which reads as `text`. It has the type `()`, or for
    /// `tag_verify!`, `bool`.
    ///
    /// As in `assert!`, the condition is that of an `if`, so that its temporaries are gone before
    /// the message is evaluated.
    pub(crate) fn check(
        &self,
        text: &str,
        condition: Condition,
        message: &TokenStream,
    ) -> TokenStream {
        let (facade, start, label) = (self.gate.facade, self.start(), self.label(text));
        let message = if message.is_empty() {
            quote!(())
        } else {
            quote!(::core::format_args!(#message))
        };
        let decide = |condition: TokenStream, pending: &dyn ToTokens| {
            let fail =
                quote_spanned!(self.span=> #facade::__private::fail(#pending, #label, #message););
            let is_false = location::not(&condition);
            let count = self.counts().then_some(Local::Visit);
            let count = count.map(|visit| quote!(#visit.failed();));
            if self.form == Form::Verify {
                quote!(if #is_false { #count #fail false } else { true })
            } else {
                quote!(if #is_false { #count #fail })
            }
        };
        // In const code, this call is the first error, and the advice.
        let advice = quote_spanned!(self.span=> if false { #facade::__private::in_const_code::write_tag_const_assert() });
        let (pending, code) = (Local::Pending, condition.test);
        let (declarations, decision) = match condition.noting {
            None => (None, decide(code, &start)),
            Some(more) => (
                Some(quote!(let #pending = #start; #more)),
                decide(code, &pending),
            ),
        };
        let check = quote!({ #advice #declarations #decision });
        self.counted(text, check)
    }

    /// Code that notes the operands behind two references, and is `false`. If they were to be equal,
    /// the report shows where they differ.
    pub(crate) fn refute(
        &self,
        left: &dyn ToTokens,
        right: &dyn ToTokens,
        is_equality: bool,
    ) -> TokenStream {
        let (facade, pending, marker) = (self.gate.facade, Local::Pending, marker());
        quote!(#facade::__private::refute(&#pending, #left, #right, #is_equality, #marker, #marker, #marker))
    }

    /// A stand-in for the left operand behind a reference, which notes both operands if `test` fails.
    pub(crate) fn watch(&self, left: Local, test: &TokenStream, is_equality: bool) -> TokenStream {
        let (facade, pending, marker) = (self.gate.facade, Local::Pending, marker());
        quote!(#facade::__private::watch(&#pending, #left, #test, #is_equality, (#marker, #marker, #marker, #marker)))
    }
}

/// The code that decides a check.
pub(crate) struct Condition {
    test: TokenStream,
    /// If the test notes its operands in [`Local::Pending`]: the statements for before it.
    noting: Option<TokenStream>,
}

impl Condition {
    pub(crate) fn plain(test: TokenStream) -> Self {
        Self { test, noting: None }
    }

    pub(crate) fn noting(declarations: TokenStream, test: TokenStream) -> Self {
        let noting = Some(declarations);
        Self { test, noting }
    }
}
