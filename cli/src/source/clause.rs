//! Splits tokens into clauses, and answers questions about the syntax of a clause.
//!
//! A *clause* is an item, a statement, a field, an argument or a match arm, with its attributes.
//! The inner attributes of a file or a block, such as its `//!` docs, form one separate clause.

use std::collections::BTreeSet;
use std::iter;

use proc_macro2::{Delimiter, Spacing, TokenTree};
use tagassert_core::syntax::tokens::{self, is_any_word, is_punct, is_word};

/// Returns the position of the keyword `fn`, if the clause defines a function.
pub(crate) fn function(clause: &[TokenTree]) -> Option<usize> {
    clause.windows(2).position(|pair| {
        is_word(&pair[0], "fn")
            && (matches!(pair[1], TokenTree::Ident(_)) || is_punct(&pair[1], '$'))
    })
}

/// Returns the name of the type that an `impl` is for, or the name of a trait.
pub(crate) fn owner(clause: &[TokenTree]) -> Option<String> {
    let heading = match without_attributes(clause) {
        [first, rest @ ..] if is_word(first, "unsafe") => rest,
        heading => heading,
    };
    let (keyword, heading) = heading.split_first()?;
    if !is_any_word(keyword, &["impl", "trait"]) {
        return None;
    }
    let mut depth = 0;
    let mut name = None;
    for (at, tree) in heading.iter().enumerate() {
        match tree {
            _ if is_punct(tree, '<') => depth += 1,
            _ if is_punct(tree, '>') && !is_punct(&heading[at.saturating_sub(1)], '-') => {
                depth -= 1;
            }
            TokenTree::Ident(word) if depth == 0 && word == "where" => break,
            TokenTree::Ident(word)
                if depth == 0 && (name.is_none() || is_word(keyword, "impl")) =>
            {
                name = Some(word.to_string());
            }
            _ => {}
        }
    }
    name
}

/// Returns the names that appear to be bound by a parameter, a `let`, a `for` or a closure, at any
/// depth.
pub(crate) fn bound_names(trees: &[TokenTree]) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for (at, tree) in trees.iter().enumerate() {
        let follows_binder = trees[..at]
            .last()
            .is_some_and(|last| is_any_word(last, &["let", "mut", "for"]) || is_punct(last, '|'));
        let has_type = matches!(
            trees.get(at + 1),
            Some(TokenTree::Punct(next)) if next.as_char() == ':' && next.spacing() == Spacing::Alone
        );
        match tree {
            TokenTree::Ident(name) if follows_binder || has_type => {
                names.insert(name.to_string());
            }
            TokenTree::Group(group) => {
                names.append(&mut bound_names(&tokens::trees(group.stream())));
            }
            _ => {}
        }
    }
    names
}

/// Whether one of the clause's attributes has `word` in it.
pub(crate) fn has_attribute(clause: &[TokenTree], word: &str) -> bool {
    tokens::mentions(attributes(clause), word)
}

/// Returns the clause's attributes and its visibility.
pub(crate) fn attributes(clause: &[TokenTree]) -> &[TokenTree] {
    &clause[..clause.len() - without_attributes(clause).len()]
}

/// Whether the clause's visibility is a plain `pub`.
pub(crate) fn is_public(clause: &[TokenTree]) -> bool {
    attributes(clause)
        .last()
        .is_some_and(|last| is_word(last, "pub"))
}

/// Returns the part of the clause that follows its attributes and its visibility.
pub(crate) fn without_attributes(mut clause: &[TokenTree]) -> &[TokenTree] {
    loop {
        clause = match clause {
            [hash, bang, _, rest @ ..] if is_punct(hash, '#') && is_punct(bang, '!') => rest,
            [first, TokenTree::Group(_), rest @ ..]
                if is_punct(first, '#') || is_word(first, "pub") =>
            {
                rest
            }
            [first, rest @ ..] if is_word(first, "pub") => rest,
            // In a macro's body, the visibility may be a metavariable such as `$vis`.
            [dollar, _, rest @ ..]
                if is_punct(dollar, '$') && matches!(rest, [TokenTree::Ident(_), ..]) =>
            {
                rest
            }
            _ => return clause,
        };
    }
}

