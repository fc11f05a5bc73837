//! Finds the body that the user wrote, inside the code that other attributes have put around it.
//!
//! A contract should mean the same above or below `#[async_trait]` and `#[tracing::instrument]`.
//! Wrapping the function's outer body would not achieve that. Those attributes move the arguments
//! into a closure or a future, so a check outside it could not see them, and would run too early.
//! So we find the user's braces and put the checks inside them.
//!
//! With `tracing-attributes` 0.1, `fn f(x: u8) -> u8 { BODY }` becomes:
//!
//! ```text
//! fn f(x: u8) -> u8 {
//!     let __tracing_attr_span; ...
//!     { if false { let __tracing_attr_fake_return: u8 = loop {}; return ...; } { BODY } }
//! }
//! ```
//!
//! A *route* is the list of token positions of the nested groups that lead to `{ BODY }`. We
//! recognise each wrapper by its tokens, because the attribute's name is gone once it has expanded.
//! [`super::future`] recognises the wrappers that make futures. `tests/fixtures/shapes.rs` combines
//! contracts with the real crates.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use syn::Type;
use tagassert_core::syntax::tokens::{self, is_word};

use super::future::{self, Future};
use super::names;
use super::parameters::{self, Binding};
use crate::local::Local;
use crate::syntax::function::Function;
use crate::syntax::{grouping, types};

/// The kind of function, which limits the strategies that can run its body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Plain,
    Async,
    Const,
    TracksCaller,
}

pub(super) struct Body {
    /// The function's name.
    pub(super) name: String,
    pub(super) shape: Shape,
    /// The statements that the user wrote.
    pub(super) block: Group,
    /// The type that the statements evaluate to.
    pub(super) output: Type,
    pub(super) parameters: Vec<Binding>,
    /// The name of `self` in the statements, if another macro has renamed it.
    pub(super) receiver: Option<String>,
    /// The route from the function's outer body to the braces around the statements.
    route: Vec<usize>,
    /// The generated code that precedes the statements inside those braces.
    prelude: TokenStream,
}

impl Body {
    /// Finds the body of `function`, or that of its `future` if one is given. Returns `None` if the
    /// function has no body.
    pub(super) fn find(function: &Function, future: Option<&Future>) -> Option<Self> {
        let outer = function.body.as_ref()?;
        let mut route = future.map_or_else(Vec::new, |future| future.route.clone());
        route.extend(instrumented(&follow(outer, &route)?).unwrap_or_default());

        let braces = follow(outer, &route)?;
        let trees = tokens::trees(braces.stream());
        let (attributes, statements) = tokens::split_inner_attributes(&trees);
        let prelude = future.map(|_| future::prelude(statements));
        let (len, receiver) = prelude.unwrap_or_default();
        let (prelude, statements) = trees.split_at(attributes.len() + len);
        let signature = &function.signature;
        Some(Self {
            name: function.name(),
            shape: if future.is_some() || signature.asyncness.is_some() {
                Shape::Async
            } else if function.is_const() {
                Shape::Const
            } else if function.has_attribute("track_caller") {
                Shape::TracksCaller
            } else {
                Shape::Plain
            },
            block: if prelude.is_empty() {
                braces
            } else {
                grouping::refill(&braces, grouping::rebuild(statements))
            },
            output: future.map_or_else(
                || types::returned(&signature.output),
                |future| future.output.clone(),
            ),
            parameters: parameters::bindings(signature, prelude, receiver.as_deref()),
            receiver,
            route,
            prelude: grouping::rebuild(prelude),
        })
    }

