//! The two stages of the function-like macros.
//!
//! The first reads only the tags, and puts the second behind their `cfg`. So the rest of an
//! inactive site is never parsed.

use proc_macro2::TokenTree::Group;
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use tagassert_core::form::Form;
use tagassert_core::syntax::tokens;

use crate::editor;
use crate::error::{Error, Result, misuse};
use crate::forms::{
    assert, asserting, compare, constant, fail, matches, sketch, sometimes, verify,
};
use crate::resolved::Resolved;
use crate::site::{Parsed, Site};

pub(crate) fn gate(input: &[TokenTree]) -> Result<TokenStream> {
    let call = Call::read(input)?;
    let (form, arguments) = (call.form, call.bracketed);
    if arguments.is_empty() != (form == Form::Enabled) && form != Form::Fail {
        return Err(usage(form));
    }
    let resolved = Resolved::load()?;
    let site = Site::new(form, &call.tags, &resolved, call.facade)?;
    if editor::is_running()
        && let Some(sketch) = sketch::expand(&site, &arguments)
    {
        return Ok(sketch);
    }
    // The second stage lists the sites that are on.
    let is_listed = site.cover().is_some()
        && site.gate.is_off()
        && !matches!(form, Form::Enabled | Form::Asserting);
    let listing = is_listed.then(|| site.listed(&arguments.to_string()));
    let statement = |grammar: &str| {
        let check = site.parse(grammar, &arguments);
        site.switch().run(&quote!(#check;))
    };
    let expansion = match form {
        Form::Sometimes if site.counts() => statement("condition"),
        Form::Sometimes => assert::kept(&site, &arguments),
        Form::Assert => assert::gate(&site, &arguments)?,
        Form::AssertEq | Form::AssertNe => statement("pair"),
        Form::AssertMatches => statement("pattern"),
        Form::ConstAssert => statement("constant"),
        // The condition of a `tag_verify!` is compiled, on or off.
        Form::Verify => site.parse("condition", &arguments),
        Form::Asserting => asserting::expand(&site, &arguments)?,
        Form::Fail => fail::expand(site, &arguments),
        Form::Enabled => site.gate.enabled(),
        _ => return Err(misuse()),
    };
    Ok(match listing {
        Some(listing) => quote!({ #listing #expansion }),
        None => expansion,
    })
}

pub(crate) fn check(input: &[TokenTree]) -> Result<TokenStream> {
    if let [TokenTree::Literal(expected), arguments @ ..] = input {
        return Err(wrong_arguments(&expected.to_string(), arguments));
    }
    let call = Call::read(input)?;
    let (form, parts, message) = (call.form, call.parts, call.bracketed);
    let resolved = Resolved::load()?;
    let site = Site::new(form, &call.tags, &resolved, call.facade)?;
    let parsed = Parsed { parts, message };
    match form {
        Form::Assert => assert::expand(&site, &parsed),
        Form::AssertEq | Form::AssertNe => compare::expand(&site, &parsed),
        Form::AssertMatches => matches::expand(&site, &parsed),
        Form::ConstAssert => constant::expand(&site, &parsed),
        Form::Verify => verify::expand(&site, &parsed),
        Form::Sometimes => sometimes::expand(&site, &parsed),
        _ => Err(misuse()),
    }
}

/// The input of either stage: `$crate NAME [TAGS] [BRACKETED] PART...`.
struct Call<'a> {
    facade: &'a TokenTree,
    form: Form,
    tags: Vec<TokenTree>,
    bracketed: TokenStream,
    parts: &'a [TokenTree],
}

impl<'a> Call<'a> {
    fn read(input: &'a [TokenTree]) -> Result<Self> {
        let [facade, name, Group(tags), Group(bracketed), parts @ ..] = input else {
            return Err(misuse());
        };
        Ok(Self {
            facade,
            form: Form::of_macro(&name.to_string()).ok_or_else(misuse)?,
            tags: tokens::trees(tags.stream()),
            bracketed: bracketed.stream(),
            parts,
        })
    }
}

fn usage(form: Form) -> Error {
    let rest = match form {
        Form::Enabled => "",
        Form::Asserting => ", { ... }",
        Form::AssertEq | Form::AssertNe => ", left, right",
        Form::AssertMatches => ", value, pattern",
        _ => ", condition",
    };
    let name = form.name();
    let message =
        format!("write `{name}!(TAGS{rest})`, where TAGS is a tag such as `heap`, or `_`");
    Error::new(Span::call_site(), message)
}

/// The error that `__parse!` asks for. Its own `compile_error!` could not point at the arguments.
fn wrong_arguments(expected: &str, arguments: &[TokenTree]) -> Error {
    let span = arguments
        .first()
        .map_or_else(Span::call_site, TokenTree::span);
    Error::new(span, format!("expected {}", expected.trim_matches('"')))
}
