//! Finds the variables and fields that statements modify. `migrate` uses this to find state that
//! only debug builds maintain. Types are not known, so the result is an estimate from the tokens.

#[cfg(test)]
mod tests;

use proc_macro2::{Delimiter, Ident, TokenTree};
use tagassert_core::syntax::tokens::{self, is_any_word, is_punct, is_word};

use super::clause;

/// The first words of the names of methods that modify their receiver, such as `push_back`.
const MUTATORS: [&str; 17] = [
    "append", "clear", "drain", "entry", "extend", "fetch", "fill", "insert", "pop", "push",
    "remove", "replace", "retain", "set", "store", "swap", "take",
];

/// Methods that lead to the value inside a lock or an `Option`, as in `pages.lock().unwrap()`.
const ACCESSORS: [&str; 5] = ["expect", "lock", "unwrap", "unwrap_or_else", "write"];

/// The modifications that remain visible to the code after some statements.
#[derive(Default)]
pub(crate) struct Writes {
    /// The local variables and the statics.
    pub(crate) variables: Vec<Ident>,
    pub(crate) fields: Vec<Ident>,
}

impl Writes {
    /// Returns what the statements `trees` declare or modify. Nested functions are ignored.
    pub(crate) fn by(trees: &[TokenTree]) -> Self {
        let mut writes = Self::default();
        writes.add_changes(trees, false);
        writes.variables.append(&mut declared(trees));
        writes
    }

    /// Returns what a block of the statements `trees` modifies, apart from its own variables.
    pub(crate) fn by_block(trees: &[TokenTree]) -> Self {
        let mut writes = Self::default();
        writes.add_block(trees, false);
        writes
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.variables.is_empty() && self.fields.is_empty()
    }

    fn add_block(&mut self, trees: &[TokenTree], is_in_macro: bool) {
        let own_variables = declared(trees);
        let mut inner = Self::default();
        inner.add_changes(trees, is_in_macro);
        inner
            .variables
            .retain(|variable| !own_variables.contains(variable));
        self.variables.append(&mut inner.variables);
        self.fields.append(&mut inner.fields);
    }

    fn add_changes(&mut self, trees: &[TokenTree], is_in_macro: bool) {
        for clause in clause::split(trees) {
            if clause::function(clause).is_some() {
                continue;
            }
            // In `assert!(ok, "{n}", n = 1)`, `n = 1` is a named argument and not an assignment.
            let is_argument =
                is_in_macro && clause.get(1).is_some_and(|second| is_punct(second, '='));
            for (at, tree) in clause.iter().enumerate().skip(usize::from(is_argument)) {
                self.add_token(&clause[..at], tree, &clause[at + 1..]);
            }
        }
    }

    fn add_token(&mut self, before: &[TokenTree], tree: &TokenTree, after: &[TokenTree]) {
        match tree {
            TokenTree::Group(group) if !tokens::is_attribute(before, group) => {
                let name = tokens::macro_name(before);
                // `cfg!(any(feature = "a", ...))` assigns nothing.
                if name.is_none_or(|name| name != "cfg") {
                    self.add_block(&tokens::trees(group.stream()), name.is_some());
                }
            }
            TokenTree::Ident(name) if name != "self" && is_changed(before, after) => {
                match before.last() {
                    Some(dot) if is_punct(dot, '.') => self.fields.push(name.clone()),
                    _ => self.variables.push(name.clone()),
                }
            }
            _ => {}
        }
    }
}

/// Returns the variables that a `let` or a `for` at the top level of `trees` binds.
pub(crate) fn declared(trees: &[TokenTree]) -> Vec<Ident> {
    (0..trees.len())
        .filter(|&at| is_any_word(&trees[at], &["let", "for"]))
        .flat_map(|at| tokens::identifiers(pattern(&trees[at + 1..])))
        .filter(|word| !is_capitalised(word) && word != "mut" && word != "ref")
        .collect()
}

