//! The first stage of a contract, which adds its clause to a list in the function's last attribute.
//! A contract that is compiled out adds nothing.
//!
//! The list collects the contracts of a function in the order in which they are written, under
//! whatever names they were imported. The second stage can then wrap the body once. An entry is
//! `MOMENT SERIAL [OWNER] {WARNINGS} (ARGUMENTS)`, where `MOMENT` is an index into [`Moment::ALL`].

use proc_macro2::TokenTree::Group;
use proc_macro2::{Literal, Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Attribute, Meta, parse_quote};
use tagassert_core::syntax::tokens::{self, is_punct};

use super::clause::{Clause, Moment};
use super::names;
use crate::error::{Error, Result, misuse};
use crate::resolved::Resolved;
use crate::site::Site;
use crate::syntax::function::Function;

/// Makes `function` check `clause` at each of `moments`.
pub(crate) fn add(function: &mut Function, clause: &Clause, moments: &[Moment]) -> Result<()> {
    let resolved = Resolved::load()?;
    let form = clause.moment.form();
    let facade = resolved.facade(Span::call_site());
    let site = Site::new(form, &clause.tags, &resolved, &facade)?;
    // These errors are reported even if the contract is disabled, so that none of them first
    // appears in the build that needs the check.
    function.body(form.name())?;
    refuse_misplaced_old(function, clause)?;
    refuse_formatting_in_const(function, clause)?;

    let is_compiled_out = site.gate.is_off() && !site.gate.typecheck && site.cover().is_none();
    let list = function.attributes.iter().position(is_list);
    let earlier = list.map(|at| function.attributes.remove(at).meta);
    let mut entries = match earlier {
        Some(Meta::List(list)) => list.tokens,
        _ => TokenStream::new(),
    };
    let owner = &clause.owner;
    let warnings = &clause.warnings;
    let arguments = &clause.arguments;
    for &moment in moments.iter().filter(|_| !is_compiled_out) {
        let [mut moment, serial] = [moment as usize, clause.serial].map(Literal::usize_unsuffixed);
        moment.set_span(clause.span);
        entries.extend(quote!(#moment #serial [#owner] { #warnings } (#arguments)));
    }
    if !entries.is_empty() {
        function.add_attribute(parse_quote!(#facade::__private::contract), entries);
    }
    Ok(())
}

/// Parses the clauses in a list, and sorts them into the order in which they run.
pub(super) fn read(list: &[TokenTree]) -> Result<Vec<Clause>> {
    let clause = |entry: &[TokenTree]| {
        let [
            moment,
            serial,
            Group(owner),
            Group(warnings),
            Group(arguments),
        ] = entry
        else {
            return Err(misuse());
        };
        let number = |tree: &TokenTree| tree.to_string().parse::<usize>().map_err(|_| misuse());
        let span = moment.span();
        let moment = Moment::ALL.get(number(moment)?);
        Ok(Clause {
            serial: number(serial)?,
            owner: owner.stream(),
            warnings: warnings.stream(),
            ..Clause::parse(*moment.ok_or_else(misuse)?, span, arguments.stream())?
        })
    };
    let mut clauses: Vec<_> = list.chunks(5).map(clause).collect::<Result<_>>()?;
    clauses.sort_by_key(|clause| clause.moment);
    Ok(clauses)
}

/// Validates the tags of an invariant, and lists it for `cover` even if it applies to no method.
pub(crate) fn listing(clause: &Clause) -> Result<Option<TokenStream>> {
    let resolved = Resolved::load()?;
    let facade = resolved.facade(clause.span);
    let mut site = Site::new(clause.moment.form(), &clause.tags, &resolved, &facade)?;
    site.serial = clause.serial;
    Ok(site.listed_with_counter(&clause.text))
}

fn is_list(attribute: &Attribute) -> bool {
    let mut names = attribute
        .path()
        .segments
        .iter()
        .rev()
        .map(|segment| &segment.ident);
    names.next().is_some_and(|name| name == "contract")
        && names.next().is_some_and(|name| name == "__private")
}

fn refuse_misplaced_old(function: &Function, clause: &Clause) -> Result<()> {
    let name = function.name();
    let olds = [names::olds(&clause.condition), names::olds(&clause.message)].concat();
    if let Some(old) = olds.first().filter(|_| clause.moment != Moment::Ensures) {
        let message = format!(
            "only a postcondition of `{name}` has `old` values; remove the `old`, or move the condition \
             to `#[ensures]`. To call your own function named `old`, write `self::old`"
        );
        return Err(Error::new(old.span(), message));
    }
    let nested = |old: &proc_macro2::Group| names::olds(&tokens::trees(old.stream())).pop();
    let message =
        format!("all of `old(...)` is evaluated on entry to `{name}`; remove the inner `old`");
    match olds.iter().find_map(nested) {
        Some(inner) => Err(Error::new(inner.span(), message)),
        None => Ok(()),
    }
}

fn refuse_formatting_in_const(function: &Function, clause: &Clause) -> Result<()> {
    match &clause.message[..] {
        [TokenTree::Literal(_), rest @ ..] if rest.iter().all(|tree| is_punct(tree, ',')) => Ok(()),
        [first, ..] if function.is_const() => {
            let skip = (clause.moment == Moment::Entry)
                .then_some(", or put `#[invariant(skip)]` on the function");
            let message = format!(
                "`{}` is a `const fn`, so a contract's message must be a string literal; use one without format arguments{}",
                function.name(),
                skip.unwrap_or_default(),
            );
            Err(Error::new(first.span(), message))
        }
        _ => Ok(()),
    }
}
