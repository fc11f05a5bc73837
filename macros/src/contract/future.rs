//! Recognises a body that is a future, such as `#[async_trait]` and `#[async_recursion]` generate.
//! [`super::body`] explains why we look inside it.
//!
//! With `async-trait` 0.1, `async fn f(&self, mut n: u8, (a, b): Pair) -> T { BODY }` becomes:
//!
//! ```text
//! fn f(&self, n: u8, __arg2: Pair) -> Pin<Box<dyn Future<Output = T> + Send>> {
//!     Box::pin(async move {
//!         if let Some(__ret) = ::core::option::Option::None::<T> { return __ret; }   // the
//!         prelude let __self = self;                                                         //
//!         let mut n = n;                                                             // let (a, b)
//!         = { let __arg2 = __arg2; __arg2 };                              // let __ret: T = { BODY
//!         }; __ret
//!     })
//! }
//! ```
//!
//! The checks go after the [`prelude`], and use `__self` for `self`. `async-recursion` 1 generates
//! only `Box::pin(async move { BODY })`. A user may write the same by hand. In that case the return
//! type appears in the source, and [`super::deferred`] decides which checks go inside.

use proc_macro2::{Delimiter, Group, TokenTree};
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::{CapturedParam, GenericArgument, Type, TypeParamBound, parse_quote};
use tagassert_core::syntax::tokens::{self, is_any_word, is_in_source, is_word};

use crate::syntax::function::Function;
use crate::syntax::{grouping, types};

/// A body that ends in `async move { ... }`: bare, in `Box::pin(...)`, or before the `.boxed()` of
/// `futures`.
pub(super) struct Future {
    /// The route from the function's body to the braces of the `async` block.
    pub(super) route: Vec<usize>,
    /// The future's output type.
    pub(super) output: Type,
    /// The lifetime for which the future may borrow, such as `a`, `_` or `static`, unless an alias
    /// or an `impl Future` leaves it out.
    pub(super) lifetime: Option<String>,
    /// Whether a macro generated the future from an `async fn`. Otherwise the user wrote a function
    /// that returns at once.
    pub(super) is_generated: bool,
    /// Whether the future is the whole body. Either there is no other statement, or an attribute
    /// such as `#[tracing::instrument]` has treated the function as `async`.
    pub(super) is_whole_body: bool,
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
        let first_word = words.into_iter().next().map(TokenTree::Ident);
        future.is_whole_body |= future.is_generated;
        future.is_generated &= !first_word.as_ref().is_some_and(is_in_source);
        future.output = output_of(&returned).unwrap_or(future.output);
        future.lifetime = lifetime_of(&returned);
        Some(future)
    }
}

/// Returns the return type of `function` as the user wrote it, before another macro made it a
/// future.
pub(crate) fn written_output(function: &Function) -> Type {
    match Future::of(function) {
        Some(future) if future.is_generated => future.output,
        _ => types::returned(&function.signature.output),
    }
}

/// Finds the `async` block at the end of `group`. The caller corrects the fields that also depend
/// on the signature.
fn async_block(group: &Group) -> Option<Future> {
    let trees = tokens::trees(group.stream());
    let trees = match &trees[..] {
        [future @ .., _, name, _] if is_any_word(name, &["boxed", "boxed_local"]) => future,
        trees => trees,
    };
    let (TokenTree::Group(last), before) = trees.split_last()? else {
        return None;
    };
    let is_whole_body = !before.iter().any(tokens::ends_item);
    let is_wrapper = match (before, last.delimiter()) {
        ([.., keyword, _] | [.., keyword], Delimiter::Brace) if is_word(keyword, "async") => {
            // `#[async_trait]` gives its `async` the span of the user's, so only `move` reveals it.
            let last_keyword = before.last()?;
            return Some(Future {
                route: vec![before.len()],
                // If the return type is an alias, the output has to be inferred from the body.
                output: parse_quote!(_),
                lifetime: None,
                is_generated: !is_in_source(last_keyword),
                is_whole_body,
                is_move: is_word(last_keyword, "move"),
            });
        }
        ([.., name], Delimiter::Parenthesis) => is_word(name, "pin"),
        ([], Delimiter::Brace) | (_, Delimiter::None) => true,
        _ => false,
    };
    let mut future = async_block(Some(last).filter(|_| is_wrapper)?)?;
    future.route.insert(0, before.len());
    future.is_whole_body &= is_whole_body;
    Some(future)
}

