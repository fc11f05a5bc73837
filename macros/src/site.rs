//! A *call site*: one use of a macro or an attribute that takes tags. The manual calls it a check.
//!
//! [`Site`] generates the code that all forms share. [`gate`] decides whether the code is compiled,
//! [`reaction`] what a failure does, [`schedule`] whether a sleeping or sampled check runs, and
//! [`counting`] how `cover` counts it.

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

/// Returns the unsuffixed `0` whose inferred type selects an impl for an operand. `operands.rs` in
/// `tagassert` explains the trick.
pub(crate) fn marker() -> Literal {
    Literal::u8_unsuffixed(0)
}

/// A call site, without the arguments that follow its tags. Those are plain tokens in the first
/// stage, and [`Parsed`] in the second.
pub(crate) struct Site<'a> {
    pub(crate) form: Form,
    /// The tag expression as written.
    pub(crate) tags: &'a [TokenTree],
    pub(crate) gate: Gate<'a>,
    /// Where a failure is reported.
    pub(crate) span: Span,
    /// The arguments of `__heading!`, which writes the first words of a failure report.
    pub(crate) heading: TokenStream,
    /// Lets `cover` tell apart call sites that are otherwise identical.
    pub(crate) serial: usize,
    /// Whether an `.await` may follow the check, so that borrowing a variable has a cost.
    pub(crate) may_be_in_future: bool,
}

/// The arguments that follow the tags, after rustc has parsed them.
pub(crate) struct Parsed<'a> {
    /// The condition's expressions and patterns, each in an invisible group.
    pub(crate) parts: &'a [TokenTree],
    /// The arguments for `format_args!`, if any.
    pub(crate) message: TokenStream,
}

impl<'a> Parsed<'a> {
    /// Returns the first `N` parts, for a form that requires them.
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

    /// Makes `span` the place that failures are reported at, and that a rule can name.
    pub(crate) fn locate_at(&mut self, span: Span) {
        self.span = span;
        self.gate.span = span;
    }

    /// Returns the path of `tagassert::__private`.
    pub(crate) fn private(&self) -> TokenStream {
        let facade = self.gate.facade;
        quote!(#facade::__private)
    }

    /// Returns the macro call that parses `arguments` with `grammar` and then runs the second
    /// stage.
    pub(crate) fn parse(&self, grammar: &str, arguments: &TokenStream) -> TokenStream {
        let facade = self.gate.facade;
        let tags = self.tags;
        let grammar = Ident::new(grammar, Span::call_site());
        let name = Ident::new(self.form.name(), Span::call_site());
        quote!(#facade::__parse!(#grammar #name [#(#tags)*] #arguments))
    }

    /// Whether to generate the code that shows the operands in `code`. If we wrongly guess that the
    /// check is disabled, only the operands are lost.
    pub(crate) fn shows_operands(&self, code: &TokenTree) -> bool {
        self.gate.all_have(|settings| settings.operands)
            && !self.gate.is_off()
            && !(self.gate).seems_off(|| module_guess::module(code))
    }

    /// Returns the code that checks `condition`, which is reported as `text`. The code has the type
    /// `()`, or `bool` for `tag_verify!`.
    ///
    /// As in `assert!`, the condition is the condition of an `if`, so that its temporaries are
    /// dropped before the message is evaluated. The test
    /// `panic_reports_any_operand_and_poisons_no_lock` guards that.
    pub(crate) fn check(
        &self,
        text: &str,
        condition: Condition,
        message: &TokenStream,
    ) -> TokenStream {
        let facade = self.gate.facade;
        let start = self.start();
        let label = self.label(text);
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
        // In const code, this call causes the first error, and its name tells the user what to do.
        let advice = quote_spanned!(self.span=> if false { #facade::__private::in_const_code::write_tag_const_assert() });
        let pending = Local::Pending;
        let code = condition.test;
        let (declarations, decision) = match condition.recording {
            None => (None, decide(code, &start)),
            Some(more) => (
                Some(quote!(let #pending = #start; #more)),
                decide(code, &pending),
            ),
        };
        let check = quote!({ #advice #declarations #decision });
        self.counted(text, check)
    }

    /// Returns an expression that records the operands behind two references and evaluates to
    /// `false`. If `is_equality` is set, the report also shows where they differ.
    pub(crate) fn record(
        &self,
        left: &dyn ToTokens,
        right: &dyn ToTokens,
        is_equality: bool,
    ) -> TokenStream {
        let facade = self.gate.facade;
        let pending = Local::Pending;
        let marker = marker();
        quote!(#facade::__private::record(&#pending, #left, #right, #is_equality, #marker, #marker, #marker))
    }

    /// Returns a proxy for the operand behind the reference `left`. The proxy records both operands
    /// if `test` fails.
    pub(crate) fn watch(&self, left: Local, test: &TokenStream, is_equality: bool) -> TokenStream {
        let facade = self.gate.facade;
        let pending = Local::Pending;
        let marker = marker();
        quote!(#facade::__private::watch(&#pending, #left, #test, #is_equality, (#marker, #marker, #marker, #marker)))
    }
}

/// The expression that decides whether a check passes.
pub(crate) struct Condition {
    test: TokenStream,
    /// If `test` records its operands in [`Local::Pending`], the statements that must precede it.
    recording: Option<TokenStream>,
}

impl Condition {
    pub(crate) fn plain(test: TokenStream) -> Self {
        Self {
            test,
            recording: None,
        }
    }

    pub(crate) fn recording(declarations: TokenStream, test: TokenStream) -> Self {
        let recording = Some(declarations);
        Self { test, recording }
    }
}
