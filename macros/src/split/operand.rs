//! What an operand's spelling tells. No verdict depends on these answers.

use proc_macro2::{Delimiter, Ident, TokenTree};
use tagassert_core::syntax::tokens::{self, any_deep, group, is_any_word, is_punct, is_word};

use crate::syntax::grouping;

/// Whether `operand` is one identifier. With a capital it does not count: the type of a constant
/// such as `None` is inferred anew each time it is named.
pub(super) fn is_name(operand: &[TokenTree]) -> bool {
    matches!(
        &grouping::unwrap(operand)[..],
        [TokenTree::Ident(name)] if !has_capital(name)
    )
}

fn has_capital(name: &Ident) -> bool {
    name.to_string().chars().any(char::is_uppercase)
}

/// Whether `operand` ends in a field or an index.
pub(super) fn is_field(operand: &[TokenTree]) -> bool {
    match &grouping::unwrap(operand)[..] {
        [.., dot, field] if is_punct(dot, '.') => !is_word(field, "await"),
        [_, .., index] => group(index, Delimiter::Bracket).is_some(),
        _ => false,
    }
}

/// Whether `operand` may be a constant such as `0.0` or `f64::INFINITY`, or a sign.
pub(super) fn may_be_exact(operand: &[TokenTree]) -> bool {
    match &grouping::unwrap(operand)[..] {
        [.., dot, _] if is_punct(dot, '.') => false,
        [.., TokenTree::Literal(_)] => true,
        [.., TokenTree::Ident(name)] => has_capital(name),
        trees => tokens::has_word(trees, "signum"),
    }
}

pub(super) fn looks_like_a_pointer(operand: &[TokenTree]) -> bool {
    const MAKERS: [&str; 4] = ["null", "null_mut", "as_ptr", "as_mut_ptr"];
    let trees = grouping::unwrap(operand);
    if let Some(at) = trees.iter().rposition(|tree| is_word(tree, "as")) {
        return trees.get(at + 1).is_some_and(|it| is_punct(it, '*'));
    }
    match &trees[..] {
        [first, ..] if is_punct(first, '*') => false,
        [first, second, ..] if is_punct(first, '&') => is_word(second, "raw"),
        _ => trees.iter().any(|tree| is_any_word(tree, &MAKERS)),
    }
}

/// Whether `unused_comparisons` or `invalid_nan_comparisons` could have something to say. A block
/// or a macro rules it out, because it may declare what must exist only once.
pub(super) fn may_be_linted(
    left: &[TokenTree],
    operator: &[TokenTree],
    right: &[TokenTree],
) -> bool {
    let is_nan = |operand: &[TokenTree]| operand.last().is_some_and(|it| is_word(it, "NAN"));
    // Every limit of an integer type but 0 has three digits or more.
    let is_limit = |operand: &[TokenTree], useless_with_zero: [&str; 2]| {
        let [.., TokenTree::Literal(literal)] = operand else {
            return false;
        };
        let operator = tokens::text(operator);
        let number = literal.to_string();
        operand.len() <= 2
            && matches!(operator.as_bytes(), [b'<' | b'>', ..])
            && (number.len() >= 3 || (number == "0" && useless_with_zero.contains(&&*operator)))
    };
    let may_declare =
        |tree: &TokenTree| is_punct(tree, '!') || group(tree, Delimiter::Brace).is_some();
    (is_nan(left) || is_nan(right) || is_limit(left, ["<=", ">"]) || is_limit(right, [">=", "<"]))
        && !any_deep(left, &may_declare)
        && !any_deep(right, &may_declare)
}
