//! A body that is a future, as `#[async_trait]`, `#[async_recursion]` and their like make one. See
//! [`super::body`] for why we look inside.
//!
//! With `async-trait` 0.1, `async fn f(&self, mut n: u8, (a, b): Pair) -> T { BODY }` becomes:
//!
//! ```text
//! fn f(&self, n: u8, __arg2: Pair) -> Pin<Box<dyn Future<Output = T> + Send>> {
//!     Box::pin(async move {
//!         if let Some(__ret) = ::core::option::Option::None::<T> { return __ret; }   // the prelude
//!         let __self = self;                                                         //
//!         let mut n = n;                                                             //
//!         let (a, b) = { let __arg2 = __arg2; __arg2 };                              //
//!         let __ret: T = { BODY }; __ret
//!     })
//! }
//! ```
//!
//! The checks go after the [`prelude`], and say `__self` for `self`. `async-recursion` 1 makes only
//! `Box::pin(async move { BODY })`. An author may write that too, but then the return type is in the
//! source, and [`super::deferred`] decides which checks go inside.

use proc_macro2::{Delimiter, Group, Ident, TokenTree};
use quote::ToTokens;
use syn::{GenericArgument, Type, TypeParamBound, parse_quote};
use tagassert_core::syntax::tokens::{self, is_any_word, is_word};

use crate::syntax::function::Function;
use crate::syntax::{grouping, types};

/// A body that ends in `async move { ... }`: bare, in `Box::pin(...)`, or before the `.boxed()` of `futures`.
pub(super) struct Future {
    /// The positions that lead from the body to the `async` block's braces.
    pub(super) route: Vec<usize>,
    /// What the future gives.
    pub(super) output: Type,
    /// Whether a macro has made the future from an `async fn`. Otherwise the author meant the function
    /// to return at once.
    pub(super) is_generated: bool,
    /// Whether the future stands for the whole body: there is no other statement, or an attribute such as
    /// `#[tracing::instrument]` has treated the function as `async`.
    pub(super) is_all: bool,
    /// Whether the block is `async move`.
    pub(super) is_move: bool,
}

impl Future {
    pub(super) fn of(function: &Function) -> Option<Self> {
        if function.signature.asyncness.is_some() {
            return None;
        }
        let mut future = async_block(function.body.as_ref()?)?;
        let returned = types::returned(&function.signature.output);
        let words = tokens::identifiers(&tokens::trees(returned.to_token_stream()));
        future.is_all |= future.is_generated;
        future.is_generated &= !words.first().is_some_and(is_in_source);
        future.output = output_of(&returned).unwrap_or(future.output);
        Some(future)
    }
}

fn is_in_source(word: &Ident) -> bool {
    word.span().source_text().is_some_and(|text| *word == text)
}

/// The type that the code in `function` gives, as its author wrote it.
pub(crate) fn written_output(function: &Function) -> Type {
    match Future::of(function) {
        Some(future) if future.is_generated => future.output,
        _ => types::returned(&function.signature.output),
    }
}

/// The `async` block that `group` ends in, as far as the block itself shows what it is.
fn async_block(group: &Group) -> Option<Future> {
    let trees = tokens::trees(group.stream());
    let trees = match &trees[..] {
        [future @ .., _, name, _] if is_any_word(name, &["boxed", "boxed_local"]) => future,
        trees => trees,
    };
    let (TokenTree::Group(last), before) = trees.split_last()? else {
        return None;
    };
    let is_all = !before.iter().any(tokens::ends_item);
    let is_wrapper = match (before, last.delimiter()) {
        (
            [.., TokenTree::Ident(keyword), _] | [.., TokenTree::Ident(keyword)],
            Delimiter::Brace,
        ) if keyword == "async" => {
            return Some(Future {
                route: vec![before.len()],
                // If the return type is an alias, only the body can tell.
                output: parse_quote!(_),
                is_generated: !is_in_source(keyword),
                is_all,
                is_move: before.last().is_some_and(|word| is_word(word, "move")),
            });
        }
        ([.., name], Delimiter::Parenthesis) => is_word(name, "pin"),
        ([], Delimiter::Brace) | (_, Delimiter::None) => true,
        _ => false,
    };
    let mut future = async_block(Some(last).filter(|_| is_wrapper)?)?;
    future.route.insert(0, before.len());
    future.is_all &= is_all;
    Some(future)
}

/// `T` in `Future<Output = T>` anywhere in `ty`, or in an alias like `BoxFuture<'a, T>`.
fn output_of(ty: &Type) -> Option<Type> {
    let bounds = match types::bare(ty) {
        Type::ImplTrait(it) => &it.bounds,
        Type::TraitObject(it) => &it.bounds,
        _ => {
            let segment = types::last_segment(ty)?;
            let last = types::arguments(segment).last()?;
            if segment.ident.to_string().ends_with("BoxFuture") {
                return Some(last.clone());
            }
            return output_of(last);
        }
    };
    (bounds.iter())
        .filter_map(|bound| match bound {
            TypeParamBound::Trait(it) => it.path.segments.last().filter(|it| it.ident == "Future"),
            _ => None,
        })
        .flat_map(types::generic_arguments)
        .find_map(|argument| match argument {
            GenericArgument::AssocType(it) => Some(types::bare(&it.ty).clone()),
            _ => None,
        })
}

/// How many of a future's `statements` only move the arguments in, or state its type. With that
/// comes the name that they give `self`.
pub(super) fn prelude(statements: &[TokenTree]) -> (usize, Option<String>) {
    let (mut rest, mut receiver) = (statements, None);
    // `if let Some(_) = None::<T> { ... }`
    if let [first, second, ..] = rest
        && is_word(first, "if")
        && is_word(second, "let")
        && let heading = tokens::until(rest, tokens::ends_item)
        && tokens::text(heading).contains("=::core::option::Option::None::<")
    {
        rest = rest.get(heading.len() + 1..).unwrap_or_default();
    }
    loop {
        let statement = tokens::until(rest, |it| tokens::is_punct(it, ';'));
        let [start @ .., name, equals, value] = statement else {
            break;
        };
        if !tokens::has_word(start, "let")
            || !tokens::is_punct(equals, '=')
            || start.iter().any(tokens::ends_item)
        {
            break;
        }
        match &grouping::unwrap(std::slice::from_ref(value))[..] {
            [word] if is_word(word, "self") => receiver = Some(name.to_string()),
            [TokenTree::Ident(word)] if is_word(name, &word.to_string()) => {}
            // A pattern's value, under a name of the macro's.
            [TokenTree::Group(block)] if block.stream().to_string().starts_with("let __") => {}
            _ => break,
        }
        rest = rest.get(statement.len() + 1..).unwrap_or_default();
    }
    (statements.len() - rest.len(), receiver)
}