    /// Whether the statements or their prelude may use the variable `name`.
    pub(super) fn uses(&self, name: &Ident) -> bool {
        let Self { prelude, block, .. } = self;
        names::uses(&tokens::trees(quote!(#prelude #block)), name)
    }

    /// Whether the statements see the function's own parameters.
    pub(super) fn is_direct(&self) -> bool {
        self.route.is_empty()
    }

    /// Returns the function's `outer` body with `statements` in place of the user's, in braces that
    /// have `span`.
    pub(super) fn replace(&self, outer: &Group, statements: &TokenStream, span: Span) -> Group {
        let prelude = &self.prelude;
        let braces = grouping::braces(quote!(#prelude #statements), span);
        replace(outer, &self.route, braces)
    }

    /// Returns the statement that binds [`Local::Output`].
    pub(super) fn declare_output(&self, private: &TokenStream) -> TokenStream {
        let output = Local::Output;
        let ty = types::nameable(&self.output);
        quote!(let #output = #private::Output::<#ty>::TYPE;)
    }

    /// Converts the body's `value` to what is stored in [`Local::Result`].
    pub(super) fn hold(&self, value: TokenStream, private: &TokenStream) -> TokenStream {
        if self.shape == Shape::Const {
            quote!(#private::Held::new(#value))
        } else {
            value
        }
    }

    /// Returns an expression for a shared reference to the stored result.
    pub(super) fn lend(&self) -> TokenStream {
        let result = Local::Result;
        if self.shape == Shape::Const {
            quote!(#result.get())
        } else {
            quote!(&#result)
        }
    }

    /// Returns an expression that moves the stored result out.
    pub(super) fn release(&self, private: &TokenStream) -> TokenStream {
        let result = Local::Result;
        if self.shape == Shape::Const {
            quote!(#private::Held::release(#result))
        } else {
            quote!(#result)
        }
    }
}

/// Returns the group at the end of `route`.
fn follow(group: &Group, route: &[usize]) -> Option<Group> {
    route.iter().try_fold(group.clone(), |group, &at| {
        match group.stream().into_iter().nth(at)? {
            TokenTree::Group(inner) => Some(inner),
            _ => None,
        }
    })
}

/// Returns `group` with `braces` in place of the group at the end of `route`.
fn replace(group: &Group, route: &[usize], braces: Group) -> Group {
    let Some((&at, rest)) = route.split_first() else {
        return braces;
    };
    let mut trees = tokens::trees(group.stream());
    if let TokenTree::Group(inner) = &trees[at] {
        trees[at] = replace(inner, rest, braces).into();
    }
    grouping::refill(group, grouping::rebuild(&trees))
}

/// Returns the route to the block that `#[tracing::instrument]` has wrapped, if there is one. The
/// attribute has many expansions, which have only their variable names in common. The user's braces
/// are the first that:
///
/// 1. follow `{ let __tracing_attr_fake_return: T = loop {}; ... }`, which hints at the return
///    type;
/// 2. or else start with a [`future::prelude`], if `#[async_trait]` expanded first;
/// 3. or else follow `let __tracing_instrument_future = async move`.
fn instrumented(body: &Group) -> Option<Vec<usize>> {
    let trees = tokens::trees(body.stream());
    let opens_span = |trees: &[TokenTree]| tokens::has_word(trees, "__tracing_attr_span");
    let last = tokens::group(trees.last()?, Delimiter::Brace);
    if !opens_span(&trees) && !last.is_some_and(|block| opens_span(&tokens::trees(block.stream())))
    {
        return None;
    }
    let is_hint = |tree: &TokenTree| {
        let second = tokens::group(tree, Delimiter::Brace)
            .and_then(|block| block.stream().into_iter().nth(1));
        second.is_some_and(|word| is_word(&word, "__tracing_attr_fake_return"))
    };
    let is_future = |before: &[TokenTree]| tokens::has_word(before, "__tracing_instrument_future");
    route_to_braces(body, &|before, _| before.last().is_some_and(is_hint))
        .or_else(|| route_to_braces(body, &|_, inner| future::prelude(inner).0 > 0))
        .or_else(|| route_to_braces(body, &|before, _| is_future(before)))
}

/// Returns the route to the first braces for which `accept` holds. It receives the tokens before
/// the braces and the tokens inside them.
fn route_to_braces(
    group: &Group,
    accept: &dyn Fn(&[TokenTree], &[TokenTree]) -> bool,
) -> Option<Vec<usize>> {
    let trees = tokens::trees(group.stream());
    trees.iter().enumerate().find_map(|(at, tree)| {
        let TokenTree::Group(inner) = tree else {
            return None;
        };
        if inner.delimiter() == Delimiter::Brace
            && accept(&trees[..at], &tokens::trees(inner.stream()))
        {
            return Some(vec![at]);
        }
        Some([vec![at], route_to_braces(inner, accept)?].concat())
    })
}
