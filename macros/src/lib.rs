//! The procedural macros of [tagassert](https://docs.rs/tagassert), which documents and
//! re-exports them. Do not depend on this package directly.
//!
//! Attributes parse their items with `syn`. Function-like macros work on plain tokens, which keeps
//! each check cheap to compile. Start reading at `stages.rs` for the macros, and at `contract.rs`
//! for contracts.

#![allow(missing_docs, reason = "documented where `tagassert` re-exports them")]

mod contract;
mod editor;
mod error;
mod forms;
mod inspect;
mod local;
mod resolved;
mod scope;
mod site;
mod split;
mod stages;
mod syntax;
#[cfg(feature = "_try")]
mod trial;

use proc_macro::TokenStream;

#[proc_macro_attribute]
pub fn assertion(tags: TokenStream, item: TokenStream) -> TokenStream {
    error::attribute(forms::assertion::expand, tags, item)
}

#[proc_macro_attribute]
pub fn only(tags: TokenStream, item: TokenStream) -> TokenStream {
    error::attribute(forms::only::expand, tags, item)
}

#[proc_macro_attribute]
pub fn scope(tags: TokenStream, item: TokenStream) -> TokenStream {
    error::attribute(scope::expand, tags, item)
}

#[proc_macro_attribute]
pub fn requires(arguments: TokenStream, item: TokenStream) -> TokenStream {
    error::attribute(forms::conditions::requires, arguments, item)
}

#[proc_macro_attribute]
pub fn ensures(arguments: TokenStream, item: TokenStream) -> TokenStream {
    error::attribute(forms::conditions::ensures, arguments, item)
}

#[proc_macro_attribute]
pub fn invariant(arguments: TokenStream, item: TokenStream) -> TokenStream {
    error::attribute(forms::invariant::expand, arguments, item)
}

/// `#[contract(CLAUSE...)]`: the second stage of all the contracts of a function.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn contract(clauses: TokenStream, item: TokenStream) -> TokenStream {
    error::attribute(contract::expand, clauses, item)
}

/// `gate!($crate NAME [TAGS] [REST])`: the first stage of the macro `NAME`.
#[doc(hidden)]
#[proc_macro]
pub fn gate(input: TokenStream) -> TokenStream {
    error::function_like(stages::gate, input)
}

/// `check!($crate NAME [TAGS] [MESSAGE] PART...)`: the second stage of the macro `NAME`.
#[doc(hidden)]
#[proc_macro]
pub fn check(input: TokenStream) -> TokenStream {
    error::function_like(stages::check, input)
}

/// `inspect!($crate NAME)`: the implementation of `tags!` and `tags_doc!`.
#[doc(hidden)]
#[proc_macro]
pub fn inspect(input: TokenStream) -> TokenStream {
    error::function_like(inspect::expand, input)
}

/// Defines the macros that `cargo tagassert try` puts in place of the standard ones.
macro_rules! replacements {
    ($($name:ident => $form:ident,)*) => {$(
        #[cfg(feature = "_try")]
        #[doc(hidden)]
        #[proc_macro]
        pub fn $name(arguments: TokenStream) -> TokenStream {
            let form = tagassert_core::form::Form::$form;
            trial::expand(stringify!($name), form, arguments.into()).into()
        }
    )*};
}

replacements! {
    debug_assert => Assert,
    debug_assert_eq => AssertEq,
    debug_assert_ne => AssertNe,
    debug_assert_matches => AssertMatches,
}
