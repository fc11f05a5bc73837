//! Runs a body so that each of its exits comes back with the result.
//!
//! Where it can, the body runs in place, with a `break` for each `return` and `?`. That changes
//! nothing else about it. But a macro can hide a `return`, which only a closure catches.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::visit_mut::VisitMut;
use syn::{Block, Stmt};
use tagassert_core::syntax::tokens::{self, any_deep, is_punct, is_word};

use super::body::{Body, Shape};
use super::captures::{Captures, Purpose};
use super::parameters::Binding;
use super::{closure, rehearsal, returns};
use crate::local::{BodyLabel, Local};
use crate::syntax::calls;
use crate::syntax::grouping::{self, Ungroup};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    InPlace,
    /// In place, beside a value that const code cannot drop, as a hidden `return` would.
    Tripwired,
    /// In place, beside a copy in a closure that never runs, where a hidden `return` has the wrong
    /// type.
    Rehearsed,
    /// In a closure or an `async` block.
    Enclosed,
}

impl Way {
    /// While sites are being counted, a copy of them would show as never run.
    pub(super) fn choose(body: &Body, is_counting: bool) -> Self {
        let trees = tokens::trees(body.block.stream());
        let is_open = !calls::any(&trees, &|_, _| true)
            && (!exits_early(&trees) || parse(&body.block).is_some());
        match body.shape {
            _ if is_open => Self::InPlace,
            Shape::Const => Self::Tripwired,
            Shape::TracksCaller if is_counting => Self::InPlace,
            // A closure would lose the caller.
            Shape::TracksCaller => Self::Rehearsed,
            // A future inside the future would need room of its own for the arguments.
            Shape::Async
                if !is_counting
                    && body.parameters.iter().any(Binding::is_owned)
                    && !calls_foreign_macro(body)
                    && parse(&body.block).is_some() =>
            {
                Self::Rehearsed
            }
            Shape::Async | Shape::Plain => Self::Enclosed,
        }
    }

    pub(super) fn captures(self) -> Option<Purpose> {
        match self {
            Self::InPlace | Self::Tripwired => None,
            Self::Rehearsed => Some(Purpose::Rehearsal),
            Self::Enclosed => Some(Purpose::Running),
        }
    }

    /// A lint that would fire on what [`run`](Self::run) adds to some bodies.
    pub(super) fn false_alarm(self, body: &Body) -> Option<TokenStream> {
        match (self, body.shape) {
            // After `todo!()`. Const code has no way around it that would not drop the arguments.
            (Self::Tripwired, _) => Some(quote!(unreachable_code)),
            (Self::Enclosed, Shape::Async) => Some(quote!(clippy::async_yields_async)),
            _ => None,
        }
    }

