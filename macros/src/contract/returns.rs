//! Finds and rewrites the `return` and `?` expressions that leave a body. Those inside its
//! closures, `async` blocks and nested items are left alone.

use std::mem;

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, ExprBreak, ExprTry, Item, Token, parse_quote};

use crate::local::{BodyLabel, Local};

/// Calls `visit` for each exit from `block`, innermost first. Returns whether `syn` could parse all
/// of it.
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

/// Rewrites `exit` as a `break` out of the block with `label`.
pub(super) fn to_break(exit: &mut Expr, label: BodyLabel, private: &TokenStream) {
    let ours = |span: Span| Span::call_site().located_at(span);
    *exit = match mem::replace(exit, Expr::PLACEHOLDER) {
        Expr::Return(exit) => Expr::Break(ExprBreak {
            attrs: exit.attrs,
            break_token: Token![break](ours(exit.return_token.span)),
            label: Some(parse_quote!(#label)),
            expr: exit.expr,
        }),
        Expr::Try(ExprTry {
            attrs,
            expr,
            question_token,
        }) => {
            let output = Local::Output;
            let value = Local::Value;
            // A real `?` converts the error, so that rustc gives its usual messages if it cannot.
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
