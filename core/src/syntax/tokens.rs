//! Small questions about tokens.

use super::library::{Delimiter, Group, Ident, TokenStream, TokenTree};
use crate::spelling;

/// Words that start an item or a `let`; `const` can start an expression too.
pub const DECLARATIONS: [&str; 13] = [
    "enum",
    "extern",
    "fn",
    "impl",
    "let",
    "macro_rules",
    "mod",
    "pub",
    "static",
    "struct",
    "trait",
    "type",
    "use",
];

/// The trees of `stream`, ready for slice patterns.
pub fn trees(stream: TokenStream) -> Vec<TokenTree> {
    stream.into_iter().collect()
}

/// The reverse of [`trees`].
pub fn stream(trees: Vec<TokenTree>) -> TokenStream {
    trees.into_iter().collect()
}

/// `trees` as text, with no space between them.
pub fn text(trees: &[TokenTree]) -> String {
    let mut text = String::new();
    for tree in trees {
        text += &tree.to_string();
    }
    text
}

/// Whether `tree` is the punctuation `c`.
pub fn is_punct(tree: &TokenTree, c: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == c)
}

/// Whether `tree` is one of the punctuation `chars`.
pub fn is_any_punct(tree: &TokenTree, chars: &str) -> bool {
    matches!(tree, TokenTree::Punct(punct) if chars.contains(punct.as_char()))
}

/// Whether `tree` is the identifier or keyword `word`.
#[allow(clippy::cmp_owned, reason = "the compiler's `Ident` has no `==`")]
pub fn is_word(tree: &TokenTree, word: &str) -> bool {
    matches!(tree, TokenTree::Ident(ident) if ident.to_string() == word)
}

/// Whether `name` is `self`.
#[allow(clippy::cmp_owned, reason = "the compiler's `Ident` has no `==`")]
pub fn is_self(name: &Ident) -> bool {
    name.to_string() == "self"
}

/// Whether `tree` is one of the identifiers or keywords `words`.
pub fn is_any_word(tree: &TokenTree, words: &[&str]) -> bool {
    matches!(tree, TokenTree::Ident(ident) if words.contains(&ident.to_string().as_str()))
}

/// `tree` as a group, if it is one with this delimiter.
pub fn group(tree: &TokenTree, delimiter: Delimiter) -> Option<&Group> {
    match tree {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(group),
        _ => None,
    }
}

/// The position of the first of `trees` for which `test` holds.
pub fn position(trees: &[TokenTree], test: &dyn Fn(&TokenTree) -> bool) -> Option<usize> {
    trees.iter().position(test)
}

/// The position of the first of `trees` for which `test` holds, given it and the next.
pub fn pair_position(
    trees: &[TokenTree],
    test: &dyn Fn(&TokenTree, &TokenTree) -> bool,
) -> Option<usize> {
    let mut rest = trees;
    while let [first, second, ..] = rest {
        if test(first, second) {
            return Some(trees.len() - rest.len());
        }
        rest = &rest[1..];
    }
    None
}

/// The trees before the first for which `test` holds.
pub fn until<'a>(trees: &'a [TokenTree], test: &dyn Fn(&TokenTree) -> bool) -> &'a [TokenTree] {
    &trees[..position(trees, test).unwrap_or(trees.len())]
}

/// Whether one of `trees` is the identifier or keyword `word`.
pub fn has_word(trees: &[TokenTree], word: &str) -> bool {
    position(trees, &|tree| is_word(tree, word)).is_some()
}

/// Like [`has_word`], at any depth.
pub fn mentions(trees: &[TokenTree], word: &str) -> bool {
    any_deep(trees, &|tree| is_word(tree, word))
}

/// Whether `test` holds for a tree of `trees`, at any depth.
pub fn any_deep(trees: &[TokenTree], test: &dyn Fn(&TokenTree) -> bool) -> bool {
    trees.iter().any(|tree| match tree {
        _ if test(tree) => true,
        TokenTree::Group(group) => any_deep(&self::trees(group.stream()), test),
        _ => false,
    })
}

/// Whether `trees` have an `.await`, at any depth.
pub fn awaits(trees: &[TokenTree]) -> bool {
    mentions(trees, "await")
}

/// An identifier's name, without `r#`.
pub fn unraw(ident: &Ident) -> String {
    spelling::unraw(&ident.to_string()).to_owned()
}

/// The text of a string literal that holds a name or a path; of the escapes, only `\\` is read.
pub fn string(tree: &TokenTree) -> Option<String> {
    match tree {
        TokenTree::Literal(literal) => spelling::unquote(&literal.to_string()),
        _ => None,
    }
}

/// The name of the macro whose arguments follow `before`, if they are a macro's.
pub fn macro_name(before: &[TokenTree]) -> Option<&Ident> {
    match before {
        [.., TokenTree::Ident(name), bang]
            if is_punct(bang, '!') && spelling::can_name_macro(&name.to_string()) =>
        {
            Some(name)
        }
        _ => None,
    }
}

/// The name of the `macro_rules!` macro whose body follows `before`, if one does.
pub fn defined_macro(before: &[TokenTree]) -> Option<&Ident> {
    match before {
        [.., rules, bang, TokenTree::Ident(name)]
            if is_punct(bang, '!') && is_word(rules, "macro_rules") =>
        {
            Some(name)
        }
        _ => None,
    }
}

/// Whether `group`, which follows `before`, is the brackets of an outer attribute.
pub fn is_attribute(before: &[TokenTree], group: &Group) -> bool {
    group.delimiter() == Delimiter::Bracket && before.last().is_some_and(|hash| is_punct(hash, '#'))
}

/// Whether `tree` can be the last of an item: its `;` or its body.
pub fn ends_item(tree: &TokenTree) -> bool {
    is_punct(tree, ';') || group(tree, Delimiter::Brace).is_some()
}

/// The `#![...]` at the start of a block or a file, and the rest.
pub fn split_inner_attributes(trees: &[TokenTree]) -> (&[TokenTree], &[TokenTree]) {
    let mut rest = trees;
    while let [hash, bang, _, after @ ..] = rest
        && is_punct(hash, '#')
        && is_punct(bang, '!')
    {
        rest = after;
    }
    trees.split_at(trees.len() - rest.len())
}

/// The identifiers in `trees`, at any depth.
pub fn identifiers(trees: &[TokenTree]) -> Vec<Ident> {
    let mut found = Vec::new();
    for tree in trees {
        match tree {
            TokenTree::Ident(ident) => found.push(ident.clone()),
            TokenTree::Group(group) => found.append(&mut identifiers(&self::trees(group.stream()))),
            _ => {}
        }
    }
    found
}
