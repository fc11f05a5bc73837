//! Finds the operators at the top level of an expression, so that the macros can split a condition
//! into its operands.
//!
//! rustc checks the syntax, so this only has to tell an operator from the same character in a
//! path, a type or a prefix, and to give up on whatever else it meets.
//!
//! `it_finds_the_operators_that_syn_finds` in `tests/operators.rs` compares it with `syn`.

use std::ops::Range;

use super::tokens::{self, is_any_word, is_punct, is_word};
use proc_macro2::{Delimiter, Spacing, TokenTree};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `||`
    Or,
    /// `&&`
    And,
    /// `==`, `<` and the like.
    Comparison,
    /// Arithmetic, bit operations and `as`.
    Tighter,
}

/// A binary operator.
#[derive(Debug)]
pub struct Operator {
    /// How tightly it binds.
    pub kind: Kind,
    /// The positions of its tokens.
    pub range: Range<usize>,
}

/// Keywords that consume all the tokens after them, or whose header has operators of its own.
const OPEN_ENDED: [&str; 8] = [
    "break", "continue", "for", "let", "move", "return", "while", "yield",
];

/// Returns the binary operators of `trees`, left to right. Returns `None` unless `trees` consists
/// only of operands and such operators, which excludes closures, ranges, assignments and jumps.
pub fn scan(trees: &[TokenTree]) -> Option<Vec<Operator>> {
    let mut operators = Vec::new();
    let mut at = skip_operand(trees, 0)?;
    while at < trees.len() {
        let (kind, len) = operator(&trees[at..])?;
        let range = at..at + len;
        operators.push(Operator { kind, range });
        at = if is_word(&trees[at], "as") {
            skip_type(trees, at + len)?
        } else {
            skip_operand(trees, at + len)?
        };
    }
    Some(operators)
}

/// Returns the operator at the start of `trees`, and its length.
fn operator(trees: &[TokenTree]) -> Option<(Kind, usize)> {
    if is_word(&trees[0], "as") {
        return Some((Kind::Tighter, 1));
    }
    Some(match joint(trees) {
        ['|', '|', _] => (Kind::Or, 2),
        ['&', '&', _] => (Kind::And, 2),
        ['=' | '!' | '<' | '>', '=', _] => (Kind::Comparison, 2),
        ['<', '<', '='] | ['>', '>', '='] | [_, '=', _] => return None,
        ['<', '<', _] | ['>', '>', _] => (Kind::Tighter, 2),
        ['<' | '>', ..] => (Kind::Comparison, 1),
        ['+' | '-' | '*' | '/' | '%' | '^' | '&' | '|', ..] => (Kind::Tighter, 1),
        _ => return None,
    })
}

/// Returns the joined punctuation at the start of `trees`, padded with spaces.
fn joint(trees: &[TokenTree]) -> [char; 3] {
    let mut chars = [' '; 3];
    for (at, slot) in chars.iter_mut().enumerate() {
        let Some(TokenTree::Punct(punct)) = trees.get(at) else {
            break;
        };
        *slot = punct.as_char();
        if punct.spacing() == Spacing::Alone {
            break;
        }
    }
    chars
}

/// Returns the end of the operand at `at`, with its prefix and postfix operators.
fn skip_operand(trees: &[TokenTree], mut at: usize) -> Option<usize> {
    at = skip_primary(trees, at)?;
    while let Some(tree) = trees.get(at) {
        at = match joint(&trees[at..]) {
            ['.', '.', _] => return None,
            ['.', ..] => at + 2,
            [':', ':', _] => skip_primary(trees, at + 2)?,
            ['?', ..] => at + 1,
            ['!', next, _] if next != '=' => at + 2,
            _ if matches!(tree, TokenTree::Group(_)) => at + 1,
            // `raw` was mistaken for a variable in `&raw const x`.
            _ if is_any_word(tree, &["else", "const", "mut"]) => skip_primary(trees, at + 1)?,
            _ => break,
        };
    }
    Some(at)
}

fn skip_primary(trees: &[TokenTree], at: usize) -> Option<usize> {
    match trees.get(at)? {
        TokenTree::Punct(punct) => match punct.as_char() {
            '-' | '!' | '*' | '&' | ':' => skip_primary(trees, at + 1),
            '<' => skip_generics(trees, at),
            _ => None,
        },
        TokenTree::Ident(ident) => match ident.to_string().as_str() {
            "mut" => skip_primary(trees, at + 1),
            "if" | "match" => skip_header(trees, at + 1),
            word if OPEN_ENDED.contains(&word) => None,
            _ => Some(at + 1),
        },
        TokenTree::Group(_) | TokenTree::Literal(_) => Some(at + 1),
    }
}

/// Returns the end of the braces after the header of an `if` or a `match`.
fn skip_header(trees: &[TokenTree], at: usize) -> Option<usize> {
    let is_braces = |tree: &TokenTree| tokens::group(tree, Delimiter::Brace).is_some();
    let header = &trees[at..at + trees[at..].iter().position(is_braces)?];
    // In these cases the braces are part of the header.
    let last = header.last()?;
    if is_punct(last, '!') || is_any_word(last, &["async", "const", "loop", "unsafe"]) {
        return None;
    }
    scan(header).map(|_| at + header.len() + 1)
}

/// Returns the end of the type of a cast.
fn skip_type(trees: &[TokenTree], mut at: usize) -> Option<usize> {
    const PREFIXES: [&str; 7] = ["const", "dyn", "extern", "fn", "for", "mut", "unsafe"];
    loop {
        let tree = trees.get(at)?;
        at = match joint(&trees[at..]) {
            ['*' | '&' | ':', ..] => at + 1,
            ['\'', ..] => at + 2,
            ['<', ..] => skip_generics(trees, at)?,
            _ if matches!(tree, TokenTree::Literal(_)) || is_any_word(tree, &PREFIXES) => at + 1,
            _ => break,
        };
        // `Vec::<T>` is complete, where `for<'a>` and `<T as U>` are not.
        if is_punct(tree, '<') && ends_type(&trees[at..]) {
            return Some(at);
        }
    }
    let is_name = matches!(trees[at], TokenTree::Ident(_)) && !is_word(&trees[at], "_");
    at += 1;
    if is_name && matches!(joint(&trees[at..]), ['<', next, _] if next != '=') {
        at = skip_generics(trees, at)?;
    } else if is_name && matches!(trees.get(at), Some(TokenTree::Group(_))) {
        at += 1;
    }
    match joint(&trees[at..]) {
        [':', ':', _] | ['-', '>', _] => skip_type(trees, at + 2),
        _ => Some(at),
    }
}

/// Whether a type ends at a `>` that is followed by `rest`.
fn ends_type(rest: &[TokenTree]) -> bool {
    match rest.first() {
        Some(TokenTree::Punct(punct)) => punct.as_char() != ':',
        Some(word) => is_word(word, "as"),
        None => true,
    }
}

/// Returns the end of the `<...>` at `at`.
pub fn skip_generics(trees: &[TokenTree], mut at: usize) -> Option<usize> {
    let mut depth = 0;
    loop {
        trees.get(at)?;
        match joint(&trees[at..]) {
            ['-', '>', _] => at += 1,
            ['<', ..] => depth += 1,
            ['>', ..] if depth == 1 => return Some(at + 1),
            ['>', ..] => depth -= 1,
            _ => {}
        }
        at += 1;
    }
}
