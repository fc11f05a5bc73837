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
mod closure;
mod delegate;
pub(crate) mod documentation;
pub(crate) mod enlist;
mod exits;
pub(crate) mod future;
mod names;
pub(crate) mod parameters;
mod returns;

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Type, parse_quote};
use tagassert_core::syntax::tokens;

use self::body::{Body, Shape};
use self::captures::Captures;
use self::check::Check;
use self::clause::Moment;
use self::delegate::Delegate;
use self::exits::Way;
use crate::error::{Result, misuse};
use crate::local::{BodyLabel, Local};
use crate::resolved::Resolved;
use crate::syntax::function::Function;
use crate::syntax::{grouping, types};

pub(crate) fn expand(list: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let clauses = enlist::read(&tokens::trees(list))?;
    let mut function = Function::read(item).ok_or_else(misuse)?;
    let has_postcondition = clauses.iter().any(|it| it.moment == Moment::Ensures);
    let body = Body::find(&function, has_postcondition).ok_or_else(misuse)?;
    let resolved = Resolved::load()?;
    let facade = resolved.facade(Span::call_site());
    let (private, output, result) = (quote!(#facade::__private), Local::Output, Local::Result);

    let never_returns = matches!(body.output, Type::Never(_));
    let is_opaque = types::is_opaque(&body.output);
    let (mut start, mut end, mut running) = (Vec::new(), Vec::new(), Vec::new());
    for (position, clause) in clauses.iter().enumerate() {
        let Check {
            is_kept,
            before,
            after,
        } = Check::new(clause, position, &body, &resolved)?;
        // Only the body can say which type `impl Trait` is.
        let needs_body = !is_kept || (is_opaque && clause.names_result());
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

    let declaration =
        (!never_returns && clauses.iter().any(|it| it.moment.follows_body())).then(|| {
            // This gives an `impl Trait` its bounds. In const code it would drop the arguments.
            let bounds = (is_opaque && body.shape != Shape::Const)
                .then(|| quote!(if false { return #output.value(); }));
            let declaration = body.declare_output(&private);
            quote!(#declaration #bounds)
        });
    let (value, mut sibling) = (body.release(&private), None);
    let way = (!running.is_empty()).then(|| Way::choose(&body, resolved.table.cover.is_some()));
    let delegate = (way == Some(Way::Tripwired) && exits::calls_foreign_macro(&body))
        .then(|| Delegate::new(&function, &body, &running));
    let statements = match (way, delegate.flatten()) {
        (None, _) => {
            // With a label, the braces are not linted as needless.
            let (label, block) = (BodyLabel(body.block.span()), &body.block);
            quote!(#declaration #(#start)* #label: #block)
        }
        (_, Some(delegate)) => {
            let call = body.hold(delegate.call(), &private);
            sibling = delegate.finish(&mut function);
            quote!(#declaration #(#start)* let #result = #call; #(#end)* #value)
        }
        (Some(way), None) => {
            let captures = Captures::new(&body, &running, way.captures());
            captures.edit(&mut function.signature);
            if let Some(lint) = way.false_alarm(&body) {
                function.add_attribute(parse_quote!(allow), lint);
            }
            let (run, rebindings) = (way.run(&body, &captures, &private), &captures.rebindings);
            quote!(#rebindings #declaration #(#start)* #run #(#end)* #value)
        }
    };
    let outer = function.body("contract")?;
    function.body = Some(grouping::refill(outer, body.replace(outer, &statements)));
    Ok(quote!(#function #sibling))
}
