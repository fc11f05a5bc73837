//! Generates the code that runs a body under each [`Strategy`].

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::{Block, Stmt};
use tagassert_core::syntax::tokens;

use super::body::{Body, Shape};
use super::captures::Captures;
use super::strategy::{Strategy, exits_early, parse};
use super::{closure, returns, type_check_copy};
use crate::local::{BodyLabel, Local};
use crate::syntax::grouping;

impl Strategy {
    /// Returns the lint that the code from [`run`](Self::run) can trigger by mistake, if any.
    pub(super) fn false_positive(self, body: &Body) -> Option<TokenStream> {
        match (self, body.shape) {
            // This fires after `todo!()`. In const code, any trick to avoid it would drop the
            // arguments.
            (Self::DropGuard, _) => Some(quote!(unreachable_code)),
            (Self::Enclosed, Shape::Async) => Some(quote!(clippy::async_yields_async)),
            _ => None,
        }
    }

    /// Returns statements that run `body` and bind [`Local::Result`].
    pub(super) fn run(
        self,
        body: &Body,
        captures: &Captures,
        private: &TokenStream,
    ) -> TokenStream {
        let output = Local::Output;
        let result = Local::Result;
        let label = BodyLabel(body.block.span());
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
            // The label keeps `unused_braces` from firing on the block.
            let inner = syn::Lifetime::new("'__tagassert_statements", body.block.span());
            quote!(#output.of(#label: { #end #inner: #block }))
        };
        // rustc quotes this type name in its error if a macro hides a `return`.
        let advice = format_ident!(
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
            Self::DropGuard => {
                let guard = Local::DropGuard;
                let value = body.hold(labelled(statements), private);
                return quote! {
                    struct #advice;
                    impl ::core::ops::Drop for #advice { fn drop(&mut self) {} }
                    let #guard = #advice;
                    let #result = #value;
                    ::core::mem::forget(#guard);
                };
            }
            Self::TypeCheckCopy => {
                // The copy goes after the body's leading items, and shares them.
                let (copy, [items, statements]) = match parsed {
                    Some(block) => (type_check_copy::copy(&block), split_items(&block)),
                    None => (statements.clone(), [TokenStream::new(), statements]),
                };
                let declaration = body.declare_output(private);
                let copy = labelled(copy);
                let copy = quote!({ #declaration let _ = #copy; #advice });
                let closure = enclose(body, captures, &copy, Span::call_site());
                labelled(quote! {
                    #items
                    #[allow(warnings)]
                    if false {
                        struct #advice;
                        let #output = #private::Output::<#advice>::TYPE;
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

    /// Returns the rewritten statements of the body, or `None` if its tokens can be used as they
    /// are.
    fn rewrite(self, body: &Body, private: &TokenStream) -> Option<Block> {
        let bound = closure::bound(&body.output).filter(|_| body.shape != Shape::Const);
        let needs_breaks =
            self != Self::Enclosed && exits_early(&tokens::trees(body.block.stream()));
        if bound.is_none() && !needs_breaks && self != Self::TypeCheckCopy {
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

/// Wraps `value` in a closure that is called at once, or in an `async` block. The result has the
/// type that [`Local::Output`] represents.
///
/// `-C instrument-coverage` counts the lines inside only if `span` is from the user's code.
fn enclose(body: &Body, captures: &Captures, value: &TokenStream, span: Span) -> TokenStream {
    let output = Local::Output;
    let Captures { uses, moves, .. } = captures;
    let statements = quote!(if false { #uses return #output.value(); } #moves #value);
    let block = grouping::braces(statements, span);
    if body.shape == Shape::Async {
        quote!(async #block)
    } else {
        // The closure is not `move`, because the postconditions would then see stale copies of the
        // arguments.
        quote!(#output.run(|| #block))
    }
}

fn statements(statements: &[Stmt]) -> TokenStream {
    quote!(#(#statements)*)
}

/// Splits `block` into its leading items and the rest. Clippy warns if a statement precedes an
/// item.
fn split_items(block: &Block) -> [TokenStream; 2] {
    let is_item = |statement: &&Stmt| matches!(statement, Stmt::Item(_));
    let count = block.stmts.iter().take_while(is_item).count();
    let (items, rest) = block.stmts.split_at(count);
    [statements(items), statements(rest)]
}
