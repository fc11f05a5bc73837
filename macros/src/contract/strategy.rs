//! Chooses how to run a function's body so that every exit from it reaches the postconditions.
//!
//! A postcondition has to see every exit: the tail expression, each `return` and `?`, and a
//! `return` hidden in a macro such as `bail!`. The obvious expansion is `let result = (||
//! BODY)();`. But const code cannot call a closure, a closure loses `#[track_caller]`, and an
//! `async` block inside a future stores the arguments a second time. So the body stays in place
//! where it can. If an exit could then be missed, the function must fail to compile, so that a
//! postcondition is never silently skipped.
//!
//! Each [`Strategy`] shows its expansion, which [`super::run`] generates. [`super::delegate`] is a
//! fifth strategy, for a `const fn`. `tests/expansions` has a snapshot of each strategy, and
//! `each_strategy_does_what_the_function_does_without_its_contract` compares drops, exits and the
//! caller's location. `tests/ui/contract_bodies.rs` has the compile errors.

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
pub(super) enum Strategy {
    /// The body stays in place, and each `return` and `?` becomes a `break`. This suits a body that
    /// calls no macro.
    ///
    /// ```text
    /// let result = 'body: { if n == 0 { break 'body 0 } n - 1 };
    /// ```
    InPlace,
    /// The body stays in place, next to a guard that const code cannot drop. A hidden `return`
    /// would drop the guard, so rustc reports an error that quotes its type. The type's name is our
    /// advice.
    ///
    /// ```text
    /// let guard = ADVICE; let result = 'body: { BODY }; mem::forget(guard);
    /// ```
    DropGuard,
    /// The body stays in place, next to a copy in a closure that never runs. In the copy, a hidden
    /// `return` has the wrong type, so rustc reports an error.
    ///
    /// ```text
    /// let result = 'body: { if false { || -> ADVICE { let _ = 'body: { BODY }; ADVICE }; loop {} }
    /// BODY };
    /// ```
    TypeCheckCopy,
    /// The body moves into a closure or an `async` block, which catches every exit.
    /// [`super::captures`] makes it hold the arguments as the function did.
    ///
    /// ```text
    /// let result = output.run(|| { BODY });
    /// ```
    Enclosed,
}

impl Strategy {
    /// Chooses the strategy for `body`. If `cover` `is_counting`, the body is never copied, because
    /// the checks in the copy would be reported as never run.
    pub(super) fn choose(body: &Body, is_counting: bool) -> Self {
        let trees = tokens::trees(body.block.stream());
        let sees_every_exit = !calls::any(&trees, &|_, _| true)
            && (!exits_early(&trees) || parse(&body.block).is_some());
        match body.shape {
            _ if sees_every_exit => Self::InPlace,
            Shape::Const => Self::DropGuard,
            Shape::TracksCaller if is_counting => Self::InPlace,
            // A closure would lose the caller's location.
            Shape::TracksCaller => Self::TypeCheckCopy,
            // A nested future would store the arguments a second time.
            Shape::Async
                if !is_counting
                    && body.parameters.iter().any(Binding::is_owned)
                    && !calls_foreign_macro(body)
                    && parse(&body.block).is_some() =>
            {
                Self::TypeCheckCopy
            }
            Shape::Async | Shape::Plain => Self::Enclosed,
        }
    }
}

/// Parses a body. Returns `None` for code that is half typed, or that `syn` does not understand.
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

/// Whether `trees` contain a `return` or a `?`.
pub(super) fn exits_early(trees: &[TokenTree]) -> bool {
    any_deep(trees, &|tree| {
        is_punct(tree, '?') || is_word(tree, "return")
    })
}
