//! Visits each [`clause`] of a file, and tracks its context: whether it is const code, whether it
//! is under `debug_assertions`, and so on.
//!
//! The walk uses tokens rather than a syntax tree, so that it also sees into macro definitions and
//! macro arguments.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::rc::Rc;

use proc_macro2::{Delimiter, Group, Span, TokenTree};
use tagassert_core::syntax::tokens::{self, is_punct, is_word};

use super::cause::Cause;
use super::debug_cfg::DebugCfg;
use super::place::Place;
use super::{clause, debug_only};

/// Macros whose arguments are not code of this crate.
pub(crate) const QUOTING: [&str; 5] = [
    "quote",
    "quote_spanned",
    "parse_quote",
    "parse_quote_spanned",
    "stringify",
];

/// Macros whose `static` items are initialised at run time.
const LAZY: [&str; 2] = ["lazy_static", "thread_local"];

/// The properties of the code that encloses some tokens.
#[derive(Clone, Default)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
pub(crate) struct Context {
    /// The start of the file.
    start: Place,
    pub(crate) is_const: bool,
    /// The innermost enclosing [`DebugCfg`], or that of an earlier statement which always leaves
    /// the block without debug assertions.
    pub(crate) guard: Option<Place>,
    /// Whether the guards certainly stop the code from running without debug assertions.
    pub(crate) is_debug_only: bool,
    /// Whether any enclosing [`DebugCfg`] is negated.
    pub(crate) is_for_release: bool,
    /// Whether the tokens are in a `#[macro_export]` macro.
    pub(crate) is_exported: bool,
    /// Whether the tokens are in a call of one of the [`QUOTING`] macros.
    pub(crate) is_quoted: bool,
    /// The name of the enclosing `macro_rules!` macro. It is `None` inside a function that the
    /// macro defines.
    pub(crate) enclosing_macro: Option<String>,
    /// The variables whose values depend on `debug_assertions`.
    pub(crate) debug_variables: BTreeMap<String, Cause>,
    /// The inline modules that enclose the tokens, written as `::a::b`.
    pub(crate) inline_modules: String,
    /// The type of the enclosing `impl`, or the name of the enclosing trait.
    pub(crate) owner: Option<String>,
    /// Whether the tokens are directly inside braces in a function or a macro's body.
    pub(crate) takes_statements: bool,
    /// Whether that block needs no value and need not diverge, as is true of the body of a loop or
    /// of an `if` without an `else`.
    pub(crate) is_unit_block: bool,
    /// The names that the enclosing function appears to bind.
    pub(crate) locals: Rc<BTreeSet<String>>,
    /// The index of the enclosing scope, such as a definition, in a list that the visitor keeps.
    /// Only the visitor sets it.
    pub(crate) scope_index: Option<usize>,
    /// Whether the tokens are inside a check that a tag can control. The visitor may change this.
    pub(crate) is_in_check: bool,
    is_in_body: bool,
    /// Whether the tokens are directly inside a call of one of the [`LAZY`] macros.
    has_lazy_statics: bool,
}

/// A [`clause`] with its context.
pub(crate) struct Clause<'a> {
    pub(crate) trees: &'a [TokenTree],
    /// The visitor's changes to the context apply to the code inside the clause.
    pub(crate) context: Context,
    /// The clause's own condition on `debug_assertions`, as opposed to that of an enclosing clause.
    pub(crate) cfg: Option<DebugCfg>,
    /// Whether an enclosing clause has such a condition.
    pub(crate) is_under_guard: bool,
    /// Whether the rest of the block is debug-only. A visitor that rewrites the exit clears this.
    pub(crate) exits_in_release: bool,
    /// The visitor adds the variables that depend on `debug_assertions` from this clause on.
    pub(crate) debug_variables: Vec<(String, Cause)>,
}

