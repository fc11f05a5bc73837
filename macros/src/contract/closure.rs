//! Keeps type inference working for a closure that a function returns as `impl Fn`.
//!
//! Such a closure takes its signature from the bound in the return type. A postcondition binds the
//! result to a variable first, which breaks that link. So we pass the closure through a `&mut dyn
//! Fn`, which gives it the expected signature as `Box::new` would.

use syn::{Block, Expr, Stmt, Type, TypeParamBound, parse_quote};

use super::returns;
use crate::local::Local;
use crate::syntax::types;

/// Returns the bound `Fn(...)` if `output` is an `impl Fn(...)`.
pub(super) fn bound(output: &Type) -> Option<TypeParamBound> {
    let is_call = |bound: &&TypeParamBound| {
        let TypeParamBound::Trait(bound) = bound else {
            return false;
        };
        let last = bound.path.segments.last();
        last.is_some_and(|last| {
            ["Fn", "FnMut", "FnOnce"]
                .iter()
                .any(|name| last.ident == name)
        })
    };
    let Type::ImplTrait(opaque) = output else {
        return None;
    };
    opaque
        .bounds
        .iter()
        .find(is_call)
        .cloned()
        .filter(|bound| !types::is_opaque(&parse_quote!(dyn #bound)))
}

/// Makes `bound` the expected type of each closure that `block` returns.
pub(super) fn guide(block: &mut Block, bound: &TypeParamBound) {
    returns::each(block, |exit| {
        if let Expr::Return(exit) = exit
            && let Some(value) = &mut exit.expr
        {
            guide_value(value, bound);
        }
    });
    guide_tail(block, bound);
}

fn guide_tail(block: &mut Block, bound: &TypeParamBound) {
    if let Some(Stmt::Expr(tail, None)) = block.stmts.last_mut() {
        guide_value(tail, bound);
    }
}

fn guide_value(value: &mut Expr, bound: &TypeParamBound) {
    match value {
        Expr::Closure(closure) => {
            let slot = Local::Value;
            *value = parse_quote!({
                let mut #slot = ::core::option::Option::None;
                let _: &mut (dyn #bound + '_) = #slot.insert(#closure);
                #slot.unwrap()
            });
        }
        Expr::Block(inner) => guide_tail(&mut inner.block, bound),
        Expr::Unsafe(inner) => guide_tail(&mut inner.block, bound),
        Expr::Paren(inner) => guide_value(&mut inner.expr, bound),
        Expr::Match(choice) => {
            for arm in &mut choice.arms {
                guide_value(&mut arm.body, bound);
            }
        }
        Expr::If(choice) => {
            guide_tail(&mut choice.then_branch, bound);
            if let Some((_, otherwise)) = &mut choice.else_branch {
                guide_value(otherwise, bound);
            }
        }
        _ => {}
    }
}
