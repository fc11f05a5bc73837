//! Decides whether code certainly cannot run without debug assertions. `try` disables the checks in
//! such code, so every function here answers `false` when in doubt.
//!
//! ```text
//! if cfg!(debug_assertions) && n > 0 { a } else { b }    // `a` is debug-only, and `b` is not
//! #[cfg(any(debug_assertions, test))] c;                 // `c` is not, because of `test`
//! if !cfg!(debug_assertions) { return; } d;              // `d` is debug-only
//! ```

use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::syntax::tokens::{self, is_any_word, is_punct, is_word};

use super::clause;

/// Whether an attribute, or the guard of a match arm, makes the whole clause debug-only.
pub(super) fn is_clause(trees: &[TokenTree]) -> bool {
    let arrow = position_of(['=', '>'], trees);
    let mut attributes = clause::attributes(trees).chunks(1);
    attributes.any(|attribute| is_in_release(false, attribute))
        || arrow.is_some_and(|at| is_in_release(false, condition(&trees[..at])))
}

/// Whether the block that follows `before` is a debug-only branch of an `if` or a `while`.
pub(super) fn is_branch(before: &[TokenTree]) -> bool {
    let mut branches = before.split(|tree| is_word(tree, "else")).map(condition);
    let is_taken =
        |branch: &[TokenTree]| matches!(branch, [test @ .., _] if is_in_release(true, test));
    branches
        .next_back()
        .is_some_and(|own| is_in_release(false, own))
        || branches.any(is_taken)
}

/// Whether `statement` leaves its block in every build without debug assertions.
pub(super) fn exits_in_release(statement: &[TokenTree]) -> bool {
    match statement {
        [first, test @ .., block] if is_word(first, "if") => {
            let has_else = tokens::has_word(test, "else");
            !has_else && is_in_release(true, test) && exits(std::slice::from_ref(block))
        }
        [first, attribute, rest @ ..] if is_punct(first, '#') => {
            is_in_release(true, std::slice::from_ref(attribute)) && exits(rest)
        }
        _ => false,
    }
}

fn exits(statement: &[TokenTree]) -> bool {
    match statement {
        [TokenTree::Group(block)] if block.delimiter() == Delimiter::Brace => {
            clause::split(&tokens::trees(block.stream())).any(exits)
        }
        [first, ..] => is_any_word(first, &["break", "continue", "return"]),
        [] => false,
    }
}

/// Returns the tokens after the last `if` or `while`.
fn condition(trees: &[TokenTree]) -> &[TokenTree] {
    let mut parts = trees.rsplit(|tree| is_any_word(tree, &["if", "while"]));
    parts.next().unwrap_or_default()
}

/// Whether `test` is `value` in every build without debug assertions. It is an expression, a `cfg`
/// attribute or a `cfg` predicate.
fn is_in_release(value: bool, test: &[TokenTree]) -> bool {
    for (operator, is_any) in [('|', true), ('&', false)] {
        if let Some(at) = position_of([operator; 2], test) {
            return is_combined(value, is_any, &[&test[..at], &test[at + 2..]]);
        }
    }
    match test {
        [not, rest @ ..] if is_punct(not, '!') => is_in_release(!value, rest),
        [word @ TokenTree::Ident(_)] => !value && is_word(word, "debug_assertions"),
        [head @ .., TokenTree::Group(group)] => {
            let inner = tokens::trees(group.stream());
            let operands = inner.split(|tree| is_punct(tree, ','));
            let operands: Vec<_> = operands.filter(|operand| !operand.is_empty()).collect();
            match tokens::text(head).trim_start_matches(':') {
                "" | "#" | "cfg" | "cfg!" | "core::cfg!" | "std::cfg!" | "all" => {
                    is_combined(value, false, &operands)
                }
                "any" => is_combined(value, true, &operands),
                "not" => is_combined(!value, false, &operands),
                _ => false,
            }
        }
        _ => false,
    }
}

/// Like [`is_in_release`], for the disjunction of `operands` if `is_any` is set, and otherwise for
/// their conjunction.
fn is_combined(value: bool, is_any: bool, operands: &[&[TokenTree]]) -> bool {
    let has_value = |operand: &&[TokenTree]| is_in_release(value, operand);
    if value == is_any {
        operands.iter().any(has_value)
    } else {
        !operands.is_empty() && operands.iter().all(has_value)
    }
}

fn position_of([first, second]: [char; 2], trees: &[TokenTree]) -> Option<usize> {
    trees
        .windows(2)
        .position(|pair| is_punct(&pair[0], first) && is_punct(&pair[1], second))
}