/// Calls `visit` for each clause in `trees`, at any depth.
pub(crate) fn clauses(
    trees: &[TokenTree],
    outer: &Context,
    visit: &mut dyn FnMut(&mut Clause<'_>),
) {
    if trees.is_empty() {
        return;
    }
    let mut outer = outer.clone();
    let inner_attributes = tokens::split_inner_attributes(trees).0;
    outer.enter(inner_attributes, DebugCfg::find(inner_attributes));
    let mut exit = None;
    for trees in clause::split(trees) {
        let cfg = DebugCfg::find(trees);
        let mut context = outer.clone();
        // The code before an exit can use an item that is defined after it.
        if exit.is_some() && !clause::is_item(trees) {
            context.guard.clone_from(&exit);
            context.is_debug_only = true;
        }
        let mut clause = Clause {
            trees,
            is_under_guard: context.guard.is_some(),
            context: context.inside(trees, cfg),
            cfg,
            exits_in_release: cfg.is_some()
                && outer.takes_statements
                && debug_only::exits_in_release(trees),
            debug_variables: Vec::new(),
        };
        visit(&mut clause);
        let is_start = |keyword| clause::starts_with(trees, keyword);
        let has_no_value =
            ["if", "for", "while"].into_iter().any(is_start) && !tokens::has_word(trees, "else");
        // The body of an `if let` or a `for` sees the variables that its pattern binds.
        clause
            .context
            .debug_variables
            .extend(clause.debug_variables.clone());
        for (at, tree) in trees.iter().enumerate() {
            if let TokenTree::Group(group) = tree {
                let mut inner = clause.context.in_group(&trees[..at], group);
                inner.is_unit_block = at + 1 == trees.len() && has_no_value;
                let code = tokens::trees(group.stream());
                let (code, length) = split_array_length(&trees[..at], group, &code);
                clauses(code, &inner, visit);
                inner.is_const = true;
                clauses(length, &inner, visit);
            }
        }
        outer.debug_variables.extend(clause.debug_variables);
        if clause.exits_in_release {
            exit = clause.context.guard;
        }
    }
}

/// Splits `code`, the contents of `group`, before the `N` of an array `[element; N]`. The second
/// part is empty for any other group.
fn split_array_length<'a>(
    before: &[TokenTree],
    group: &Group,
    code: &'a [TokenTree],
) -> (&'a [TokenTree], &'a [TokenTree]) {
    let is_array = group.delimiter() == Delimiter::Bracket && tokens::macro_name(before).is_none();
    code.split_at(tokens::until(code, |tree| is_array && is_punct(tree, ';')).len())
}

impl Context {
    pub(crate) fn of_file(path: &Path) -> Self {
        Self {
            start: Place::new(path, 1, 1),
            ..Self::default()
        }
    }

    /// Returns the place of `span`, which must be in this file.
    pub(crate) fn place(&self, span: Span) -> Place {
        self.start.with(span)
    }

    /// Applies `cfg`, which belongs to the clause `trees`.
    fn enter(&mut self, trees: &[TokenTree], cfg: Option<DebugCfg>) {
        if let Some(cfg) = cfg {
            self.guard = Some(self.place(cfg.span));
            self.is_for_release |= cfg.is_negated;
            self.is_debug_only |= debug_only::is_clause(trees);
        }
    }

    fn inside(mut self, trees: &[TokenTree], cfg: Option<DebugCfg>) -> Self {
        self.enter(trees, cfg);
        self.is_exported |= clause::has_attribute(trees, "macro_export");
        if let Some(at) = clause::function(trees) {
            // The search includes attributes, because some of them make a function `const`.
            self.is_const = tokens::mentions(&trees[..at], "const");
            self.enclosing_macro = None;
            self.is_in_body = true;
            self.locals = Rc::new(clause::bound_names(trees));
        } else if let Some(owner) = clause::owner(trees) {
            self.owner = Some(owner);
            self.is_in_body = false;
        } else if self.has_lazy_statics || clause::has_closure(trees) {
            self.is_const = false;
        } else if clause::is_const_item(trees) {
            self.is_const = true;
        }
        self
    }

    fn in_group(&self, before: &[TokenTree], group: &Group) -> Self {
        let mut context = self.clone();
        context.is_const |= before.last().is_some_and(|last| is_word(last, "const"));
        context.is_debug_only |= self.guard.is_some()
            && group.delimiter() == Delimiter::Brace
            && debug_only::is_branch(before);
        if let [.., keyword, TokenTree::Ident(name)] = before
            && is_word(keyword, "mod")
        {
            context.inline_modules = format!("{}::{}", self.inline_modules, tokens::unraw(name));
        }
        context.has_lazy_statics = false;
        if let Some(name) = tokens::macro_name(before) {
            context.has_lazy_statics = LAZY.iter().any(|lazy| name == lazy);
            context.is_quoted |= QUOTING.iter().any(|quoting| name == quoting);
            context.is_in_check |= name.to_string().starts_with("debug_assert");
        }
        if let Some(name) = tokens::defined_macro(before) {
            context.enclosing_macro = Some(name.to_string());
            context.is_in_body = true;
        }
        context.takes_statements = context.is_in_body && group.delimiter() == Delimiter::Brace;
        context
    }
}
