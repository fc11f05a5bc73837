//! A walk over tokens that knows what kind of code it is in. It works on tokens, not on a syntax
//! tree, to see into macro definitions and macro arguments too.

use std::collections::BTreeSet;
use std::rc::Rc;

use proc_macro2::{Delimiter, Group, TokenTree};
use tagassert_core::syntax::tokens::{self, is_punct, is_word};

use super::clause;
use super::debug_state;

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
pub(crate) struct Context {
    pub(crate) is_const: bool,
    /// Under a `cfg` or `cfg!` that names `debug_assertions`.
    pub(crate) is_debug_only: bool,
    pub(crate) is_exported: bool,
    pub(crate) is_quoted: bool,
    /// The `macro_rules!` macro whose body this is, unless a function in it is nearer.
    pub(crate) template: Option<String>,
    /// The variables whose values depend on `debug_assertions`.
    pub(crate) debug_variables: Vec<String>,
    /// The type or trait of the `impl` or `trait` around.
    pub(crate) owner: Option<String>,
    /// Whether the tokens are directly inside braces in a function or a macro's body.
    pub(crate) takes_statements: bool,
    /// Whether those braces need no value, and need not diverge: those of a loop, or of an `if` without
    /// an `else`.
    pub(crate) is_unit_block: bool,
    /// The names that the function around seems to bind.
    pub(crate) locals: Rc<BTreeSet<String>>,
    /// A visitor's own: the position of the definition around.
    pub(crate) definition: Option<usize>,
    /// A visitor's own: whether this is inside a check that a tag can switch.
    pub(crate) is_in_check: bool,
    is_in_body: bool,
}

/// A [`clause`], and where it stands.
pub(crate) struct Clause<'a> {
    pub(crate) trees: &'a [TokenTree],
    /// What a visitor changes here holds inside the clause.
    pub(crate) context: Context,
    /// Whether the clause itself, and not one around it, depends on `debug_assertions`.
    pub(crate) is_guarded: bool,
    /// Whether one around it does.
    pub(crate) is_under_guard: bool,
    /// A visitor adds the variables that are debug state from here on.
    pub(crate) debug_variables: Vec<String>,
}

/// Calls `visit` for each clause in `trees`, at any depth.
pub(crate) fn clauses(
    trees: &[TokenTree],
    outer: &Context,
    visit: &mut dyn FnMut(&mut Clause<'_>),
) {
    let mut outer = outer.clone();
    let inner_attributes = tokens::split_inner_attributes(trees).0;
    outer.is_debug_only |= debug_state::is_guarded(inner_attributes);
    let mut rest = trees;
    while !rest.is_empty() {
        let trees;
        (trees, rest) = rest.split_at(clause::len(rest));
        let is_guarded = debug_state::is_guarded(trees);
        let mut clause = Clause {
            trees,
            context: outer.inside(trees, is_guarded),
            is_guarded,
            is_under_guard: outer.is_debug_only,
            debug_variables: Vec::new(),
        };
        visit(&mut clause);
        // The body of an `if let` or a `for` sees what its heading binds.
        clause
            .context
            .debug_variables
            .extend_from_slice(&clause.debug_variables);
        for (at, tree) in trees.iter().enumerate() {
            if let TokenTree::Group(group) = tree {
                let mut inner = clause.context.in_group(&trees[..at], group);
                inner.is_unit_block = at + 1 == trees.len()
                    && ["if", "for", "while"]
                        .iter()
                        .any(|it| clause::starts_with(trees, it))
                    && !tokens::has_word(trees, "else");
                clauses(&tokens::trees(group.stream()), &inner, visit);
            }
        }
        outer.debug_variables.append(&mut clause.debug_variables);
    }
}

impl Context {
    pub(crate) fn of_file(is_debug_only: bool) -> Self {
        Self {
            is_debug_only,
            ..Self::default()
        }
    }

    fn inside(&self, trees: &[TokenTree], is_guarded: bool) -> Self {
        let mut context = self.clone();
        context.is_debug_only |= is_guarded;
        context.is_exported |= clause::has_attribute(trees, "macro_export");
        if let Some(at) = clause::function(trees) {
            // At any depth, for attributes that make a function `const`.
            context.is_const = tokens::mentions(&trees[..at], "const");
            context.template = None;
            context.is_in_body = true;
            context.locals = Rc::new(clause::bound_names(trees));
        } else if let Some(owner) = clause::owner(trees) {
            context.owner = Some(owner);
            context.is_in_body = false;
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
        if let Some(name) = tokens::macro_name(before) {
            context.is_quoted |= QUOTING.iter().any(|it| name == it);
            context.is_in_check |= name.to_string().starts_with("debug_assert");
        }
        if let Some(name) = tokens::defined_macro(before) {
            context.template = Some(name.to_string());
            context.is_in_body = true;
        }
        context.takes_statements = context.is_in_body && group.delimiter() == Delimiter::Brace;
        context
    }
}
