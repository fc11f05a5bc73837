//! The two stages of the function-like macros.
//!
//! The first stage reads only the tags, and puts the second stage behind their `cfg`. So the other
//! arguments of a check that is compiled out are never parsed. The test
//! `a_disabled_check_may_name_what_does_not_exist` guards that.

use proc_macro2::TokenTree::Group;
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use tagassert_core::form::Form;
use tagassert_core::syntax::tokens;

use crate::editor;
use crate::error::{Error, Result, misuse};
use crate::forms::{
    assert, asserting, compare, constant, editor_view, fail, matches, sometimes, verify,
};
use crate::resolved::Resolved;
use crate::site::{Parsed, Site};

/// Expands the first stage.
pub(crate) fn gate(input: &[TokenTree]) -> Result<TokenStream> {
    let call = Call::read(input)?;
    let form = call.form;
    let arguments = call.bracketed;
    if arguments.is_empty() != (form == Form::Enabled) && form != Form::Fail {
        return Err(usage(form));
    }
    let resolved = Resolved::load()?;
    let site = Site::new(form, &call.tags, &resolved, call.facade)?;
    if editor::is_running()
        && let Some(expansion) = editor_view::expand(&site, &arguments)
    {
        return Ok(expansion);
    }
    // Enabled checks are listed by the second stage.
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
        Form::Sometimes => assert::disabled(&site, &arguments),
        Form::Assert => assert::gate(&site, &arguments)?,
        Form::AssertEq | Form::AssertNe => statement("pair"),
        Form::AssertMatches => statement("pattern"),
        Form::ConstAssert => statement("constant"),
        // The condition of a `tag_verify!` is compiled even while the check is disabled.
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

/// Expands the second stage.
pub(crate) fn check(input: &[TokenTree]) -> Result<TokenStream> {
    if let [TokenTree::Literal(expected), arguments @ ..] = input {
        return Err(wrong_arguments(&expected.to_string(), arguments));
    }
    let call = Call::read(input)?;
    let form = call.form;
    let parts = call.parts;
    let message = call.bracketed;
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

/// Returns the error for arguments that `__parse!` rejected. A `compile_error!` in that macro could
/// not point at the arguments.
fn wrong_arguments(expected: &str, arguments: &[TokenTree]) -> Error {
    let span = arguments
        .first()
        .map_or_else(Span::call_site, TokenTree::span);
    Error::new(span, format!("expected {}", expected.trim_matches('"')))
}
