//! Generates the code for one clause of a contract. The parent module places it around the body.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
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
use crate::site::{self, Site};
use crate::split;
use crate::syntax::{grouping, types};

/// The variable that replaces `self` in an invariant on the result, and in a future that borrows
/// it.
pub(super) const OTHER_SELF: &str = "__tagassert_self";

pub(super) struct Check<'a> {
    pub(super) clause: &'a Clause,
    /// Whether the clause is disabled in this build, so that it is at most type-checked.
    pub(super) is_disabled: bool,
    /// Statements that go before the body.
    pub(super) before: TokenStream,
    /// Statements that go after the body, where [`Local::Result`] is bound.
    pub(super) after: TokenStream,
}

/// The part of a clause to generate. If some of its `old` values are taken before its future
/// exists, a clause has two parts, and the list says which values those are.
#[derive(Clone, Copy)]
pub(super) enum Stage<'a> {
    Whole,
    /// Decides whether the check will run, and takes the early values.
    Call(&'a [bool]),
    /// Takes the other values, and checks the condition.
    Poll(&'a [bool]),
    /// The whole clause, in a future that has borrowed the arguments that its message names.
    Lent,
}

impl<'a> Check<'a> {
    /// `position` is the clause's index in its function, which keeps generated names unique.
    pub(super) fn new(
        clause: &'a Clause,
        position: usize,
        body: &Body,
        stage: Stage<'_>,
        resolved: &Resolved,
    ) -> Result<Self> {
        let Clause { moment, span, .. } = *clause;
        let facade = resolved.facade(span);
        let mut site = Site::new(moment.form(), &clause.tags, resolved, &facade)?;
        site.locate_at(span);
        site.heading = heading(moment, &body.name);
        site.serial = clause.serial;
        // Only a precondition can make a future larger by borrowing a variable. An invariant reads
        // through a reference, and a postcondition comes after the body's last `.await`.
        site.may_be_in_future = body.shape == Shape::Async && moment == Moment::Requires;
        let is_disabled = site.gate.is_off();
        let listing = site.listed(&clause.text).filter(|_| is_disabled);
        let only_before = |before| Self {
            clause,
            is_disabled,
            before,
            after: TokenStream::new(),
        };
        if is_disabled && !site.gate.typecheck {
            return Ok(only_before(quote!(#listing)));
        }

        let receiver = if moment == Moment::Result || matches!(stage, Stage::Lent) {
            Some(OTHER_SELF)
        } else {
            body.receiver.as_deref()
        };
        let mut olds = Vec::new();
        let mut rewrite = |trees: &[TokenTree], is_message| {
            let renamed = receiver.map(|name| names::rename_self(trees, name, is_message));
            names::take_olds(renamed.as_deref().unwrap_or(trees), &mut olds)
        };
        let condition = rewrite(&clause.condition, false);
        let message = rewrite(&clause.message, true);
        let warnings = (moment == Moment::Ensures).then(|| changed_arguments(clause, body));
        let message = grouping::rebuild(&message);
        let check = check(&site, clause, body, &condition, &message);
        let switch = site.switch_in(body.shape == Shape::Const);
        if !moment.follows_body() {
            let check = switch.run(&check);
            return Ok(only_before(quote!(#listing #check)));
        }

        let saved = Local::Saved(position);
        let names = (0..olds.len()).map(Local::Old);
        let pattern = quote_spanned!(span=> ::core::option::Option::Some((#(#names,)*)));
        let values = olds.iter().enumerate().map(|(at, old)| match stage {
            Stage::Call(early) if !early[at] => TokenStream::new(),
            Stage::Poll(early) if early[at] => Local::Old(at).into_token_stream(),
            _ => old.stream(),
        });
        let mut values = quote!(::core::option::Option::Some((#((#values),)*)));
        if !olds.is_empty() && body.shape != Shape::Const {
            values = site.timed(&clause.text, values);
        }
        let test = match stage {
            Stage::Poll(_) => Some(quote!(let #pattern = ::core::iter::Iterator::last(#saved))),
            _ => switch.test,
        };
        if let Some(test) = test {
            values = quote!(if #test { #values } else { ::core::option::Option::None });
        }
        if let Stage::Call(_) = stage {
            // The iterator is not `Copy`, so even a block without `move` captures the values by
            // move. Unlike a `Cell`, it leaves the future `Sync`.
            let iterator = quote!(::core::iter::IntoIterator::into_iter(#values));
            return Ok(only_before(quote!(let #saved = #iterator;)));
        }
        let clause_warnings = &clause.warnings;
        let check = with_result(&check, clause, body, &facade);
        Ok(Self {
            clause,
            is_disabled,
            before: quote!(#listing #clause_warnings #warnings let #saved = #values;),
            after: quote_spanned!(span=> if let #pattern = #saved { #check }),
        })
    }
}

/// Returns the code that evaluates the condition in `trees` and reports a failure.
fn check(
    site: &Site<'_>,
    clause: &Clause,
    body: &Body,
    trees: &[TokenTree],
    message: &TokenStream,
) -> TokenStream {
    let name = &body.name;
    let is_invariant = clause.moment.form() == Moment::Entry.form();
    let condition = Group::new(Delimiter::None, grouping::rebuild(trees)).into();
    if body.shape == Shape::Const {
        let check = constant::check(site, &condition, &clause.text, message);
        let advice = format_ident!(
            "the_invariant_of_const_fn_{name}_must_be_const_or_else_put_invariant_skip_on_it"
        );
        return if is_invariant {
            with_advice(&check, advice, clause)
        } else {
            check
        };
    }
    let check = site.check(&clause.text, split::condition(site, &condition), message);
    let receiver = body.parameters.first().filter(|first| first.is_self());
    let is_exclusive = receiver
        .and_then(|binding| binding.ty.as_ref())
        .is_some_and(|ty| types::is_mutable_reference(types::pinned(ty).unwrap_or(ty)));
    // Any code that an invariant calls, including a `Display` in its message, may call a method
    // that checks the invariant again. The guard against that recursion costs a few instructions,
    // so an invariant without calls does not get it.
    let check = if is_invariant && (makes_a_call(trees) || message.to_string().contains('{')) {
        let private = site.private();
        let running = Local::Running;
        quote!(if let ::core::option::Option::Some(#running) = #private::Running::invariant() { #check })
    } else {
        check
    };
    let may_hide_lifetime = |ty: &Type| matches!(ty, Type::Path(_)) && !types::is_primitive(ty);
    if clause.moment == Moment::Exit && is_exclusive && types::any(&body.output, may_hide_lifetime)
    {
        let advice =
            format_ident!("if_the_result_of_{name}_borrows_self_then_write_its_lifetime_out");
        return with_advice(&check, advice, clause);
    }
    let is_named = |binding: &&Binding| binding.is_owned() && captures::needs(clause, binding);
    // rust-analyzer does not complete names inside a macro definition, so it gets no advice macro.
    if clause.moment == Moment::Ensures
        && !editor::is_running()
        && let Some(Binding { name: argument, .. }) = body.parameters.iter().find(is_named)
    {
        let advice = format_ident!("if_{name}_moves_{argument}_then_check_a_copy_from_old");
        return with_advice(&check, advice, clause);
    }
    check
}

/// Returns `check`, preceded by a binding of the result to the name that the clause uses for it.
fn with_result(
    check: &TokenStream,
    clause: &Clause,
    body: &Body,
    facade: &TokenStream,
) -> TokenStream {
    let result = body.lend();
    let owner = &clause.owner;
    if clause.moment != Moment::Result {
        // Without the call, Clippy finds the binding in `|_result|` to have no effect.
        let bind = |head: &Vec<_>| quote!(let #(#head)* = ::core::convert::identity(#result););
        let head = clause.head.as_ref().map(bind);
        return quote!(#head #check);
    }
    let span = names::span_of_self(&clause.condition).unwrap_or(clause.span);
    let result_self = Ident::new(OTHER_SELF, span);
    if body.shape == Shape::Const {
        return quote!(let #result_self = #result; #check);
    }
    quote!(if let ::core::option::Option::Some(#result_self) = #facade::__find!(#owner, #result) { #check })
}

/// Wraps `code` in a macro whose name is the `advice`. Only rustc can tell whether the code
/// compiles. If it does not, the error names the macro, and so shows the advice.
fn with_advice(code: &TokenStream, mut advice: Ident, clause: &Clause) -> TokenStream {
    advice.set_span(clause.span);
    // Clippy treats the code in a local macro as the user's, and would report a numeric fallback
    // for each marker. It does not lint an argument that comes from us.
    let code = with_marker_as_argument(code.clone());
    let parameter = Local::Value;
    let marker = site::marker();
    quote_spanned!(clause.span=> { macro_rules! #advice { ($#parameter:tt) => { #code } } #advice!(#marker) })
}

/// Replaces each [`site::marker`] in `code` with the parameter of the advice macro.
fn with_marker_as_argument(code: TokenStream) -> TokenStream {
    let parameter = Local::Value;
    let replace = |tree: TokenTree| match &tree {
        TokenTree::Group(group) => {
            grouping::refill(group, with_marker_as_argument(group.stream())).into_token_stream()
        }
        TokenTree::Literal(number) if number.to_string() == "0" && !tokens::is_in_source(&tree) => {
            quote!($#parameter)
        }
        _ => tree.into(),
    };
    code.into_iter().map(replace).collect()
}

/// Whether `condition` calls a function or a macro. Using `self` as a whole counts too, because an
/// operator on it is a call.
fn makes_a_call(condition: &[TokenTree]) -> bool {
    (0..condition.len()).any(|at| match condition.split_at(at) {
        (before, [TokenTree::Group(group), ..]) => {
            let has_callee = matches!(before, [.., TokenTree::Ident(_) | TokenTree::Group(_)]);
            (has_callee && group.delimiter() == Delimiter::Parenthesis)
                || matches!(before, [.., last] if tokens::is_any_punct(last, "!>"))
                || makes_a_call(&tokens::trees(group.stream()))
        }
        (_, [_, dot, ..]) if tokens::is_punct(dot, '.') => false,
        (_, rest) => tokens::is_any_word(&rest[0], &["self", OTHER_SELF]),
    })
}

/// Returns a warning for each `mut` argument that a postcondition names outside `old`.
fn changed_arguments(clause: &Clause, body: &Body) -> TokenStream {
    let condition = &names::take_olds(&clause.condition, &mut Vec::new());
    let head = clause.head.as_deref().unwrap_or_default();
    let mut warnings = TokenStream::new();
    for Binding { name, is_mut, ty } in &body.parameters {
        // A pinned reference is `mut` only so that it can be reborrowed.
        let is_pinned = ty.as_ref().and_then(types::pinned).is_some();
        let is_shadowed = names::variable(head, name).is_some();
        if *is_mut
            && !is_pinned
            && !is_shadowed
            && let Some(span) = names::variable(condition, name)
        {
            let message = format!(
                "this postcondition sees `{name}` after the body of `{}` may have changed it; \
                 write `old({name})` for the value that was passed in, or put \
                 `#[allow(deprecated)]` on the function if you mean the final value",
                body.name,
            );
            warnings.extend(warning(span, &message));
        }
    }
    warnings
}

/// Returns the arguments of `__heading!`, which writes the first words of a failure report.
fn heading(moment: Moment, function: &str) -> TokenStream {
    match moment {
        Moment::Requires => quote!(requires),
        Moment::Ensures => quote!(ensures),
        Moment::Entry => quote!(entry #function),
        Moment::Exit | Moment::Result => quote!(exit #function),
    }
}
