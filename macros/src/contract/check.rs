//! The code for one clause.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use syn::Type;
use tagassert_core::syntax::tokens;

use super::body::{Body, Shape};
use super::clause::{Clause, Moment};
use super::parameters::Binding;
use super::{captures, names};
use crate::editor;
use crate::error::{Result, warning};
use crate::forms::constant;
use crate::local::Local;
use crate::resolved::Resolved;
use crate::site::Site;
use crate::split;
use crate::syntax::{grouping, types};

/// What stands for `self` in an invariant on the result.
const MADE: &str = "__tagassert_self";

pub(super) struct Check<'a> {
    pub(super) clause: &'a Clause,
    /// Whether the table says that the clause is off, so that it is only type-checked.
    pub(super) is_kept: bool,
    /// Statements for before the body.
    pub(super) before: TokenStream,
    /// Statements for after the body, where [`Local::Result`] is bound.
    pub(super) after: TokenStream,
}

impl<'a> Check<'a> {
    /// `position` tells the clauses of a function apart.
    pub(super) fn new(
        clause: &'a Clause,
        position: usize,
        body: &Body,
        resolved: &Resolved,
    ) -> Result<Self> {
        let Clause { moment, span, .. } = *clause;
        let facade = resolved.facade(span);
        let mut site = Site::new(moment.form(), &clause.tags, resolved, &facade)?;
        (site.span, site.heading, site.serial) = (span, heading(moment, &body.name), clause.serial);
        // Only a precondition can make a future larger by borrowing a variable. An invariant reads through
        // a reference, and a postcondition comes after the body's last `.await`.
        site.may_be_in_future = body.shape == Shape::Async && moment == Moment::Requires;
        let is_kept = site.gate.is_off();
        let listing = site.listed(&clause.text).filter(|_| is_kept);
        let only_before = |before| Self {
            clause,
            is_kept,
            before,
            after: TokenStream::new(),
        };
        if is_kept && !site.gate.typecheck {
            return Ok(only_before(quote!(#listing)));
        }

        let made = (moment == Moment::Result).then_some(MADE);
        let (receiver, mut olds) = (made.or(body.receiver.as_deref()), Vec::new());
        let [condition, message] =
            [(&clause.condition, false), (&clause.message, true)].map(|(trees, is_message)| {
                let renamed = receiver.map(|name| names::rename_self(trees, name, is_message));
                names::take_olds(renamed.as_deref().unwrap_or(trees), &mut olds)
            });
        let warnings = (moment == Moment::Ensures).then(|| changed_arguments(clause, body));
        let message = grouping::rebuild(&message);
        let check = check(&site, clause, body, &condition, &message);
        let switch = site.switch_in(body.shape == Shape::Const);
        if !moment.follows_body() {
            let check = switch.run(&check);
            return Ok(only_before(quote!(#listing #check)));
        }

        let (saved, names) = (Local::Saved(position), (0..olds.len()).map(Local::Old));
        let values = olds.iter().map(Group::stream);
        let mut values = quote!(::core::option::Option::Some((#((#values),)*)));
        if !olds.is_empty() && body.shape != Shape::Const {
            values = site.timed(&clause.text, values);
        }
        if let Some(test) = switch.test {
            values = quote!(if #test { #values } else { ::core::option::Option::None });
        }
        let (remarks, check) = (&clause.remarks, with_result(&check, clause, body, &facade));
        Ok(Self {
            clause,
            is_kept,
            before: quote!(#listing #remarks #warnings let #saved = #values;),
            after: quote_spanned!(span=> if let ::core::option::Option::Some((#(#names,)*)) = #saved { #check }),
        })
    }
}

fn check(
    site: &Site<'_>,
    clause: &Clause,
    body: &Body,
    trees: &[TokenTree],
    message: &TokenStream,
) -> TokenStream {
    let (name, is_invariant) = (&body.name, clause.moment.form() == Moment::Entry.form());
    let condition = Group::new(Delimiter::None, grouping::rebuild(trees)).into();
    if body.shape == Shape::Const {
        let check = constant::check(site, &condition, &clause.text, message);
        let advice = format_ident!(
            "the_invariant_of_const_fn_{name}_must_be_const_or_else_put_invariant_skip_on_it"
        );
        return if is_invariant {
            explained(&check, advice, clause)
        } else {
            check
        };
    }
    let check = site.check(&clause.text, split::condition(site, &condition), message);
    let receiver = body.parameters.first().filter(|it| it.is_self());
    let is_exclusive = (receiver.and_then(|it| it.ty.as_ref()))
        .is_some_and(|ty| types::is_mutable_reference(types::pinned(ty).unwrap_or(ty)));
    // Whatever a clause calls, the `Display` in its message too, may call a method that checks the clause.
    // The guard against that recursion costs a few instructions, which a clause without calls is spared.
    let check = if is_invariant && (makes_a_call(trees) || message.to_string().contains('{')) {
        let (private, running) = (site.private(), Local::Running);
        quote!(if let ::core::option::Option::Some(#running) = #private::Running::invariant() { #check })
    } else {
        check
    };
    let may_hide_lifetime = |ty: &Type| matches!(ty, Type::Path(_)) && !types::is_primitive(ty);
    if clause.moment == Moment::Exit && is_exclusive && types::any(&body.output, may_hide_lifetime)
    {
        let advice =
            format_ident!("if_the_result_of_{name}_borrows_self_then_write_its_lifetime_out");
        return explained(&check, advice, clause);
    }
    let is_named = |it: &&Binding| it.is_owned() && captures::needs(clause, it);
    // The editor does not complete names inside a macro's definition.
    if clause.moment == Moment::Ensures
        && !editor::is_running()
        && let Some(Binding { name: argument, .. }) = body.parameters.iter().find(is_named)
    {
        let advice = format_ident!("if_{name}_moves_{argument}_then_check_a_copy_from_old");
        return explained(&check, advice, clause);
    }
    check
}

/// `check`, with the result under the name that the clause has for it.
fn with_result(
    check: &TokenStream,
    clause: &Clause,
    body: &Body,
    facade: &TokenStream,
) -> TokenStream {
    let (result, owner) = (body.lend(), &clause.owner);
    if clause.moment != Moment::Result {
        // Without the call, Clippy finds the binding in `|_result|` to have no effect.
        let bind = |head: &Vec<_>| quote!(let #(#head)* = ::core::convert::identity(#result););
        let head = clause.head.as_ref().map(bind);
        return quote!(#head #check);
    }
    let span = names::span_of_self(&clause.condition).unwrap_or(clause.span);
    let made = Ident::new(MADE, span);
    if body.shape == Shape::Const {
        return quote!(let #made = #result; #check);
    }
    quote!(if let ::core::option::Option::Some(#made) = #facade::__find!(#owner, #result) { #check })
}

/// `code`, inside a macro called `advice`. Only rustc can tell whether the code compiles, and its
/// error names the macro that it comes from.
fn explained(code: &TokenStream, mut advice: Ident, clause: &Clause) -> TokenStream {
    advice.set_span(clause.span);
    // Clippy takes the code in a local macro for the user's, and so would lint each `site::marker`.
    let allow = quote!(#[allow(clippy::default_numeric_fallback)]);
    quote_spanned!(clause.span=> { macro_rules! #advice { () => { #code } } #allow { #advice!() } })
}

/// Whether `condition` calls a function or a macro, or has `self` whole, for which an operator is a call.
fn makes_a_call(condition: &[TokenTree]) -> bool {
    (0..condition.len()).any(|at| match condition.split_at(at) {
        (before, [TokenTree::Group(group), ..]) => {
            let has_callee = matches!(before, [.., TokenTree::Ident(_) | TokenTree::Group(_)]);
            (has_callee && group.delimiter() == Delimiter::Parenthesis)
                || matches!(before, [.., last] if tokens::is_any_punct(last, "!>"))
                || makes_a_call(&tokens::trees(group.stream()))
        }
        (_, [_, dot, ..]) if tokens::is_punct(dot, '.') => false,
        (_, rest) => tokens::is_any_word(&rest[0], &["self", MADE]),
    })
}

/// A warning for each `mut` argument that a postcondition names outside `old`.
fn changed_arguments(clause: &Clause, body: &Body) -> TokenStream {
    let condition = &names::take_olds(&clause.condition, &mut Vec::new());
    let head = clause.head.as_deref().unwrap_or_default();
    (body.parameters.iter())
        // A pinned reference is `mut` only to be reborrowed.
        .filter(|it| it.is_mut && it.ty.as_ref().and_then(types::pinned).is_none())
        .filter(|it| names::variable(head, &it.name).is_none())
        .filter_map(|it| {
            let name = &it.name;
            let message = format!(
                "a postcondition sees `{name}` as the body of `{}` leaves it; write `old({name})` for the \
                 argument, or put `#[allow(deprecated)]` on the function",
                body.name,
            );
            Some(warning(names::variable(condition, name)?, &message))
        })
        .collect()
}

/// The arguments of `__heading!`.
fn heading(moment: Moment, function: &str) -> TokenStream {
    match moment {
        Moment::Requires => quote!(requires),
        Moment::Ensures => quote!(ensures),
        Moment::Entry => quote!(entry #function),
        Moment::Exit | Moment::Result => quote!(exit #function),
    }
}
