//! Expands `#[invariant]`, by adding a contract to each method of the `impl` that can break the
//! condition.

mod marker;
mod method;
mod result;

use std::mem;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::ImplItem;
use syn::spanned::Spanned;
use tagassert_core::syntax::{sighting, tokens};

use self::marker::Marker;
use self::method::Method;
use self::result::ReturnsSelf;
use crate::contract::clause::{Clause, Moment};
use crate::contract::clause_list;
use crate::contract::documentation::document;
use crate::error::{Error, Result, warning};
use crate::resolved::Resolved;
use crate::syntax::function::Function;
use crate::syntax::implementation::{Implementation, Member};
use crate::syntax::types;

pub(crate) fn expand(arguments: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let trees = tokens::trees(arguments.clone());
    if sighting::is_marker(&trees) {
        return marker::expand(&trees, item);
    }
    let mut clause = Clause::parse(Moment::Entry, Span::call_site(), arguments)?;
    let listing = clause_list::listing(&clause)?;
    let Some(block) = Implementation::read(item) else {
        let message = "`#[invariant]` goes on an `impl`; a method can only have \
                       `#[invariant(skip)]` or `#[invariant(check)]`";
        return Err(Error::new(Span::call_site(), message));
    };
    let mut block = block.map_err(|error| {
        Error::new(
            error.span(),
            format!("`#[invariant]` cannot read this: {error}"),
        )
    })?;
    block.members = mem::take(&mut block.members)
        .into_iter()
        .flat_map(marker::expand_cfg_attr)
        .collect();
    let header = &block.header;
    let owner = types::without_lifetimes(&header.self_ty, &header.generics).into_token_stream();
    // Inside a method, Clippy's `use_self` would fire on the header's own tokens.
    let is_self =
        types::text(&owner) == types::text(&header.self_ty) && !owner.to_string().contains("'_");
    clause.owner = if is_self { quote!(Self) } else { owner };

    let mut methods = Vec::new();
    for member in &mut block.members {
        match member {
            Member::Function(function) => {
                methods.push((Method::new(function, header)?, &mut **function));
            }
            Member::Other(item) => refuse_a_macro_call(item)?,
        }
    }
    let mut warnings = TokenStream::new();
    for (method, function) in &methods {
        if method.returns_self == ReturnsSelf::OtherParameters {
            warnings.extend(warn_of_other_parameters(function));
        }
    }
    if !methods.iter().any(|(method, _)| method.title().is_some()) {
        let warning = warn_unless_returned(&methods, &clause)?;
        if methods
            .iter()
            .any(|(method, _)| method.returns_self != ReturnsSelf::No)
        {
            clause.warnings = quote!(if false { #warning });
        } else {
            warnings.extend(quote!(const _: () = { #warning };));
        }
    }
    for (method, function) in methods {
        if let Some(title) = method.title() {
            document(function, &clause, title);
        }
        if !method.moments.is_empty() {
            clause_list::add(function, &clause, &method.moments)?;
            clause.warnings = TokenStream::new();
        }
    }
    Ok(quote!(#block #listing #warnings))
}

fn refuse_a_macro_call(item: &ImplItem) -> Result<()> {
    match item {
        ImplItem::Macro(call) if Marker::of(&call.attrs) != Some(Marker::Skip) => Err(Error::new(
            call.mac.path.span(),
            "`#[invariant]` cannot see the methods that a macro makes; write them out, or \
             leave them unchecked with `#[invariant(skip)]` on this call",
        )),
        _ => Ok(()),
    }
}

/// Warns that the result of `function` is not checked. It cannot be, because the condition may need
/// bounds that only the `impl`'s own parameters have.
fn warn_of_other_parameters(function: &Function) -> TokenStream {
    let message = format!(
        "`{}` returns the type with other generic arguments, so the invariant is not checked on its \
         result; use `#[ensures]` to check it, and put `#[invariant(skip)]` on the method to \
         silence this warning",
        function.name(),
    );
    let cfgs = cfgs(function);
    let warning = warning(function.signature.output.span(), &message);
    quote!(#cfgs #warning)
}

/// Returns statements that trigger a warning unless type checking shows that one of `methods`
/// returns the `impl`'s type.
fn warn_unless_returned(
    methods: &[(Method, &mut Function)],
    clause: &Clause,
) -> Result<TokenStream> {
    let facade = Resolved::load()?.facade(clause.span);
    let owner = &clause.owner;
    let mut steps = Vec::new();
    for (method, function) in methods {
        if method.returns_self == ReturnsSelf::No {
            continue;
        }
        let generics = &function.signature.generics;
        let output = types::without_lifetimes(&method.output, generics);
        let words = tokens::identifiers(&tokens::trees(output.to_token_stream()));
        let is_generic = generics
            .type_params()
            .any(|parameter| words.contains(&parameter.ident))
            || generics
                .const_params()
                .any(|parameter| words.contains(&parameter.ident));
        if !is_generic {
            let cfgs = cfgs(function);
            steps.push(quote!(#cfgs let found = #facade::__found!(#owner, #output, found);));
        }
    }
    let none = quote_spanned!(clause.span=> #facade::__private::NoMethod);
    Ok(quote_spanned!(clause.span=> let found = #none; #(#steps)* found.report();))
}

/// Returns the `#[cfg]` attributes of `function`.
fn cfgs(function: &Function) -> TokenStream {
    let cfgs = function
        .attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("cfg"));
    quote!(#(#cfgs)*)
}
