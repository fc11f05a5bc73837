//! A body's own `return` and `?`, as opposed to those of the closures, `async` blocks and items in
//! it.

use std::mem;

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, ExprBreak, Item, Token, parse_quote};

use crate::local::{BodyLabel, Local};

/// Calls `visit` for each such exit, innermost first. Returns whether `syn` has understood all of `block`.
pub(super) fn each(block: &mut Block, visit: impl FnMut(&mut Expr)) -> bool {
    let mut walker = Walker {
        visit,
        is_complete: true,
    };
    walker.visit_block_mut(block);
    walker.is_complete
}

struct Walker<F> {
    visit: F,
    is_complete: bool,
}

impl<F: FnMut(&mut Expr)> VisitMut for Walker<F> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Async(_) | Expr::Closure(_) | Expr::Const(_) | Expr::TryBlock(_) => return,
            Expr::Verbatim(tokens) => self.is_complete &= tokens.is_empty(),
            _ => visit_mut::visit_expr_mut(self, expr),
        }
        if let Expr::Return(_) | Expr::Try(_) = expr {
            (self.visit)(expr);
        }
    }

    fn visit_item_mut(&mut self, _: &mut Item) {}
}

/// Makes `exit` a `break` out of the block with `label`.
pub(super) fn to_break(exit: &mut Expr, label: BodyLabel, private: &TokenStream) {
    let ours = |span: Span| Span::call_site().located_at(span);
    *exit = match mem::replace(exit, Expr::PLACEHOLDER) {
        Expr::Return(it) => Expr::Break(ExprBreak {
            attrs: it.attrs,
            break_token: Token![break](ours(it.return_token.span)),
            label: Some(parse_quote!(#label)),
            expr: it.expr,
        }),
        Expr::Try(it) => {
            let (attrs, expr, question_token) = (it.attrs, it.expr, it.question_token);
            let (output, value) = (Local::Output, Local::Value);
            // A real `?` does the conversion, and gives the errors.
            let leave = quote_spanned!(ours(question_token.span())=> #output.run(|| match #value #question_token {}));
            Expr::Verbatim(quote! {
                #(#attrs)* (match #private::Branch::branch(#expr) {
                    ::core::result::Result::Ok(#value) => #value,
                    ::core::result::Result::Err(#value) => break #label #leave,
                })
            })
        }
        other => other,
    };
}
