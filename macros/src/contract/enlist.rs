//! The first stage of a contract. It documents the function and, unless the contract is gone, adds
//! it to a list in the function's last attribute.
//!
//! So the contracts of a function meet in the order written, under whatever names they are
//! imported, and the body is wrapped once.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use tagassert_core::markdown;
use tagassert_core::syntax::operators;
use tagassert_core::syntax::tokens::{self, is_punct, is_word};

use super::clause::{Clause, Moment};
use super::exits::Shape;
use crate::error::{Error, Result};
use crate::resolved::Resolved;
use crate::site::Site;
use crate::syntax::function::Function;
use crate::syntax::signature::Signature;
use crate::syntax::text::on_one_line;
use quote::quote;

/// Makes `function` check `clause` at each of `moments`.
pub(crate) fn enlist(function: &mut Function, clause: &Clause, moments: &[Moment]) -> Result<()> {
    let resolved = Resolved::load()?;
    let (form, facade) = (clause.moment.form(), resolved.facade(Span::call_site()));
    let site = Site::new(form, &clause.tags, &resolved, &facade)?;
    refuse_what_cannot_be_checked(function, clause, moments)?;

    let list = function
        .attributes
        .iter()
        .position(|it| listed(it).is_some());
    let earlier = list.and_then(|at| listed(&function.attributes.remove(at)));
    document(function, clause, moments);
    let is_gone = site.gate.is_off() && !site.gate.typecheck && site.cover().is_none();
    if !is_gone || earlier.is_some() {
        let (earlier, mut own) = (earlier.map(|group| group.stream()), Vec::new());
        for moment in if is_gone { &[] } else { moments } {
            let (moment, arguments) = (Ident::new(moment.name(), clause.span), &clause.arguments);
            let serial = proc_macro2::Literal::usize_unsuffixed(clause.serial);
            own.push(quote!(#moment #serial (#arguments)));
        }
        function.add_attribute(quote!(#facade::__private::contract(#earlier #(#own)*)));
    }
    Ok(())
}

/// Checks the tags of an invariant, and lists it for `cover`, even if no method has it.
pub(crate) fn listing(clause: &Clause) -> Result<Option<TokenStream>> {
    let resolved = Resolved::load()?;
    let facade = resolved.facade(clause.span);
    let mut site = Site::new(clause.moment.form(), &clause.tags, &resolved, &facade)?;
    site.serial = clause.serial;
    Ok(site.listed_with_counter(&clause.text))
}

/// The type that the function's body gives, also after `#[async_trait]` has boxed it.
pub(crate) fn output(signature: &Signature) -> Vec<TokenTree> {
    let output = signature.output();
    if signature.mentions("async_trait")
        && let Some(at) = output.iter().position(|tree| is_word(tree, "Output"))
        && let Some(end) = operators::skip_generics(&output, at - 1)
    {
        return output[at + 2..end - 1].to_vec();
    }
    output
}

/// The list, if `attribute` is the one that holds it.
fn listed(attribute: &Group) -> Option<Group> {
    match &tokens::trees(attribute.stream())[..] {
        [.., module, _, _, name, TokenTree::Group(list)]
            if is_word(module, "__private") && is_word(name, "contract") =>
        {
            Some(list.clone())
        }
        _ => None,
    }
}

/// On or off, so that no error waits for the build that needs the check.
fn refuse_what_cannot_be_checked(
    function: &Function,
    clause: &Clause,
    moments: &[Moment],
) -> Result<()> {
    let shape = Shape::of(function);
    if shape == Shape::Const
        && let [first, rest @ ..] = &clause.message[..]
        && !(matches!(first, TokenTree::Literal(_))
            && rest.iter().position(|it| !is_punct(it, ',')).is_none())
    {
        return Err(Error::new(
            first.span(),
            "in a `const fn`, a contract's message must be one literal",
        ));
    }
    if shape == Shape::TracksCaller && moments.iter().any(|it| it.follows_body()) {
        super::returns::to_breaks(function.body(clause.moment.form().name())?)?;
    }
    Ok(())
}

fn document(function: &mut Function, clause: &Clause, moments: &[Moment]) {
    let title = match moments {
        [Moment::Requires] => "Precondition",
        [Moment::Ensures] => "Postcondition",
        [Moment::Entry] => "Invariant on entry",
        [Moment::Result] => "Invariant of the result",
        _ => "Invariant",
    };
    let tags = markdown::code(&clause.expr.to_string());
    let condition = markdown::code(&on_one_line(&clause.text));
    let text = format!("\n\n**{title}** ({tags}): {condition}");
    // Only rustdoc sees it where it would hide `missing_docs`.
    let has_docs = function.has_attribute("doc");
    function.add_attribute(if has_docs {
        quote!(doc = #text)
    } else {
        quote!(cfg_attr(doc, doc = #text))
    });
}