/// Returns the pattern that `trees` start with, without its type.
pub(crate) fn pattern(trees: &[TokenTree]) -> &[TokenTree] {
    let typed = tokens::until(trees, |tree| {
        is_word(tree, "in") || tokens::is_any_punct(tree, "=;")
    });
    let has_lone_colon = |window: &[TokenTree]| {
        !is_punct(&window[0], ':') && is_punct(&window[1], ':') && !is_punct(&window[2], ':')
    };
    match typed.windows(3).position(has_lone_colon) {
        Some(last) => &typed[..=last],
        None => typed,
    }
}

/// Whether `name` is that of a static, a constant or a type, and not of a variable.
pub(crate) fn is_capitalised(name: &Ident) -> bool {
    name.to_string().starts_with(char::is_uppercase)
}

/// Whether the name between `before` and `after` is assigned to, is borrowed mutably, or is the
/// receiver of a mutating method.
fn is_changed(before: &[TokenTree], after: &[TokenTree]) -> bool {
    let is_in_path = |tree: &&TokenTree| {
        is_punct(tree, '.') || (matches!(tree, TokenTree::Ident(_)) && !is_word(tree, "mut"))
    };
    let path_len = before.iter().rev().take_while(is_in_path).count();
    let before_path = &before[..before.len() - path_len];
    let rest = after_accessors(after);
    match (before_path, rest) {
        // A thread-local is modified in a closure, as in `DEPTH.with(|depth| depth.set(1))`.
        (_, [_, method, TokenTree::Group(arguments), ..]) if is_word(method, "with") => {
            !Writes::by_block(&tokens::trees(arguments.stream())).is_empty()
        }
        (_, [dot, method, TokenTree::Group(_), ..]) if is_punct(dot, '.') => is_mutator(method),
        // The name is followed by a field, by the rest of a path, or by a function's arguments.
        (_, [dot, ..]) if is_punct(dot, '.') => false,
        (_, [first, second, ..]) if is_punct(first, ':') && is_punct(second, ':') => false,
        (_, [TokenTree::Group(_), ..]) if !tokens::ends_item(&rest[0]) => false,
        ([.., borrow, mutable], _) if is_punct(borrow, '&') && is_word(mutable, "mut") => true,
        // A mutable lock guard counts as a write, as in `let mut guard = pages.lock().unwrap();`.
        ([.., mutable, _, equals], _) if is_word(mutable, "mut") && is_punct(equals, '=') => {
            tokens::has_word(after, "lock") || tokens::has_word(after, "write")
        }
        // In `let x: T = ...`, the type `T` is not assigned to.
        ([.., colon], _) if is_punct(colon, ':') && clause::starts_with(before, "let") => false,
        _ => assigns(rest),
    }
}

/// Skips the indices, tuple fields, `?`s and calls of [`ACCESSORS`] that `trees` start with.
fn after_accessors(mut trees: &[TokenTree]) -> &[TokenTree] {
    loop {
        trees = match trees {
            [first, rest @ ..]
                if is_punct(first, '?') || tokens::group(first, Delimiter::Bracket).is_some() =>
            {
                rest
            }
            [dot, TokenTree::Literal(_), rest @ ..] if is_punct(dot, '.') => rest,
            [dot, method, TokenTree::Group(_), rest @ ..]
                if is_punct(dot, '.') && is_any_word(method, &ACCESSORS) =>
            {
                rest
            }
            _ => return trees,
        };
    }
}

/// Whether `method` is the name of a method that modifies its receiver.
pub(crate) fn is_mutator(method: &TokenTree) -> bool {
    let TokenTree::Ident(method) = method else {
        return false;
    };
    let name = method.to_string();
    name.ends_with("_mut") || MUTATORS.contains(&name.split('_').next().unwrap_or_default())
}

/// Whether `trees` start with `=`, `+=`, `<<=` or the like.
fn assigns(trees: &[TokenTree]) -> bool {
    let operator = tokens::text(tokens::until(trees, |tree| {
        !matches!(tree, TokenTree::Punct(_))
    }));
    match operator.as_bytes() {
        [b'=', b'=' | b'>', ..] => false,
        [b'=', ..] | [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => true,
        [first, b'=', ..] => b"+-*/%|&^".contains(first),
        _ => false,
    }
}
