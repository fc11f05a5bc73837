//! A walk over tokens that knows what kind of code it is in. It works on tokens, not on a syntax
//! tree, to see into macro definitions and macro arguments too.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::rc::Rc;

use proc_macro2::{Delimiter, Group, Span, TokenTree};
use tagassert_core::syntax::tokens::{self, is_punct, is_word};

use super::cause::{Cause, Place};
use super::clause;
use super::debug_cfg::DebugCfg;

/// Macros whose arguments are not code of this crate.
pub(crate) const QUOTING: [&str; 5] = [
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
    /// The start of the file.
    start: Place,
    pub(crate) is_const: bool,
    /// The nearest [`DebugCfg`] around.
    pub(crate) guard: Option<Place>,
    /// Whether a [`DebugCfg`] around is negated.
    pub(crate) is_for_release: bool,
    pub(crate) is_exported: bool,
    pub(crate) is_quoted: bool,
    /// The `macro_rules!` macro whose body this is, unless a function in it is nearer.
    pub(crate) template: Option<String>,
    /// The variables whose values depend on `debug_assertions`.
    pub(crate) debug_variables: BTreeMap<String, Cause>,
    /// The type or trait of the `impl` or `trait` around.
    pub(crate) owner: Option<String>,
    /// Whether the tokens are directly inside braces in a function or a macro's body.
    pub(crate) takes_statements: bool,
    /// Whether those braces need no value, and need not diverge: those of a loop, or of an `if` without
    /// an `else`.
    pub(crate) is_unit_block: bool,
    /// The names that the function around seems to bind.
    pub(crate) locals: Rc<BTreeSet<String>>,
    /// A visitor's own: a position in its list of what surrounds code, such as definitions.
    pub(crate) around: Option<usize>,
    /// A visitor's own: whether this is inside a check that a tag can switch.
    pub(crate) is_in_check: bool,
    is_in_body: bool,
}

/// A [`clause`], and where it stands.
pub(crate) struct Clause<'a> {
    pub(crate) trees: &'a [TokenTree],
    /// What a visitor changes here holds inside the clause.
    pub(crate) context: Context,
    /// The clause's own condition on `debug_assertions`, and not that of a clause around it.
    pub(crate) cfg: Option<DebugCfg>,
    /// Whether a clause around has such a `cfg`.
    pub(crate) is_under_guard: bool,
    /// A visitor adds the variables that are debug state from here on.
    pub(crate) debug_variables: Vec<(String, Cause)>,
}

/// Calls `visit` for each clause in `trees`, at any depth.
pub(crate) fn clauses(
    trees: &[TokenTree],
    outer: &Context,
    visit: &mut dyn FnMut(&mut Clause<'_>),
) {
    let mut outer = outer.clone();
    let inner_attributes = tokens::split_inner_attributes(trees).0;
    outer.enter(DebugCfg::find(inner_attributes));
    for trees in clause::split(trees) {
        let cfg = DebugCfg::find(trees);
        let mut clause = Clause {
            trees,
            context: outer.inside(trees, cfg),
            cfg,
            is_under_guard: outer.guard.is_some(),
            debug_variables: Vec::new(),
        };
        visit(&mut clause);
        let is_start = |keyword| clause::starts_with(trees, keyword);
        let has_no_value =
            ["if", "for", "while"].into_iter().any(is_start) && !tokens::has_word(trees, "else");
        // The body of an `if let` or a `for` sees what its heading binds.
        (clause.context.debug_variables).extend(clause.debug_variables.clone());
        for (at, tree) in trees.iter().enumerate() {
            if let TokenTree::Group(group) = tree {
                let mut inner = clause.context.in_group(&trees[..at], group);
                inner.is_unit_block = at + 1 == trees.len() && has_no_value;
                clauses(&tokens::trees(group.stream()), &inner, visit);
            }
        }
        outer.debug_variables.extend(clause.debug_variables);
    }
}

impl Context {
    pub(crate) fn of_file(path: &Path) -> Self {
        let mut context = Self::default();
        context.start.file = Rc::new(path.to_owned());
        context
    }

    /// The place of `span`, which is in this file.
    pub(crate) fn place(&self, span: Span) -> Place {
        self.start.with(span)
    }

    fn enter(&mut self, cfg: Option<DebugCfg>) {
        if let Some(cfg) = cfg {
            self.guard = Some(self.place(cfg.span));
            self.is_for_release |= cfg.is_negated;
        }
    }

    fn inside(&self, trees: &[TokenTree], cfg: Option<DebugCfg>) -> Self {
        let mut context = self.clone();
        context.enter(cfg);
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
        } else if clause::has_closure(trees) {
            context.is_const = false;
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