/// Finds `T` in `Future<Output = T>` anywhere in `ty`, or in an alias like `BoxFuture<'a, T>`.
fn output_of(ty: &Type) -> Option<Type> {
    let bounds = match types::bare(ty) {
        Type::ImplTrait(opaque) => &opaque.bounds,
        Type::TraitObject(object) => &object.bounds,
        _ => {
            let segment = types::last_segment(ty)?;
            let last = types::arguments(segment).last()?;
            if segment.ident.to_string().ends_with("BoxFuture") {
                return Some(last.clone());
            }
            return output_of(last);
        }
    };
    bounds
        .iter()
        .filter_map(|bound| match bound {
            TypeParamBound::Trait(bound) => bound
                .path
                .segments
                .last()
                .filter(|last| last.ident == "Future"),
            _ => None,
        })
        .flat_map(types::generic_arguments)
        .find_map(|argument| match argument {
            GenericArgument::AssocType(output) => Some(types::bare(&output.ty).clone()),
            _ => None,
        })
}

/// Finds the [`Future::lifetime`] in `ty`, ignoring any lifetime in the future's output.
fn lifetime_of(ty: &Type) -> Option<String> {
    let among = |bounds: &Punctuated<TypeParamBound, _>| {
        bounds.iter().find_map(|bound| match bound {
            TypeParamBound::Lifetime(lifetime) => Some(lifetime.ident.to_string()),
            TypeParamBound::PreciseCapture(list) => match list.params.first()? {
                CapturedParam::Lifetime(lifetime) => Some(lifetime.ident.to_string()),
                _ => None,
            },
            _ => None,
        })
    };
    match types::bare(ty) {
        Type::ImplTrait(opaque) => among(&opaque.bounds),
        Type::TraitObject(object) => among(&object.bounds).or(Some("static".to_owned())),
        _ => {
            let segment = types::last_segment(ty)?;
            match types::generic_arguments(segment).next() {
                Some(GenericArgument::Lifetime(lifetime)) => {
                    // The lifetime of any other alias may be only that of the output.
                    let name = segment.ident.to_string();
                    let is_future = name.ends_with("Future") || name.ends_with("Fut");
                    (is_future || lifetime.ident == "static").then(|| lifetime.ident.to_string())
                }
                Some(GenericArgument::Type(inner))
                    if segment.ident == "Pin" || segment.ident == "Box" =>
                {
                    lifetime_of(inner)
                }
                // An associated type cannot hide an elided lifetime.
                _ => types::text(ty)
                    .starts_with("Self::")
                    .then(|| "static".to_owned()),
            }
        }
    }
}

/// Measures the *prelude* of a generated future: the leading statements that only move the
/// arguments in or state the output type. Returns its length in tokens, and the name that it gives
/// to `self`.
pub(super) fn prelude(statements: &[TokenTree]) -> (usize, Option<String>) {
    let mut rest = statements;
    let mut receiver = None;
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
        let statement = tokens::until(rest, |tree| tokens::is_punct(tree, ';'));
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
            // This moves the argument of a pattern, under a name that the macro made up.
            [TokenTree::Group(block)] if block.stream().to_string().starts_with("let __") => {}
            _ => break,
        }
        rest = rest.get(statement.len() + 1..).unwrap_or_default();
    }
    (statements.len() - rest.len(), receiver)
}
