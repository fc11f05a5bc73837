//! The code for each [`Way`] to run a body.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::{Block, Stmt};
use tagassert_core::syntax::tokens;

use super::body::{Body, Shape};
use super::captures::Captures;
use super::way::{Way, exits_early, parse};
use super::{closure, rehearsal, returns};
use crate::local::{BodyLabel, Local};
use crate::syntax::grouping;

impl Way {
    /// A lint that would fire on what [`run`](Self::run) adds to some bodies.
    pub(super) fn false_alarm(self, body: &Body) -> Option<TokenStream> {
        match (self, body.shape) {
            // After `todo!()`. Const code has no way around the lint that would not drop the arguments.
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
        let statements = match &parsed {
            Some(block) => statements(&block.stmts),
            None => body.block.stream(),
        };
        let labelled = |statements: TokenStream| {
            // Without this `break`, the code after a body that never ends would be linted as
            // unreachable.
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
                let copy = quote!({ #declaration let _ = #copy; #hidden });
                let closure = enclose(body, captures, &copy, Span::call_site());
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
fn enclose(body: &Body, captures: &Captures, value: &TokenStream, span: Span) -> TokenStream {
    let (output, Captures { uses, moves, .. }) = (Local::Output, captures);
    let statements = quote!(if false { #uses return #output.value(); } #moves #value);
    let block = grouping::braces(statements, span);
    if body.shape == Shape::Async {
        quote!(async #block)
    } else {
        // Not `move`, which would show the postconditions stale copies of the arguments.
        quote!(#output.run(|| #block))
    }
}

fn statements(statements: &[Stmt]) -> TokenStream {
    quote!(#(#statements)*)
}

/// The items that `block` starts with, and the rest. Clippy wants no statement before them.
fn split_items(block: &Block) -> [TokenStream; 2] {
    let is_item = |it: &&Stmt| matches!(it, Stmt::Item(_));
    let items = block.stmts.iter().take_while(is_item).count();
    <[_; 2]>::from(block.stmts.split_at(items)).map(statements)
}
