//! Code and state that depend on `debug_assertions`.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use tagassert_core::syntax::tokens::{self, is_any_word, is_punct, is_word};

use super::clause;

/// Whether a `#[cfg]` or a `cfg!` at the top level of `trees` names `debug_assertions`.
pub(crate) fn is_guarded(trees: &[TokenTree]) -> bool {
    trees.iter().enumerate().any(|(at, tree)| {
        let TokenTree::Group(group) = tree else {
            return false;
        };
        let inner = tokens::trees(group.stream());
        let is_cfg = match group.delimiter() {
            Delimiter::Bracket => inner.first().is_some_and(|first| is_word(first, "cfg")),
            _ => tokens::macro_name(&trees[..at]).is_some_and(|name| name == "cfg"),
        };
        is_cfg && tokens::mentions(&inner, "debug_assertions")
    })
}

/// Attributes, and tools' namespaces, that change nothing that a check could see.
const INERT: [&str; 14] = [
    "allow",
    "clippy",
    "cold",
    "deny",
    "deprecated",
    "diagnostic",
    "doc",
    "expect",
    "forbid",
    "inline",
    "must_use",
    "rustfmt",
    "track_caller",
    "warn",
];

/// `trees`, with nothing left in each `cfg_attr(...)` that adds only [`INERT`] attributes.
pub(crate) fn without_inert_mentions(trees: &[TokenTree]) -> Vec<TokenTree> {
    let clean = |(at, tree): (usize, &TokenTree)| {
        let TokenTree::Group(group) = tree else {
            return tree.clone();
        };
        let inner = tokens::trees(group.stream());
        let stream = if is_inert_list(&trees[..at], &inner) {
            TokenStream::new()
        } else {
            without_inert_mentions(&inner).into_iter().collect()
        };
        let mut cleaned = Group::new(group.delimiter(), stream);
        cleaned.set_span(group.span());
        cleaned.into()
    };
    trees.iter().enumerate().map(clean).collect()
}

/// Whether `list`, in parentheses after `before`, is that of such a `cfg_attr`.
fn is_inert_list(before: &[TokenTree], list: &[TokenTree]) -> bool {
    let is_inert = |attribute: &[TokenTree]| match attribute {
        [] => true,
        [name, ..] if is_any_word(name, &INERT) => true,
        [name @ .., TokenTree::Group(list)] => is_inert_list(name, &tokens::trees(list.stream())),
        _ => false,
    };
    before.last().is_some_and(|it| is_word(it, "cfg_attr"))
        && list.split(|it| is_punct(it, ',')).skip(1).all(is_inert)
}

/// Methods of the standard library that change what they are called on.
const MUTATORS: [&str; 22] = [
    "append",
    "borrow_mut",
    "clear",
    "entry",
    "extend",
    "fetch_add",
    "fetch_or",
    "fetch_sub",
    "fill",
    "get_mut",
    "insert",
    "pop",
    "push",
    "push_back",
    "push_front",
    "remove",
    "replace",
    "retain",
    "set",
    "store",
    "swap",
    "take",
];

/// What some statements leave changed for the code after them.
#[derive(Default)]
pub(crate) struct Written {
    pub(crate) variables: Vec<String>,
    pub(crate) fields: Vec<String>,
}

impl Written {
    /// What the statements `trees` declare or change. A function among them does not count.
    pub(crate) fn by(trees: &[TokenTree]) -> Self {
        let mut written = Self::default();
        written.add_changes(trees);
        written.variables.append(&mut declared(trees));
        written
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.variables.is_empty() && self.fields.is_empty()
    }

    fn add_changes(&mut self, trees: &[TokenTree]) {
        if clause::function(trees).is_some() {
            return;
        }
        for at in 0..trees.len() {
            let (before, rest) = (&trees[..at], &trees[at + 1..]);
            match &trees[at] {
                // Not an attribute, nor the named arguments of a message.
                TokenTree::Group(group)
                    if !tokens::is_attribute(before, group)
                        && tokens::macro_name(before).is_none() =>
                {
                    let inner = tokens::trees(group.stream());
                    let mut nested = Self::default();
                    nested.add_changes(&inner);
                    let own = declared(&inner);
                    self.variables
                        .extend(nested.variables.into_iter().filter(|it| !own.contains(it)));
                    self.fields.append(&mut nested.fields);
                }
                TokenTree::Ident(name) if is_changed(before, rest) => match before.last() {
                    Some(dot) if is_punct(dot, '.') => self.fields.push(name.to_string()),
                    _ if name == "self" => {}
                    _ => self.variables.push(name.to_string()),
                },
                _ => {}
            }
        }
    }
}

/// The variables that a `let` or a `for` at the top level of `trees` binds.
pub(crate) fn declared(trees: &[TokenTree]) -> Vec<String> {
    let ends = |tree: &TokenTree| is_word(tree, "in") || tokens::is_any_punct(tree, "=;");
    (0..trees.len())
        .filter(|&at| is_any_word(&trees[at], &["let", "for"]))
        .flat_map(|at| clause::words(trees[at + 1..].split(ends).next().unwrap_or_default()))
        .filter(|word| !word.starts_with(char::is_uppercase) && word != "mut" && word != "ref")
        .collect()
}

/// Whether the name between `before` and `after` is assigned, lent mutably or given to a mutator.
fn is_changed(before: &[TokenTree], after: &[TokenTree]) -> bool {
    let is_index = |tree: &&TokenTree| tokens::group(tree, Delimiter::Bracket).is_some();
    let after = &after[after.iter().take_while(is_index).count()..];
    let is_in_path = |tree: &&TokenTree| {
        is_punct(tree, '.') || (matches!(tree, TokenTree::Ident(_)) && !is_word(tree, "mut"))
    };
    let before_path = &before[..before.len() - before.iter().rev().take_while(is_in_path).count()];
    match (before_path, after) {
        (_, [dot, method, ..]) if is_punct(dot, '.') => is_any_word(method, &MUTATORS),
        ([.., borrow, mutable], _) if is_punct(borrow, '&') && is_word(mutable, "mut") => true,
        // The type in `let x: T = ...`.
        ([.., colon], _) if is_punct(colon, ':') => false,
        _ => assigns(after),
    }
}

/// Whether `trees` starts with `=`, `+=` or the like.
fn assigns(trees: &[TokenTree]) -> bool {
    let operator: String = (trees.iter().take(2))
        .map_while(|tree| {
            if let TokenTree::Punct(it) = tree {
                Some(it.as_char())
            } else {
                None
            }
        })
        .collect();
    match operator.as_bytes() {
        [b'=', b'=' | b'>'] => false,
        [b'=', ..] | [b'+' | b'-' | b'*' | b'|' | b'&' | b'^', b'='] => true,
        _ => false,
    }
}