/// Whether all the code in the clause is evaluated at compile time.
pub(crate) fn is_const_item(clause: &[TokenTree]) -> bool {
    match without_attributes(clause) {
        [first, second, ..] => {
            is_any_word(first, &["const", "static", "enum"])
                && !matches!(second, TokenTree::Group(_))
        }
        _ => false,
    }
}

/// Whether the clause defines something other than a variable.
pub(crate) fn is_item(clause: &[TokenTree]) -> bool {
    let is_keyword = |tree| is_any_word(tree, &tokens::DECLARATIONS) && !is_word(tree, "let");
    is_const_item(clause)
        || function(clause).is_some()
        || without_attributes(clause).iter().take(2).any(is_keyword)
}

pub(crate) fn is_glob_import(clause: &[TokenTree]) -> bool {
    starts_with(clause, "use") && tokens::any_deep(clause, &|tree| is_punct(tree, '*'))
}

pub(crate) fn is_arm(clause: &[TokenTree]) -> bool {
    clause
        .windows(2)
        .any(|pair| is_punct(&pair[0], '=') && is_punct(&pair[1], '>'))
}

/// Whether the clause has a closure outside its brackets.
pub(crate) fn has_closure(clause: &[TokenTree]) -> bool {
    // A pattern may start with `|` too.
    !is_arm(clause) && (0..clause.len()).any(|at| opens_closure(&clause[..at], &clause[at]))
}

/// Whether `tree` is a `|` that has no left operand among the tokens `before` it.
fn opens_closure(before: &[TokenTree], tree: &TokenTree) -> bool {
    is_punct(tree, '|')
        && before.last().is_none_or(|last| {
            tokens::is_any_punct(last, "=:&") || is_any_word(last, &["async", "move", "return"])
        })
}

/// Splits `trees` into clauses.
pub(crate) fn split(mut trees: &[TokenTree]) -> impl Iterator<Item = &[TokenTree]> {
    iter::from_fn(move || {
        trees
            .split_off(..len(trees))
            .filter(|clause| !clause.is_empty())
    })
}

/// Returns the number of token trees in the first clause.
fn len(trees: &[TokenTree]) -> usize {
    const ITEMS: [&str; 8] = [
        "fn", "impl", "struct", "enum", "trait", "type", "const", "static",
    ];
    let (inner_attributes, _) = tokens::split_inner_attributes(trees);
    if !inner_attributes.is_empty() {
        return inner_attributes.len();
    }
    let mut is_item = false;
    let mut is_in_parameters = false;
    // Braces do not end a `use`, so it is treated like an item with an initializer.
    let mut has_initializer = starts_with(trees, "use");
    for (at, tree) in trees.iter().enumerate() {
        // An item has commas in its generics, and an initializer has braces in the middle.
        is_item |= is_any_word(tree, &ITEMS) || is_word(tree, "let");
        has_initializer |= is_punct(tree, '=')
            && (is_const_item(&trees[..at]) || starts_with(&trees[..at], "let"))
            && function(&trees[..at]).is_none();
        if tokens::is_any_punct(tree, "|=") {
            is_in_parameters = opens_closure(&trees[..at], tree);
        }
        let ends = if tokens::group(tree, Delimiter::Brace).is_some() {
            !has_initializer && !trees.get(at + 1).is_some_and(continues)
        } else {
            is_punct(tree, ';') || (is_punct(tree, ',') && !is_item && !is_in_parameters)
        };
        if ends {
            return at + 1;
        }
    }
    trees.len()
}

/// Whether a clause continues with `next` after braces, as a pattern or a method call does.
fn continues(next: &TokenTree) -> bool {
    is_any_word(next, &["else", "in"]) || tokens::is_any_punct(next, "=.?|")
}

pub(crate) fn starts_with(clause: &[TokenTree], keyword: &str) -> bool {
    matches!(without_attributes(clause), [first, ..] if is_word(first, keyword))
}

/// Returns the text of each identifier in `trees`, at any depth.
pub(crate) fn words(trees: &[TokenTree]) -> Vec<String> {
    let identifiers = tokens::identifiers(trees);
    identifiers.iter().map(ToString::to_string).collect()
}
