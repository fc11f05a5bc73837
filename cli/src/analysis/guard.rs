//! Recognises the debug-only statements and functions that `migrate` can turn into checks.

use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::syntax::tokens::{
    self, DECLARATIONS, any_deep, is_any_word, is_punct, is_word,
};

use crate::source::clause;
use crate::source::mapping::PANICS;
use crate::source::walk::Clause;
use crate::source::writes::Writes;

/// A statement that runs only with debug assertions, and that `asserting!` can replace.
pub(crate) struct Guard<'a> {
    /// The tokens `if cfg!(debug_assertions)` or `#[cfg(debug_assertions)]`.
    pub(crate) heading: &'a [TokenTree],
    /// The statement, with its `;`.
    pub(crate) body: &'a [TokenTree],
}

impl<'a> Guard<'a> {
    /// Returns `None` if `clause` is not such a statement. It also does so if the statement has a
    /// value, exits early, or modifies anything outside itself.
    pub(crate) fn of(clause: &Clause<'a>) -> Option<Self> {
        if clause.cfg.is_none() || clause.is_under_guard || !clause.context.takes_statements {
            return None;
        }
        let (heading, body) = match clause.trees {
            [keyword, cfg, _, predicate, _] if is_word(keyword, "if") && is_cfg(cfg, predicate) => {
                clause.trees.split_at(4)
            }
            [hash, TokenTree::Group(attribute), _, ..] if is_punct(hash, '#') => {
                match &tokens::trees(attribute.stream())[..] {
                    [cfg, predicate] if is_cfg(cfg, predicate) => clause.trees.split_at(2),
                    _ => return None,
                }
            }
            _ => return None,
        };
        let is_exit_or_cfg = |tree: &TokenTree| {
            is_punct(tree, '?') || is_any_word(tree, &["return", "debug_assertions"])
        };
        let is_self_contained = is_statement(body)
            && !any_deep(body, &is_exit_or_cfg)
            && Writes::by_block(body).is_empty();
        is_self_contained.then_some(Self { heading, body })
    }
}

/// Whether `trees` call an assertion macro or a panicking macro, at any depth.
pub(crate) fn asserts(trees: &[TokenTree]) -> bool {
    tokens::any_after(trees, &|before, tree| {
        let name = tokens::macro_name(before).map(ToString::to_string);
        matches!(tree, TokenTree::Group(_))
            && name.is_some_and(|name| name.contains("assert") || PANICS.contains(&&*name))
    })
}

fn is_cfg(name: &TokenTree, predicate: &TokenTree) -> bool {
    let predicate = tokens::group(predicate, Delimiter::Parenthesis);
    is_word(name, "cfg")
        && predicate.is_some_and(|group| group.stream().to_string() == "debug_assertions")
}

/// Whether `trees` are one statement of type `()` that declares nothing.
pub(crate) fn is_statement(trees: &[TokenTree]) -> bool {
    let is_field =
        matches!(trees, [_, colon, next, ..] if is_punct(colon, ':') && !is_punct(next, ':'));
    let declares = trees
        .iter()
        .take(2)
        .take_while(|tree| !is_word(tree, "if"))
        .any(|tree| is_any_word(tree, &DECLARATIONS) || is_word(tree, "const"));
    !clause::is_arm(trees)
        && !is_field
        && !declares
        && trees.first().is_some_and(|first| !is_punct(first, '#'))
        && has_no_value(trees)
}

fn has_no_value(trees: &[TokenTree]) -> bool {
    match trees {
        [] => true,
        [.., bang, TokenTree::Group(_)] if is_punct(bang, '!') => {
            asserts(&trees[trees.len().saturating_sub(3)..])
        }
        [.., last] => {
            let inner =
                tokens::group(last, Delimiter::Brace).map(|block| tokens::trees(block.stream()));
            is_punct(last, ';') || inner.is_some_and(|inner| has_no_value(&inner))
        }
    }
}

/// A function that starts with `if !cfg!(...) { return; }`.
pub(crate) struct EarlyReturn {
    /// The tokens of the `cfg!(...)` call.
    pub(crate) test: Vec<TokenTree>,
    pub(crate) predicate: String,
    /// The rest of the body, which asserts something and changes nothing.
    pub(crate) checks: Vec<TokenTree>,
}

impl EarlyReturn {
    pub(crate) fn of(function: &[TokenTree]) -> Option<Self> {
        clause::function(function)?;
        let body = tokens::trees(tokens::group(function.last()?, Delimiter::Brace)?.stream());
        let ([keyword, not, test @ .., exit], checks) = body.split_first_chunk::<6>()?;
        let exit = tokens::group(exit, Delimiter::Brace)?.stream().to_string();
        let returns_early = is_word(keyword, "if")
            && is_punct(not, '!')
            && exit.trim_end_matches([' ', ';']) == "return";
        if !returns_early || !asserts(checks) || !Writes::by_block(checks).is_empty() {
            return None;
        }
        Some(Self {
            predicate: predicate(test)?,
            test: test.to_vec(),
            checks: checks.to_vec(),
        })
    }
}

/// Returns the predicate of the first `cfg!` in `trees` that mentions `debug_assertions`, at any
/// depth.
pub(crate) fn predicate(trees: &[TokenTree]) -> Option<String> {
    trees.iter().enumerate().find_map(|(at, tree)| {
        let TokenTree::Group(group) = tree else {
            return None;
        };
        if tokens::macro_name(&trees[..at]).is_some_and(|name| name == "cfg") {
            let text = group.stream().to_string();
            return text.contains("debug_assertions").then_some(text);
        }
        predicate(&tokens::trees(group.stream()))
    })
}
