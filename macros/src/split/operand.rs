//! How to keep an operand for the report without changing the comparison.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use tagassert_core::tokens::{self, any_deep, is_any_word, is_punct, is_word};

use crate::syntax::{grouping, operators};

pub(super) struct Operand<'a> {
    trees: &'a [TokenTree],
    shape: Shape,
}

enum Shape {
    /// A local variable, or fields of one. Naming it again evaluates nothing.
    Variable { root: Ident, has_fields: bool },
    /// Perhaps some other place: `*p`, `v[i]`, `STATIC`, a macro's result.
    Place,
    /// Certainly a temporary value.
    Value,
}

/// An evaluated operand.
pub(super) struct Binding {
    /// Each `match` that encloses the comparison, outermost first: its scrutinee and its pattern.
    matches: Vec<(TokenStream, TokenStream)>,
    /// The operand, inside them.
    pub(super) value: TokenStream,
    /// Whether the operand is in memory anyway. The report then takes its address, so that the
    /// comparison need not keep its value in a register.
    is_element: bool,
}

impl<'a> Operand<'a> {
    pub(super) fn new(trees: &'a [TokenTree]) -> Self {
        Self {
            trees,
            shape: shape(&grouping::unwrap(trees)),
        }
    }

    /// `None` if holding this operand while `right` is evaluated could cost a future its `Send`.
    pub(super) fn bind_left(&self, right: &Operand<'_>, private: &TokenStream) -> Option<Binding> {
        let awaits = any_deep(right.trees, &|tree| is_word(tree, "await"));
        let name = Ident::new("left_operand", Span::mixed_site());
        Some(match &self.shape {
            Shape::Variable {
                has_fields: true, ..
            }
            | Shape::Place
                if awaits =>
            {
                return None;
            }
            Shape::Variable { root, .. } if !right.may_change(root) => self.verbatim(),
            Shape::Value => self.by_reference(&name),
            _ if is_inert(right.trees) => self.by_reference(&name),
            // Rust reads a scalar before it evaluates the right side, which may then change it.
            _ => {
                let mut binding = self.by_reference(&name);
                binding
                    .matches
                    .push((quote!(#private::place(#name).hold()), quote!(#name)));
                binding
            }
        })
    }

    /// Not by reference unless it must be: the operator can coerce its right side, and a `&mut`
    /// behind a `&` cannot be coerced.
    pub(super) fn bind_right(&self) -> Binding {
        let name = Ident::new("right_operand", Span::mixed_site());
        match self.shape {
            Shape::Variable { .. } => self.verbatim(),
            Shape::Place => self.by_reference(&name),
            Shape::Value => Binding {
                matches: vec![(self.scrutinee(), quote!(#name))],
                value: quote!(#name),
                is_element: false,
            },
        }
    }

    /// Whether a call's result may live on beside the value, as the guard in `m.lock().len()` does.
    pub(super) fn may_hold_temporaries(&self) -> bool {
        !is_inert(self.trees) && borrows_from_a_result(self.trees)
    }

    /// Whether it has a `break` or `continue`, which may not cross a labelled block.
    pub(super) fn jumps(&self) -> bool {
        any_deep(self.trees, &|tree| {
            is_any_word(tree, &["break", "continue"])
        })
    }

    fn may_change(&self, variable: &Ident) -> bool {
        // A macro can name the variable without showing it.
        let may_name = |tree: &TokenTree| {
            is_punct(tree, '!') || matches!(tree, TokenTree::Ident(ident) if ident == variable)
        };
        !is_inert(self.trees) && any_deep(self.trees, &may_name)
    }

    fn verbatim(&self) -> Binding {
        Binding {
            matches: Vec::new(),
            value: grouping::rebuild(self.trees),
            is_element: false,
        }
    }

    /// With `ref`, because `&` on a `static mut` is linted.
    fn by_reference(&self, name: &Ident) -> Binding {
        Binding {
            matches: vec![(self.scrutinee(), quote!(ref #name))],
            value: quote!(*#name),
            is_element: self.is_element(),
        }
    }

    fn is_element(&self) -> bool {
        matches!(self.trees, [_, .., index] if tokens::group(index, Delimiter::Bracket).is_some())
    }

    fn scrutinee(&self) -> TokenStream {
        let operand = grouping::rebuild(self.trees);
        quote!((#operand))
    }
}

impl Binding {
    pub(super) fn around(&self, code: TokenStream) -> TokenStream {
        self.matches.iter().rfold(
            code,
            |code, (scrutinee, pattern)| quote!(match #scrutinee { #pattern => #code }),
        )
    }
}

/// A reference to the operand, for the report.
impl ToTokens for Binding {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(if self.is_element {
            quote!(& &)
        } else {
            quote!(&)
        });
        self.value.to_tokens(tokens);
    }
}

fn shape(trees: &[TokenTree]) -> Shape {
    if let Some(variable) = variable(trees) {
        return variable;
    }
    let has_infix = operators::scan(trees).is_some_and(|found| !found.is_empty());
    match trees {
        _ if has_infix => Shape::Value,
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
            match shape(&grouping::unwrap(&tokens::trees(group.stream()))) {
                Shape::Value => Shape::Value,
                _ => Shape::Place,
            }
        }
        [first, ..] if is_punct(first, '*') => Shape::Place,
        [first, ..] if "-!&".chars().any(|c| is_punct(first, c)) => Shape::Value,
        [.., bang, TokenTree::Group(_)] if is_punct(bang, '!') => Shape::Place,
        [.., TokenTree::Group(last)] if last.delimiter() == Delimiter::Parenthesis => Shape::Value,
        [TokenTree::Literal(_)] => Shape::Value,
        [.., last] if is_punct(last, '?') || is_word(last, "await") => Shape::Value,
        _ => Shape::Place,
    }
}

/// A name with a capital may be a static, or a constant like `None` whose type is inferred anew
/// each time it is named.
fn variable(trees: &[TokenTree]) -> Option<Shape> {
    let (TokenTree::Ident(root), fields) = trees.split_first()? else {
        return None;
    };
    let is_field = |pair: &[TokenTree]| match pair {
        [dot, field @ (TokenTree::Ident(_) | TokenTree::Literal(_))] => {
            is_punct(dot, '.') && !is_word(field, "await")
        }
        _ => false,
    };
    (!root.to_string().contains(char::is_uppercase) && fields.chunks(2).all(is_field)).then(|| {
        Shape::Variable {
            root: root.clone(),
            has_fields: !fields.is_empty(),
        }
    })
}

/// Whether `trees` has no call, macro, block or `.await`: nothing that could change a variable.
pub(super) fn is_inert(trees: &[TokenTree]) -> bool {
    trees.iter().enumerate().all(|(at, tree)| match tree {
        TokenTree::Group(group) => {
            !is_call(trees, at)
                && group.delimiter() != Delimiter::Brace
                && is_inert(&tokens::trees(group.stream()))
        }
        _ => !is_word(tree, "await"),
    })
}

/// Whether a call's result is used by a method, a field or an index, or anything is borrowed or
/// dereferenced.
fn borrows_from_a_result(trees: &[TokenTree]) -> bool {
    trees.iter().enumerate().any(|(at, tree)| {
        let TokenTree::Group(group) = tree else {
            let is_prefix = at == 0 || matches!(trees[at - 1], TokenTree::Punct(_));
            return is_prefix && (is_punct(tree, '*') || is_punct(tree, '&'));
        };
        let inner = tokens::trees(group.stream());
        let is_followed = trees.get(at + 1).is_some_and(|next| {
            is_punct(next, '.') || is_punct(next, '?') || matches!(next, TokenTree::Group(_))
        });
        (is_followed && (is_call(trees, at) || !is_inert(&inner))) || borrows_from_a_result(&inner)
    })
}

/// Whether the group at `at` holds the arguments of a function or a macro.
fn is_call(trees: &[TokenTree], at: usize) -> bool {
    let before = &trees[..at];
    let follows_callee = before.last().is_some_and(
        |last| !matches!(last, TokenTree::Punct(punct) if !">?".contains(punct.as_char())),
    );
    tokens::macro_name(before).is_some()
        || (follows_callee && tokens::group(&trees[at], Delimiter::Parenthesis).is_some())
}
