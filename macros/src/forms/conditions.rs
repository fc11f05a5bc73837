//! `#[requires]` and `#[ensures]`

use proc_macro2::{Span, TokenStream};
use tagassert_core::syntax::tokens;

use crate::contract::clause::{Clause, Moment};
use crate::contract::enlist::enlist;
use crate::error::{Error, Result};
use crate::syntax::function::Function;

pub(crate) fn requires(arguments: TokenStream, item: TokenStream) -> Result<TokenStream> {
    expand(Moment::Requires, arguments, item)
}

pub(crate) fn ensures(arguments: TokenStream, item: TokenStream) -> Result<TokenStream> {
    expand(Moment::Ensures, arguments, item)
}

fn expand(moment: Moment, arguments: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let (clause, name) = (
        Clause::parse(moment, Span::call_site(), arguments)?,
        moment.form().name(),
    );
    let mut function = Function::parse(&tokens::trees(item)).ok_or_else(|| {
        let message = format!("`#[{name}]` goes on a function; for an `impl`, use `#[invariant]`");
        Error::new(Span::call_site(), message)
    })?;
    let body = function.body(name)?.clone();
    enlist(&mut function, &clause, &[moment])?;
    Ok(function.with_body(&body))
}
