//! The second stage of a function's contracts: its new body.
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
mod names;
pub(crate) mod parameters;
mod rehearsal;
mod returns;
mod run;
mod way;

use std::slice;

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Type, parse_quote};
use tagassert_core::syntax::tokens;

use self::body::{Body, Shape};
use self::captures::Captures;
use self::check::Check;
use self::clause::Moment;
use self::delegate::Delegate;
use self::future::Future;
use self::way::Way;
use crate::error::{Result, misuse};
use crate::local::{BodyLabel, Local};
use crate::resolved::Resolved;
use crate::syntax::function::Function;
use crate::syntax::types;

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
        checks.push(Check::new(clause, position, &body, &resolved)?);
    }

    let has_postcondition = clauses
        .iter()
        .any(|clause| clause.moment == Moment::Ensures);
    if let Some(future) = &future
        && future.is_all
        && !future.is_generated
        && has_postcondition
    {
        let block = Body::find(&function, Some(future)).ok_or_else(misuse)?;
        let deferred = deferred::take(&mut checks, future, &body, &block, &resolved)?;
        wrap(&mut function, &block, deferred, &resolved)?;
    }
    // The step above may have changed the body.
    let body = Body::find(&function, generated).ok_or_else(misuse)?;
    let sibling = wrap(&mut function, &body, checks, &resolved)?;
    if expects_clippy {
        function.add_attribute(parse_quote!(allow), quote!(unfulfilled_lint_expectations));
    }
    Ok(quote!(#function #sibling))
}

/// Puts `checks` around `body`, which is in `function`. Returns the item that is to stand beside the
/// function, if one is needed.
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
    let (private, output, result) = (quote!(#facade::__private), Local::Output, Local::Result);

    let never_returns = matches!(&body.output, Type::Never(_));
    let is_opaque = types::is_opaque(&body.output);
    let (mut start, mut end, mut running) = (Vec::new(), Vec::new(), Vec::new());
    let needs_output = checks.iter().any(|check| !check.after.is_empty());
    for check in checks {
        let Check {
            clause,
            before,
            after,
            ..
        } = check;
        // Only the body can say which type `impl Trait` is.
        let needs_body = !check.is_kept || (is_opaque && clause.names_result());
        if after.is_empty() {
            start.push(before);
        } else if needs_body && !never_returns {
            start.push(before);
            end.push(after);
            running.push(clause);
        } else {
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
        // The `return` gives an `impl Trait` its bounds. In const code it would drop the arguments.
        let bounds = (is_opaque && body.shape != Shape::Const)
            .then(|| quote!(if false { return #output.value(); }));
        let declaration = body.declare_output(&private);
        quote!(#declaration #bounds)
    });
    let (value, mut sibling) = (body.release(&private), None);
    let way = (!running.is_empty()).then(|| Way::choose(body, resolved.table.cover.is_some()));
    let delegate = (way == Some(Way::Tripwired) && way::calls_foreign_macro(body))
        .then(|| Delegate::new(function, body, &running));
    let delegate = delegate.flatten();
    // Where the body has moved to a function of its own, `-C instrument-coverage` counts its lines
    // there. The braces around that shrink to the one that it does not count, or both would add up.
    let span = match way {
        Some(Way::Enclosed) => body.block.span_close(),
        _ if delegate.is_some() => body.block.span_open(),
        _ => body.block.span(),
    };
    let statements = match (way, delegate) {
        (None, _) => {
            // With a label, the braces are not linted as needless.
            let (label, block) = (BodyLabel(body.block.span()), &body.block);
            quote!(#declaration #(#start)* #label: #block)
        }
        (_, Some(delegate)) => {
            let call = body.hold(delegate.call(), &private);
            sibling = delegate.finish(function);
            quote!(#declaration #(#start)* let #result = #call; #(#end)* #value)
        }
        (Some(way), None) => {
            let captures = Captures::new(body, &running, way);
            captures.edit(&mut function.signature);
            if let Some(lint) = way.false_alarm(body) {
                function.add_attribute(parse_quote!(allow), lint);
            }
            let (run, rebindings) = (way.run(body, &captures, &private), &captures.rebindings);
            quote!(#rebindings #declaration #(#start)* #run #(#end)* #value)
        }
    };
    let outer = function.body("contract")?;
    function.body = Some(body.replace(outer, &statements, span));
    Ok(sibling)
}

/// Whether `item` has an `#[expect(clippy::...)]`. Some of those lints go by a function's shape, as
/// `needless_return` does, and we change the shape.
fn expects_clippy(item: &[TokenTree]) -> bool {
    tokens::any_after(item, &|before, list| {
        matches!(before, [.., name] if tokens::is_word(name, "expect"))
            && tokens::mentions(slice::from_ref(list), "clippy")
    })
}
