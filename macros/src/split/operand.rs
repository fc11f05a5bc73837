//! Classifies an operand of a comparison by its tokens, to choose the code that records it. Whether
//! a check passes never depends on these answers.

#[cfg(test)]
mod tests;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use tagassert_core::syntax::tokens::{self, any_deep, group, is_any_word, is_punct, is_word};
use tagassert_core::syntax::{calls, operators};

use crate::syntax::grouping;

pub(super) struct Operand<'a> {
    pub(super) trees: &'a [TokenTree],
    pub(super) shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// A variable. A capitalised name does not count, because the type of a constant such as `None`
    /// is inferred again each time it is named.
    Name,
    /// A numbered field of a variable, at any depth.
    Element,
    /// A named field of a variable.
    Field,
    /// Any other place expression: `*p`, `v[i]` or `f().x`.
    Place,
    /// A literal or a path, which runs no code.
    Constant,
    /// Any other value expression, such as a call.
    Value,
    /// A macro call, which may expand to a place or to a value.
    Unknown,
}

impl<'a> Operand<'a> {
    pub(super) fn new(trees: &'a [TokenTree]) -> Self {
        let shape = shape(&bare(trees));
        Self { trees, shape }
    }

    pub(super) fn is_name(&self) -> bool {
        self.shape == Shape::Name
    }

    /// Returns the variable that the operand names, or whose field it names.
    pub(super) fn variable(&self) -> Option<TokenTree> {
        matches!(self.shape, Shape::Name | Shape::Element | Shape::Field)
            .then(|| bare(self.trees).swap_remove(0))
    }

    /// Whether the operand can appear twice in the expansion. It cannot if it may define an item,
    /// or if we cannot tell whether it is a place.
    pub(super) fn can_be_repeated(&self) -> bool {
        self.shape != Shape::Unknown
            && !any_deep(self.trees, &|tree| {
                is_any_word(tree, &["fn", "impl", "static"])
            })
    }

    /// Whether evaluating `later` may change or move this operand's variable, so that the operand
    /// must not be read again.
    pub(super) fn is_invalidated_by(&self, later: &Self) -> bool {
        let own = bare(self.trees);
        let Some(root) = own.first().map(ToString::to_string) else {
            return false;
        };
        let may_write =
            |tree: &TokenTree| is_word(tree, "mut") || group(tree, Delimiter::Brace).is_some();
        let is_named = tokens::mentions(later.trees, &root);
        match (self.shape, later.shape) {
            (_, Shape::Name | Shape::Element | Shape::Field) => false,
            // Reading the field again would keep its whole variable alive across an `.await`.
            (Shape::Field, _)
                if tokens::awaits(later.trees)
                    || calls::any(later.trees, &|name, _| calls::is_foreign(name)) =>
            {
                true
            }
            (Shape::Name, _) => is_named && any_deep(later.trees, &may_write),
            _ => is_named && uses_more_than_other_fields(later.trees, &own),
        }
    }
}

/// Given a field `own`, whether `code` uses its variable in any way but `variable.other_field`.
fn uses_more_than_other_fields(code: &[TokenTree], own: &[TokenTree]) -> bool {
    let [variable, _, field, ..] = own else {
        return true;
    };
    code.iter()
        .enumerate()
        .any(|(at, tree)| match (tree, &code[at + 1..]) {
            (TokenTree::Group(inner), _) => {
                uses_more_than_other_fields(&tokens::trees(inner.stream()), own)
            }
            _ if !is_word(tree, &variable.to_string()) => false,
            (_, [dot, other @ TokenTree::Ident(_), rest @ ..]) if is_punct(dot, '.') => {
                let is_call = |tree: &TokenTree| {
                    is_punct(tree, ':') || group(tree, Delimiter::Parenthesis).is_some()
                };
                is_word(other, &field.to_string())
                    || is_word(other, "await")
                    || rest.first().is_some_and(is_call)
            }
            _ => true,
        })
}

impl ToTokens for Operand<'_> {
    fn to_tokens(&self, out: &mut TokenStream) {
        out.extend([grouping::rebuild(self.trees)]);
    }
}

/// Removes the parentheses and invisible groups around `trees`.
fn bare(trees: &[TokenTree]) -> Vec<TokenTree> {
    match &grouping::unwrap(trees)[..] {
        [TokenTree::Group(only)] if only.delimiter() == Delimiter::Parenthesis => {
            let inner = tokens::trees(only.stream());
            if operators::scan(&inner).is_some() {
                bare(&inner)
            } else {
                vec![only.clone().into()]
            }
        }
        trees => trees.to_vec(),
    }
}

fn shape(trees: &[TokenTree]) -> Shape {
    let is_field = |pair: &[TokenTree]| match pair {
        [dot, name] if is_punct(dot, '.') => {
            is_variable(name) || matches!(name, TokenTree::Literal(_))
        }
        _ => false,
    };
    match trees {
        [root, fields @ ..] if is_variable(root) && fields.chunks(2).all(is_field) => {
            match fields.last() {
                None => Shape::Name,
                Some(TokenTree::Literal(_)) => Shape::Element,
                Some(_) => Shape::Field,
            }
        }
        _ if operators::scan(trees).is_none_or(|found| !found.is_empty()) => Shape::Value,
        _ if is_constant(trees) => Shape::Constant,
        [first, ..] if is_punct(first, '*') => Shape::Place,
        [TokenTree::Punct(first), ..] if "-!&".contains(first.as_char()) => Shape::Value,
        [.., bang, TokenTree::Group(_)] if is_punct(bang, '!') => Shape::Unknown,
        [.., dot, field] if is_punct(dot, '.') && !is_word(field, "await") => Shape::Place,
        [_, .., index] if group(index, Delimiter::Bracket).is_some() => Shape::Place,
        _ => Shape::Value,
    }
}

/// Whether `trees` are a literal or a path. A minus sign counts only before a literal, because
/// elsewhere it may call the user's `Neg`.
fn is_constant(trees: &[TokenTree]) -> bool {
    match trees {
        [TokenTree::Literal(_)] => true,
        [minus, TokenTree::Literal(_)] => is_punct(minus, '-'),
        path => path.iter().all(|tree| {
            is_punct(tree, ':') || (matches!(tree, TokenTree::Ident(_)) && !is_word(tree, "as"))
        }),
    }
}

fn is_variable(tree: &TokenTree) -> bool {
    matches!(tree, TokenTree::Ident(name) if !name.to_string().contains(char::is_uppercase))
        && !is_any_word(tree, &["await", "false", "true"])
}

/// Whether `unused_comparisons` or `invalid_nan_comparisons` might fire, so that the comparison
/// should be copied for them. An operand with a block or a macro is never copied, because it may
/// declare something that must exist only once.
pub(super) fn may_be_linted(
    left: &[TokenTree],
    operator: &[TokenTree],
    right: &[TokenTree],
) -> bool {
    let is_nan = |operand: &[TokenTree]| operand.last().is_some_and(|last| is_word(last, "NAN"));
    // Apart from 0, every limit of an integer type has three digits or more.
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
