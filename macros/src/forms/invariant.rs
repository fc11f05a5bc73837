//! `#[invariant]`: a contract for each method of an `impl` that can break the condition.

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
use self::result::Holding;
use crate::contract::clause::{Clause, Moment};
use crate::contract::documentation::document;
use crate::contract::enlist::{self, enlist};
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
    let listing = enlist::listing(&clause)?;
    let mut block = Implementation::read(item)
        .ok_or_else(|| {
            let message = "`#[invariant]` goes on an `impl`; on a method, only `#[invariant(skip)]` and \
                           `#[invariant(check)]` do";
            Error::new(Span::call_site(), message)
        })?
        .map_err(|error| Error::new(error.span(), format!("`#[invariant]` cannot read this: {error}")))?;
    block.members = (mem::take(&mut block.members).into_iter())
        .flat_map(marker::without_conditions)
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
                let method = Method::new(function, header)?;
                methods.push((method, &mut **function));
            }
            Member::Other(item) => refuse_a_macro_call(item)?,
        }
    }
    let mut warnings = other_parameters(&methods);
    if !methods.iter().any(|(method, _)| method.title().is_some()) {
        if methods
            .iter()
            .any(|(method, _)| method.holding != Holding::Never)
        {
            let census = census(&methods, &clause)?;
            clause.remarks = quote!(if false { #census });
        } else {
            let census = census(&[], &clause)?;
            warnings.extend(quote!(const _: () = { #census };));
        }
    }
    for (method, function) in methods {
        if let Some(title) = method.title() {
            document(function, &clause, title);
        }
        if !method.moments.is_empty() {
            enlist(function, &clause, &method.moments)?;
            clause.remarks = TokenStream::new();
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

/// The condition may need bounds that only the `impl`'s own parameters have.
fn other_parameters(methods: &[(Method, &mut Function)]) -> TokenStream {
    (methods
        .iter()
        .filter(|(method, _)| method.holding == Holding::Relative))
    .map(|(_, function)| {
        let message = format!(
            "`{}` returns the type with other parameters, for which the invariant is not checked; \
                 add `#[ensures]` if you want that, and put `#[invariant(skip)]` on it",
            function.name(),
        );
        let (conditions, warning) = (
            conditions(function),
            warning(function.signature.output.span(), &message),
        );
        quote!(#conditions #warning)
    })
    .collect()
}

/// Statements that draw a warning unless the types show that one of `methods` returns the value.
fn census(methods: &[(Method, &mut Function)], clause: &Clause) -> Result<TokenStream> {
    let facade = Resolved::load()?.facade(clause.span);
    let owner = &clause.owner;
    let steps = (methods
        .iter()
        .filter(|(method, _)| method.holding != Holding::Never))
    .filter_map(|(method, function)| {
        let generics = &function.signature.generics;
        let output = types::without_lifetimes(&method.output, generics);
        let words = tokens::identifiers(&tokens::trees(output.to_token_stream()));
        let mut own = (generics.type_params().map(|it| &it.ident))
            .chain(generics.const_params().map(|it| &it.ident));
        let conditions = conditions(function);
        (!own.any(|it| words.contains(it)))
            .then(|| quote!(#conditions let found = #facade::__found!(#owner, #output, found);))
    });
    Ok(
        quote_spanned!(clause.span=> let found = #facade::__private::NoMethod; #(#steps)* found.report();),
    )
}

/// The `#[cfg]`s of `function`.
fn conditions(function: &Function) -> TokenStream {
    let conditions = function
        .attributes
        .iter()
        .filter(|it| it.path().is_ident("cfg"));
    quote!(#(#conditions)*)
}
