//! Expands `#[requires]` and `#[ensures]`. They only document the clause and add it to the
//! function's list. [`crate::contract`] generates the checks.

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;

use crate::contract::clause::{Clause, Moment};
use crate::contract::clause_list;
use crate::contract::documentation::document;
use crate::error::{Error, Result};
use crate::syntax::function::Function;

pub(crate) fn requires(arguments: TokenStream, item: TokenStream) -> Result<TokenStream> {
    expand(Moment::Requires, "Precondition", arguments, item)
}

pub(crate) fn ensures(arguments: TokenStream, item: TokenStream) -> Result<TokenStream> {
    expand(Moment::Ensures, "Postcondition", arguments, item)
}

fn expand(
    moment: Moment,
    title: &str,
    arguments: TokenStream,
    item: TokenStream,
) -> Result<TokenStream> {
    let clause = Clause::parse(moment, Span::call_site(), arguments)?;
    let name = moment.form().name();
    let mut function = Function::read(item).ok_or_else(|| {
        let message = format!("`#[{name}]` goes on a function; for an `impl`, use `#[invariant]`");
        Error::new(Span::call_site(), message)
    })?;
    document(&mut function, &clause, title);
    clause_list::add(&mut function, &clause, &[moment])?;
    Ok(function.into_token_stream())
}
