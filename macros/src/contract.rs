//! The second stage of a function's contracts, which builds the function's new body.
//!
//! The first stage, [`clause_list`], collects the contract attributes of a function into one list.
//! This module then wraps the body once, with all of the checks:
//!
//! ```text
//! {
//!     invariants; preconditions; old values;
//!     let result = the body;
//!     postconditions; invariants;
//!     result
//! }
//! ```

mod body;
mod captures;
mod check;
pub(crate) mod clause;
pub(crate) mod clause_list;
mod closure;
mod deferred;
mod delegate;
pub(crate) mod documentation;
pub(crate) mod future;
mod mention;
mod names;
pub(crate) mod parameters;
mod returns;
mod run;
mod strategy;
mod type_check_copy;

use std::slice;

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Type, parse_quote};
use tagassert_core::syntax::tokens;

use self::body::{Body, Shape};
use self::captures::Captures;
use self::check::{Check, Stage};
use self::clause::Moment;
use self::delegate::Delegate;
use self::future::Future;
use self::strategy::Strategy;
use crate::error::{Result, misuse};
use crate::local::{BodyLabel, Local};
use crate::resolved::Resolved;
use crate::syntax::function::Function;
use crate::syntax::types;

/// Expands `#[contract(list)]` on the function `item`.
pub(crate) fn expand(list: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let clauses = clause_list::read(&tokens::trees(list))?;
    let expects_clippy = expects_clippy(&tokens::trees(item.clone()));
    let mut function = Function::read(item).ok_or_else(misuse)?;
    let resolved = Resolved::load()?;
    let future = Future::of(&function);
    let generated = future.as_ref().filter(|future| future.is_generated);
    let body = Body::find(&function, generated).ok_or_else(misuse)?;
    let mut checks = Vec::new();
    for (position, clause) in clauses.iter().enumerate() {
        checks.push(Check::new(
            clause,
            position,
            &body,
            Stage::Whole,
            &resolved,
        )?);
    }

    let has_postcondition = clauses
        .iter()
        .any(|clause| clause.moment == Moment::Ensures);
    if let Some(future) = &future
        && future.is_whole_body
        && !future.is_generated
        && has_postcondition
    {
        let block = Body::find(&function, Some(future)).ok_or_else(misuse)?;
        let deferred = deferred::take(&mut checks, future, &body, &block, &resolved)?;
        wrap(&mut function, &block, deferred, &resolved)?;
    }
    // Wrapping the returned future may have changed the body, so it is looked up again.
    let body = Body::find(&function, generated).ok_or_else(misuse)?;
    let sibling = wrap(&mut function, &body, checks, &resolved)?;
    if expects_clippy {
        function.add_attribute(parse_quote!(allow), quote!(unfulfilled_lint_expectations));
    }
    Ok(quote!(#function #sibling))
}

/// Puts `checks` around `body`, which is in `function`. Returns a second function that must be
/// emitted next to `function`, if one is needed.
fn wrap(
    function: &mut Function,
    body: &Body,
    checks: Vec<Check<'_>>,
    resolved: &Resolved,
) -> Result<Option<Function>> {
    if checks.is_empty() {
        return Ok(None);
    }
    let facade = resolved.facade(Span::call_site());
    let private = quote!(#facade::__private);
    let output = Local::Output;
    let result = Local::Result;

    let never_returns = matches!(&body.output, Type::Never(_));
    let is_opaque = types::is_opaque(&body.output);
    let mut start = Vec::new();
    let mut end = Vec::new();
    // The clauses that are checked after the body has run.
    let mut exit_clauses = Vec::new();
    let needs_output = checks.iter().any(|check| !check.after.is_empty());
    for check in checks {
        let Check {
            clause,
            before,
            after,
            ..
        } = check;
        // Only the body determines the type behind `impl Trait`.
        let needs_body = !check.is_disabled || (is_opaque && clause.names_result());
        if after.is_empty() {
            start.push(before);
        } else if needs_body && !never_returns {
            start.push(before);
            end.push(after);
            exit_clauses.push(clause);
        } else {
            // The check can never run, so it is only type-checked, ahead of the body.
            let value = if never_returns {
                quote!(())
            } else {
                quote!(#output.value())
            };
            let value = body.hold(value, &private);
            start.push(quote!(if false { #before let #result = #value; #after loop {} }));
        }
    }

    let declaration = (!never_returns && needs_output).then(|| {
        // The `return` gives an `impl Trait` its bounds. Const code cannot have it, because it
        // would drop the arguments.
        let bounds = (is_opaque && body.shape != Shape::Const)
            .then(|| quote!(if false { return #output.value(); }));
        let declaration = body.declare_output(&private);
        quote!(#declaration #bounds)
    });
    let value = body.release(&private);
    let mut sibling = None;
    let strategy = if exit_clauses.is_empty() {
        None
    } else {
        Some(Strategy::choose(body, resolved.table.cover.is_some()))
    };
    let delegate = if strategy == Some(Strategy::DropGuard) && strategy::calls_foreign_macro(body) {
        Delegate::new(function, body, &exit_clauses)
    } else {
        None
    };
    // If the body has moved to a closure or another function, `-C instrument-coverage` counts its
    // lines there. The outer braces then get the span of a single brace, so that the lines are not
    // counted twice.
    let span = match strategy {
        Some(Strategy::Enclosed) => body.block.span_close(),
        _ if delegate.is_some() => body.block.span_open(),
        _ => body.block.span(),
    };
    let statements = match (strategy, delegate) {
        (None, _) => {
            // The label keeps `unused_braces` from firing on the block.
            let label = BodyLabel(body.block.span());
            let block = &body.block;
            quote!(#declaration #(#start)* #label: #block)
        }
        (_, Some(delegate)) => {
            let call = body.hold(delegate.call(), &private);
            sibling = delegate.finish(function);
            quote!(#declaration #(#start)* let #result = #call; #(#end)* #value)
        }
        (Some(strategy), None) => {
            let captures = Captures::new(body, &exit_clauses, strategy);
            captures.edit(&mut function.signature);
            if let Some(lint) = strategy.false_positive(body) {
                function.add_attribute(parse_quote!(allow), lint);
            }
            let run = strategy.run(body, &captures, &private);
            let rebindings = &captures.rebindings;
            quote!(#rebindings #declaration #(#start)* #run #(#end)* #value)
        }
    };
    let outer = function.body("contract")?;
    function.body = Some(body.replace(outer, &statements, span));
    Ok(sibling)
}

/// Whether `item` has an `#[expect(clippy::...)]`. Some Clippy lints, such as `needless_return`,
/// depend on the shape of the function, so wrapping the body can leave the expectation unfulfilled.
fn expects_clippy(item: &[TokenTree]) -> bool {
    tokens::any_after(item, &|before, list| {
        matches!(before, [.., name] if tokens::is_word(name, "expect"))
            && tokens::mentions(slice::from_ref(list), "clippy")
    })
}
