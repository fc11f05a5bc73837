//! A walk over tokens that knows what kind of code it is in. It works on tokens, not on a syntax
//! tree, to see into macro definitions and macro arguments too.

use proc_macro2::{Delimiter, Group, TokenTree};
use tagassert_core::tokens::{self, any_deep, is_punct, is_word};

use super::clause;
use super::debug_state::{self, Written};

/// Macros whose arguments are not code of this crate.
const QUOTING: [&str; 5] = [
    "quote",
    "quote_spanned",
    "parse_quote",
    "parse_quote_spanned",
    "stringify",
];

/// What surrounds some tokens.
#[derive(Clone, Default)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
pub(super) struct Context {
    pub(super) is_const: bool,
    /// Under a `cfg` or `cfg!` that names `debug_assertions`.
    pub(super) is_debug_only: bool,
    pub(super) is_exported: bool,
    pub(super) is_quoted: bool,
    /// The `macro_rules!` macro whose body this is, unless a function in it is nearer.
    pub(super) template: Option<String>,
    /// The variables that debug-only statements before this one declare or assign.
    pub(super) debug_variables: Vec<String>,
}

/// A [`clause`], and where it stands.
pub(super) struct Clause<'a> {
    pub(super) trees: &'a [TokenTree],
    pub(super) context: &'a Context,
    /// Whether the clause itself, and not one around it, depends on `debug_assertions`.
    pub(super) is_guarded: bool,
}

/// Calls `visit` for each clause in `trees`, at any depth.
pub(super) fn clauses(trees: &[TokenTree], outer: &Context, visit: &mut dyn FnMut(&Clause<'_>)) {
    let mut outer = outer.clone();
    outer.is_debug_only |= debug_state::is_guarded(tokens::split_inner_attributes(trees).0);
    let mut rest = trees;
    while !rest.is_empty() {
        let trees;
        (trees, rest) = rest.split_at(clause::len(rest));
        let is_guarded = debug_state::is_guarded(trees);

        let context = outer.inside(trees, is_guarded);
        visit(&Clause {
            trees,
            context: &context,
            is_guarded,
        });
        for (at, tree) in trees.iter().enumerate() {
            if let TokenTree::Group(group) = tree {
                let inner = context.in_group(&trees[..at], group);
                clauses(&tokens::trees(group.stream()), &inner, visit);
            }
        }
        if is_guarded {
            outer.debug_variables.extend(Written::by(trees).variables);
        }
    }
}

impl Context {
    fn inside(&self, trees: &[TokenTree], is_guarded: bool) -> Self {
        let mut context = self.clone();
        context.is_debug_only |= is_guarded;
        context.is_exported |= clause::has_attribute(trees, "macro_export");
        if let Some(at) = clause::function(trees) {
            // At any depth, for attributes that make a function `const`.
            context.is_const = any_deep(&trees[..at], &|tree| is_word(tree, "const"));
            context.template = None;
        } else if clause::is_const_item(trees) {
            context.is_const = true;
        }
        context
    }

    fn in_group(&self, before: &[TokenTree], group: &Group) -> Self {
        let mut context = self.clone();
        let is_array_length = || group.stream().into_iter().any(|it| is_punct(&it, ';'));
        context.is_const |= before.last().is_some_and(|last| is_word(last, "const"))
            || (group.delimiter() == Delimiter::Bracket
                && tokens::macro_name(before).is_none()
                && is_array_length());
        context.is_quoted |=
            tokens::macro_name(before).is_some_and(|name| QUOTING.iter().any(|it| name == it));
        if let Some(name) = tokens::defined_macro(before) {
            context.template = Some(name.to_string());
        }
        context
    }
}
