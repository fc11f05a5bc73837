//! The first stage of a contract. It documents the function and, unless the contract is gone, adds
//! it to a list in the function's last attribute.
//!
//! So the contracts of a function meet in the order written, under whatever names they are
//! imported, and the body is wrapped once. An entry is
//! `MOMENT SERIAL [OWNER] {REMARKS} (ARGUMENTS)`, where `MOMENT` is a position in [`Moment::ALL`].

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
    let (form, facade) = (clause.moment.form(), resolved.facade(Span::call_site()));
    let site = Site::new(form, &clause.tags, &resolved, &facade)?;
    // On or off, so that no error waits for the build that needs the check.
    function.body(form.name())?;
    refuse_misplaced_old(function, clause)?;
    refuse_formatting_in_const(function, clause)?;

    let is_gone = site.gate.is_off() && !site.gate.typecheck && site.cover().is_none();
    let list = function.attributes.iter().position(is_list);
    let earlier = list.map(|at| function.attributes.remove(at).meta);
    let mut entries = match earlier {
        Some(Meta::List(list)) => list.tokens,
        _ => TokenStream::new(),
    };
    let (owner, remarks, arguments) = (&clause.owner, &clause.remarks, &clause.arguments);
    for &moment in moments.iter().filter(|_| !is_gone) {
        let [mut moment, serial] = [moment as usize, clause.serial].map(Literal::usize_unsuffixed);
        moment.set_span(clause.span);
        entries.extend(quote!(#moment #serial [#owner] { #remarks } (#arguments)));
    }
    if !entries.is_empty() {
        function.add_attribute(parse_quote!(#facade::__private::contract), entries);
    }
    Ok(())
}

/// The clauses in a list, in the order in which they run.
pub(super) fn read(list: &[TokenTree]) -> Result<Vec<Clause>> {
    let clause = |entry: &[TokenTree]| {
        let [
            moment,
            serial,
            Group(owner),
            Group(remarks),
            Group(arguments),
        ] = entry
        else {
            return Err(misuse());
        };
        let number = |tree: &TokenTree| tree.to_string().parse::<usize>().map_err(|_| misuse());
        let (span, moment) = (moment.span(), Moment::ALL.get(number(moment)?));
        Ok(Clause {
            serial: number(serial)?,
            owner: owner.stream(),
            remarks: remarks.stream(),
            ..Clause::parse(*moment.ok_or_else(misuse)?, span, arguments.stream())?
        })
    };
    let mut clauses: Vec<_> = list.chunks(5).map(clause).collect::<Result<_>>()?;
    clauses.sort_by_key(|it| it.moment);
    Ok(clauses)
}

/// Checks the tags of an invariant, and lists the invariant for `cover`, even if it applies to no
/// method.
pub(crate) fn listing(clause: &Clause) -> Result<Option<TokenStream>> {
    let resolved = Resolved::load()?;
    let facade = resolved.facade(clause.span);
    let mut site = Site::new(clause.moment.form(), &clause.tags, &resolved, &facade)?;
    site.serial = clause.serial;
    Ok(site.listed_with_counter(&clause.text))
}

fn is_list(attribute: &Attribute) -> bool {
    let mut names = attribute.path().segments.iter().rev().map(|it| &it.ident);
    names.next().is_some_and(|it| it == "contract")
        && names.next().is_some_and(|it| it == "__private")
}

fn refuse_misplaced_old(function: &Function, clause: &Clause) -> Result<()> {
    let name = function.name();
    let olds = [names::olds(&clause.condition), names::olds(&clause.message)].concat();
    if let Some(old) = olds.first().filter(|_| clause.moment != Moment::Ensures) {
        let message = format!(
            "only a postcondition of `{name}` has `old` values; remove the `old`, or move the condition \
             to `#[ensures]`. For a function of that name, write `self::old`"
        );
        return Err(Error::new(old.span(), message));
    }
    let nested = |old: &proc_macro2::Group| names::olds(&tokens::trees(old.stream())).pop();
    let message =
        format!("all of `old(...)` is evaluated on entry to `{name}`; remove the inner `old`");
    (olds.iter().find_map(nested)).map_or(Ok(()), |it| Err(Error::new(it.span(), message)))
}

fn refuse_formatting_in_const(function: &Function, clause: &Clause) -> Result<()> {
    match &clause.message[..] {
        [TokenTree::Literal(_), rest @ ..] if rest.iter().all(|it| is_punct(it, ',')) => Ok(()),
        [first, ..] if function.is_const() => {
            let skip =
                (clause.moment == Moment::Entry).then_some(", or put `#[invariant(skip)]` on it");
            let message = format!(
                "`{}` is a `const fn`, so a contract's message must be one literal; write one{}",
                function.name(),
                skip.unwrap_or_default(),
            );
            Err(Error::new(first.span(), message))
        }
        _ => Ok(()),
    }
}