    /// Statements that run `body` and bind [`Local::Result`].
    pub(super) fn run(
        self,
        body: &Body,
        captures: &Captures,
        private: &TokenStream,
    ) -> TokenStream {
        let (output, result, label) = (Local::Output, Local::Result, BodyLabel(body.block.span()));
        let parsed = self.rewrite(body, private);
        let statements = parsed
            .as_ref()
            .map_or_else(|| body.block.stream(), |it| statements(&it.stmts));
        let labelled = |statements: TokenStream| {
            // Else what follows a body that never ends would be linted as unreachable.
            let end = (body.shape != Shape::Const)
                .then(|| quote!(if false { break #label #output.value(); }));
            let block = grouping::refill(&body.block, statements);
            // A label keeps braces from being linted as needless.
            let inner = syn::Lifetime::new("'__tagassert_statements", body.block.span());
            quote!(#output.of(#label: { #end #inner: #block }))
        };
        let hidden = format_ident!(
            "the_contract_of_{}_cannot_see_a_return_in_a_macro_so_write_it_out",
            body.name
        );
        let value = match self {
            Self::InPlace => labelled(statements),
            Self::Enclosed => {
                let closure = enclose(body, captures, &labelled(statements), body.block.span());
                if body.shape == Shape::Async {
                    quote!(#closure.await)
                } else {
                    closure
                }
            }
            Self::Tripwired => {
                let (tripwire, value) = (Local::Tripwire, body.hold(labelled(statements), private));
                return quote! {
                    struct #hidden;
                    impl ::core::ops::Drop for #hidden { fn drop(&mut self) {} }
                    let #tripwire = #hidden;
                    let #result = #value;
                    ::core::mem::forget(#tripwire);
                };
            }
            Self::Rehearsed => {
                // The copy stands among the body's items, and shares them.
                let (copy, [items, statements]) = match parsed {
                    Some(block) => (rehearsal::copy(&block), split_items(&block)),
                    None => (statements.clone(), [TokenStream::new(), statements]),
                };
                let (declaration, copy) = (body.declare_output(private), labelled(copy));
                let closure = enclose(
                    body,
                    captures,
                    &quote!({ #declaration let _ = #copy; #hidden }),
                    Span::call_site(),
                );
                labelled(quote! {
                    #items
                    #[allow(warnings)]
                    if false {
                        struct #hidden;
                        let #output = #private::Output::<#hidden>::TYPE;
                        let _ = #closure;
                        loop {}
                    }
                    #statements
                })
            }
        };
        let value = body.hold(value, private);
        quote!(let #result = #value;)
    }

    /// The body's statements, if they have to change.
    fn rewrite(self, body: &Body, private: &TokenStream) -> Option<Block> {
        let bound = closure::bound(&body.output).filter(|_| body.shape != Shape::Const);
        let needs_breaks =
            self != Self::Enclosed && exits_early(&tokens::trees(body.block.stream()));
        if bound.is_none() && !needs_breaks && self != Self::Rehearsed {
            return None;
        }
        let mut block = parse(&body.block)?;
        if let Some(bound) = bound {
            closure::guide(&mut block, &bound);
        }
        if needs_breaks {
            let label = BodyLabel(body.block.span());
            returns::each(&mut block, |exit| returns::to_break(exit, label, private));
        }
        Some(block)
    }
}

/// `value` in a closure that is called, or in an `async` block. Its type is that of [`Local::Output`].
///
/// `-C instrument-coverage` counts the lines in it only if its `span` is the author's.
fn enclose(
    body: &Body,
    Captures { uses, moves, .. }: &Captures,
    value: &TokenStream,
    span: Span,
) -> TokenStream {
    let output = Local::Output;
    let statements = quote!(if false { #uses return #output.value(); } #moves #value);
    let block = grouping::braces(statements, span);
    if body.shape == Shape::Async {
        quote!(async #block)
    } else {
        // Not `move`, which would show the postconditions stale copies of the arguments.
        quote!(#output.run(|| #block))
    }
}

/// `None` for code that is half typed, or that `syn` does not know.
fn parse(braces: &Group) -> Option<Block> {
    let mut block = syn::parse2(braces.to_token_stream()).ok()?;
    Ungroup.visit_block_mut(&mut block);
    returns::each(&mut block, |_| {}).then_some(block)
}

fn statements(statements: &[Stmt]) -> TokenStream {
    quote!(#(#statements)*)
}

/// The items that `block` starts with, and the rest. Clippy wants no statement before them.
fn split_items(block: &Block) -> [TokenStream; 2] {
    let items = block
        .stmts
        .iter()
        .take_while(|it| matches!(it, Stmt::Item(_)))
        .count();
    <[_; 2]>::from(block.stmts.split_at(items)).map(statements)
}

/// Whether `body` calls a macro that is likely to hide a `return`.
pub(super) fn calls_foreign_macro(body: &Body) -> bool {
    calls::any(&tokens::trees(body.block.stream()), &|name, arguments| {
        calls::is_foreign(name) || exits_early(arguments)
    })
}

fn exits_early(trees: &[TokenTree]) -> bool {
    any_deep(trees, &|tree| {
        is_punct(tree, '?') || is_word(tree, "return")
    })
}
