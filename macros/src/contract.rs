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

mod check;
pub(crate) mod clause;
pub(crate) mod enlist;
mod exits;
mod names;
mod returns;
mod wrapped;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use tagassert_core::syntax::tokens::{self, is_punct, is_word};

use self::check::{Check, Setting};
use self::clause::{Clause, Moment};
use self::exits::Shape;
use self::wrapped::Route;
use crate::error::{Error, Result, misuse};
use crate::local::{BodyLabel, Local};
use crate::resolved::Resolved;
use crate::syntax::function::Function;
use crate::syntax::grouping;
use quote::quote;

/// What `#[async_trait]` renames `self` to.
const ASYNC_TRAIT_SELF: &str = "__self";

pub(crate) fn expand(list: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let clauses = clauses(&tokens::trees(list))?;
    let mut function = Function::parse(&tokens::trees(item)).ok_or_else(misuse)?;
    let body = function.body("contract")?.clone();
    let has_async_trait = function.signature.mentions("async_trait");
    let route = Route::find(&body, has_async_trait).ok_or_else(|| {
        let message = "a contract cannot find the body that `#[async_trait]` has made of this method; \
                       check with `tag_assert!` inside it";
        Error::new(clauses.first().map_or_else(Span::call_site, |it| it.span), message)
    })?;
    let resolved = Resolved::load()?;
    let setting = Setting {
        resolved: &resolved,
        shape: Shape::of(&function),
        function: function.signature.name(),
        receiver: has_async_trait.then_some(ASYNC_TRAIT_SELF),
    };
    let facade = resolved.facade(Span::call_site());
    let (private, output, result) = (quote!(#facade::__private), Local::Output, Local::Result);

    let returned = enlist::output(&function.signature);
    let never_returns = matches!(&returned[..], [only] if is_punct(only, '!'));
    // Only the body can say which type `impl Trait` is.
    let is_opaque = tokens::mentions(&returned, "impl");
    let (mut start, mut end, mut running) = (Vec::new(), Vec::new(), Vec::new());
    for (position, clause) in clauses.iter().enumerate() {
        let Check {
            is_kept,
            before,
            after,
        } = Check::new(clause, position, &setting)?;
        if after.is_empty() {
            start.push(before);
        } else if never_returns {
            start.push(quote!(if false { #before let #result = (); #after loop {} }));
        } else if is_kept && !(is_opaque && clause.head.is_some()) {
            start.push(
                quote!(if false { #before let #result = #output.value(); #after return #result; }),
            );
        } else {
            start.push(before);
            end.push(after);
            running.push(clause);
        }
    }
    let names_output = !never_returns && clauses.iter().any(|it| it.moment.follows_body());
    let declaration = names_output.then(|| {
        quote! {
            let #output = #private::Output::INFERRED;
            if false { return #output.value(); }
        }
    });

    let body = route.replace(&body, &mut |block| {
        let rest = if running.is_empty() {
            // With a label, the braces are not linted as needless.
            let label = BodyLabel(block.span());
            quote!(#label: #block)
        } else {
            let captures = captures(&mut function, &running, &setting, route.is_direct());
            let run = exits::run(setting.shape, block, &captures, &private)?;
            quote!(#run #(#end)* #result)
        };
        Ok(grouping::refill(
            block,
            quote!(#declaration #(#start)* #rest),
        ))
    })?;
    Ok(function.with_body(&body))
}

/// The clauses in the order in which they run.
fn clauses(list: &[TokenTree]) -> Result<Vec<Clause>> {
    let mut clauses = Vec::new();
    for &moment in &Moment::ALL {
        let mut rest = list;
        while let [name, serial, TokenTree::Group(arguments), after @ ..] = rest {
            rest = after;
            if is_word(name, moment.name()) {
                clauses.push(Clause {
                    serial: serial.to_string().parse().map_err(|_| misuse())?,
                    ..Clause::parse(moment, name.span(), arguments.stream())?
                });
            }
        }
    }
    Ok(clauses)
}

/// See [`exits::captures`]. `running` are the clauses after the body.
fn captures(
    function: &mut Function,
    running: &[&Clause],
    setting: &Setting<'_>,
    may_edit: bool,
) -> TokenStream {
    let is_needed = |name: &Ident| {
        running.iter().any(|it| {
            (it.moment != Moment::Result || name != "self")
                && (names::mention(&it.condition, name) || names::mention(&it.message, name))
        })
    };
    let spelling = |name: &Ident| match setting.receiver {
        Some(receiver) if name == "self" => Ident::new(receiver, name.span()),
        _ => name.clone(),
    };
    let mut parameters = function.signature.parameters();
    let captures = exits::captures(
        &mut parameters,
        setting.shape,
        may_edit,
        is_needed,
        spelling,
    );
    if setting.shape == Shape::Async && may_edit {
        function.signature.set_parameters(&parameters);
    }
    captures
}
