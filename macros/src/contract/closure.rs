//! A closure that is returned as `impl Fn` takes its signature from that bound. Once the result is
//! bound to a variable, the closure cannot. So it goes through a `&mut dyn Fn`, which shows it the
//! signature as `Box::new` would.

use syn::{Block, Expr, Stmt, Type, TypeParamBound, parse_quote};

use super::returns;
use crate::local::Local;
use crate::syntax::types;

/// The bound `Fn(...)`, if `output` is an `impl Fn(...)`.
pub(super) fn bound(output: &Type) -> Option<TypeParamBound> {
    let is_call = |bound: &&TypeParamBound| {
        matches!(bound, TypeParamBound::Trait(it) if it.path.segments.last().is_some_and(|it| {
            ["Fn", "FnMut", "FnOnce"].iter().any(|name| it.ident == name)
        }))
    };
    let Type::ImplTrait(opaque) = output else {
        return None;
    };
    (opaque.bounds.iter().find(is_call).cloned())
        .filter(|bound| !types::is_opaque(&parse_quote!(dyn #bound)))
}

/// Shows `bound` to the closure that `block` returns.
pub(super) fn guide(block: &mut Block, bound: &TypeParamBound) {
    returns::each(block, |exit| {
        if let Expr::Return(it) = exit
            && let Some(value) = &mut it.expr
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
        Expr::Block(it) => guide_tail(&mut it.block, bound),
        Expr::Unsafe(it) => guide_tail(&mut it.block, bound),
        Expr::Paren(it) => guide_value(&mut it.expr, bound),
        Expr::Match(it) => (it.arms.iter_mut()).for_each(|arm| guide_value(&mut arm.body, bound)),
        Expr::If(it) => {
            guide_tail(&mut it.then_branch, bound);
            (it.else_branch.iter_mut()).for_each(|(_, it)| guide_value(it, bound));
        }
        _ => {}
    }
}
