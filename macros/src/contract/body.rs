//! The code that the author wrote, inside what other attributes have made of it.
//!
//! A contract should mean the same above or below `#[async_trait]` and `#[tracing::instrument]`. To wrap
//! the function's own body would not do: those move the arguments into a closure or a future, so a check
//! outside would not see them, and would run before the code does. So we find the author's braces, and
//! put the checks in there. With `tracing-attributes` 0.1, `fn f(x: u8) -> u8 { BODY }` becomes:
//!
//! ```text
//! fn f(x: u8) -> u8 {
//!     let __tracing_attr_span; ...
//!     { if false { let __tracing_attr_fake_return: u8 = loop {}; return ...; } { BODY } }
//! }
//! ```
//!
//! A `route` is the positions of the groups that lead to `{ BODY }`. Shapes are known by their tokens, and
//! not by the attribute's name, which is gone once it has expanded. [`super::future`] has the shapes of
//! futures. `tests/fixtures/shapes.rs` stacks contracts with the real crates.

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
    /// The author's statements.
    pub(super) block: Group,
    /// The type that the statements give.
    pub(super) output: Type,
    pub(super) parameters: Vec<Binding>,
    /// What `self` is called in the statements, if not `self`.
    pub(super) receiver: Option<String>,
    /// The positions that lead from the function's body to the statements' braces.
    route: Vec<usize>,
    /// What comes before the statements in those braces.
    prelude: TokenStream,
}

impl Body {
    /// The body of `function`, or that of its `future` if one is given. `None` if the function has no body.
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

    /// Whether the statements, or what comes before them in their braces, may use the variable `name`.
    pub(super) fn uses(&self, name: &Ident) -> bool {
        let Self { prelude, block, .. } = self;
        names::uses(&tokens::trees(quote!(#prelude #block)), name)
    }

    /// Whether the statements see the function's own parameters.
    pub(super) fn is_direct(&self) -> bool {
        self.route.is_empty()
    }

    /// The function's body, `outer`, with `statements` in place of the author's, in braces at `span`.
    pub(super) fn replace(&self, outer: &Group, statements: &TokenStream, span: Span) -> Group {
        let prelude = &self.prelude;
        let braces = grouping::braces(quote!(#prelude #statements), span);
        replace(outer, &self.route, braces)
    }

    /// Binds [`Local::Output`].
    pub(super) fn declare_output(&self, private: &TokenStream) -> TokenStream {
        let (output, ty) = (Local::Output, types::nameable(&self.output));
        quote!(let #output = #private::Output::<#ty>::TYPE;)
    }

    /// The value for [`Local::Result`], given what the statements give.
    pub(super) fn hold(&self, value: TokenStream, private: &TokenStream) -> TokenStream {
        if self.shape == Shape::Const {
            quote!(#private::Held::new(#value))
        } else {
            value
        }
    }

    /// A shared reference to the result.
    pub(super) fn lend(&self) -> TokenStream {
        let result = Local::Result;
        if self.shape == Shape::Const {
            quote!(#result.get())
        } else {
            quote!(&#result)
        }
    }

    /// The result itself.
    pub(super) fn release(&self, private: &TokenStream) -> TokenStream {
        let result = Local::Result;
        if self.shape == Shape::Const {
            quote!(#private::Held::release(#result))
        } else {
            quote!(#result)
        }
    }
}

fn follow(group: &Group, route: &[usize]) -> Option<Group> {
    route.iter().try_fold(group.clone(), |group, &at| {
        match group.stream().into_iter().nth(at)? {
            TokenTree::Group(inner) => Some(inner),
            _ => None,
        }
    })
}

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

/// The route to the block that `#[tracing::instrument]` has wrapped, if it has. Its many shapes have only
/// the names of their variables in common. The author's braces are the first that:
///
/// 1. follow `{ let __tracing_attr_fake_return: T = loop {}; ... }`, the hint at the result's type;
/// 2. or else start with [`future::prelude`], where `#[async_trait]` has come first;
/// 3. or else follow `let __tracing_instrument_future = async move`.
fn instrumented(body: &Group) -> Option<Vec<usize>> {
    let trees = tokens::trees(body.stream());
    let opens_span = |trees: &[TokenTree]| tokens::has_word(trees, "__tracing_attr_span");
    let last = tokens::group(trees.last()?, Delimiter::Brace);
    if !opens_span(&trees) && !last.is_some_and(|it| opens_span(&tokens::trees(it.stream()))) {
        return None;
    }
    let is_hint = |tree: &TokenTree| {
        let second =
            tokens::group(tree, Delimiter::Brace).and_then(|it| it.stream().into_iter().nth(1));
        second.is_some_and(|it| is_word(&it, "__tracing_attr_fake_return"))
    };
    let is_future = |before: &[TokenTree]| tokens::has_word(before, "__tracing_instrument_future");
    route_to_braces(body, &|before, _| before.last().is_some_and(is_hint))
        .or_else(|| route_to_braces(body, &|_, inner| future::prelude(inner).0 > 0))
        .or_else(|| route_to_braces(body, &|before, _| is_future(before)))
}

/// The route to the first braces that `accept` takes, given what is before and in them.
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
