//! The ways to run a body so that each of its exits comes back with the result, and the choice of one.
//!
//! A postcondition has to see every exit: the tail, each `return` and `?`, and a `return` that a macro
//! such as `bail!` hides. The plain way is `let result = (|| BODY)();`. But const code cannot call a
//! closure, a closure loses `#[track_caller]`, and an `async` block inside a future needs room of its
//! own for the arguments. So the body stays in place where it can. Where an exit could then be missed,
//! the function must fail to compile: a postcondition is never skipped in silence.
//!
//! Each [`Way`] shows its expansion, which [`super::run`] writes. A `const fn` has a fifth way, in
//! [`super::delegate`]. `tests/expansions` has a snapshot of each, and compares its drops, exits and caller
//! with those of the same function without a contract. `tests/ui/contract_bodies.rs` has the errors.

#[cfg(test)]
mod tests;

use proc_macro2::{Group, TokenTree};
use quote::ToTokens;
use syn::Block;
use syn::visit_mut::VisitMut;
use tagassert_core::syntax::calls;
use tagassert_core::syntax::tokens::{self, any_deep, is_punct, is_word};

use super::body::{Body, Shape};
use super::parameters::Binding;
use super::returns;
use crate::syntax::grouping::Ungroup;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    /// With a `break` for each `return` and `?`, which changes nothing else. It is for a body that calls
    /// no macro.
    ///
    /// ```text
    /// let result = 'body: { if n == 0 { break 'body 0 } n - 1 };
    /// ```
    InPlace,
    /// In place, beside a value that const code cannot drop. A hidden `return` would drop it, and rustc's
    /// error then quotes the type's name, which is the advice.
    ///
    /// ```text
    /// let tripwire = ADVICE; let result = 'body: { BODY }; mem::forget(tripwire);
    /// ```
    Tripwired,
    /// In place, beside a copy in a closure that never runs. There, a hidden `return` has the wrong type.
    ///
    /// ```text
    /// let result = 'body: { if false { || -> ADVICE { let _ = 'body: { BODY }; ADVICE }; loop {} } BODY };
    /// ```
    Rehearsed,
    /// In a closure or an `async` block, which catches every exit. [`super::captures`] makes it hold the
    /// arguments as the function did.
    ///
    /// ```text
    /// let result = output.run(|| { BODY });
    /// ```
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
}

/// `None` for code that is half typed, or that `syn` does not know.
pub(super) fn parse(braces: &Group) -> Option<Block> {
    let mut block = syn::parse2(braces.to_token_stream()).ok()?;
    Ungroup.visit_block_mut(&mut block);
    returns::each(&mut block, |_| {}).then_some(block)
}

/// Whether `body` calls a macro that is likely to hide a `return`.
pub(super) fn calls_foreign_macro(body: &Body) -> bool {
    calls::any(&tokens::trees(body.block.stream()), &|name, arguments| {
        calls::is_foreign(name) || exits_early(arguments)
    })
}

pub(super) fn exits_early(trees: &[TokenTree]) -> bool {
    any_deep(trees, &|tree| {
        is_punct(tree, '?') || is_word(tree, "return")
    })
}
