//! Small helpers that inspect slices of token trees. A parameter called `before` holds the trees
//! that precede a token in its group.

use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};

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

/// Collects the trees of `stream`, ready for slice patterns.
pub fn trees(stream: TokenStream) -> Vec<TokenTree> {
    stream.into_iter().collect()
}

/// Returns `trees` as text, with no space between them.
pub fn text(trees: &[TokenTree]) -> String {
    trees.iter().map(ToString::to_string).collect()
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
pub fn is_word(tree: &TokenTree, word: &str) -> bool {
    matches!(tree, TokenTree::Ident(ident) if ident == word)
}

/// Whether `tree` is one of the identifiers or keywords `words`.
pub fn is_any_word(tree: &TokenTree, words: &[&str]) -> bool {
    matches!(tree, TokenTree::Ident(ident) if words.contains(&ident.to_string().as_str()))
}

/// Whether the user wrote `tree` where its span points, as opposed to a macro generating it.
pub fn is_in_source(tree: &TokenTree) -> bool {
    tree.span().source_text() == Some(tree.to_string())
}

/// Returns `tree` as a group, if it is one with this delimiter.
pub fn group(tree: &TokenTree, delimiter: Delimiter) -> Option<&Group> {
    match tree {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(group),
        _ => None,
    }
}

/// Returns the trees before the first for which `test` holds.
pub fn until(trees: &[TokenTree], test: impl Fn(&TokenTree) -> bool) -> &[TokenTree] {
    trees.split(test).next().unwrap_or_default()
}

/// Returns the first argument in `trees`. Generics and a closure's parameters have commas of their
/// own, so this is the shortest prefix that `is_expression` accepts. If there is none, as in a
/// macro's template or in half-typed code, the first comma ends it.
pub fn first_argument(trees: &[TokenTree], is_expression: fn(TokenStream) -> bool) -> &[TokenTree] {
    let first = until(trees, |tree| is_punct(tree, ','));
    if first.len() == trees.len() || !first.iter().any(|tree| is_any_punct(tree, "<|")) {
        return first;
    }
    let ends = (0..=trees.len()).filter(|&at| trees.get(at).is_none_or(|tree| is_punct(tree, ',')));
    let mut starts = ends.map(|end| &trees[..end]);
    starts
        .find(|start| is_expression(start.iter().cloned().collect()))
        .unwrap_or(first)
}

/// Whether one of `trees` is the identifier or keyword `word`.
pub fn has_word(trees: &[TokenTree], word: &str) -> bool {
    trees.iter().any(|tree| is_word(tree, word))
}

/// Like [`has_word`], at any depth.
pub fn mentions(trees: &[TokenTree], word: &str) -> bool {
    any_deep(trees, &|tree| is_word(tree, word))
}

/// Whether `test` holds for a tree of `trees`, at any depth.
pub fn any_deep(trees: &[TokenTree], test: &dyn Fn(&TokenTree) -> bool) -> bool {
    any_after(trees, &|_, tree| test(tree))
}

/// Like [`any_deep`], but `test` also gets the trees that precede each one in its group.
pub fn any_after(trees: &[TokenTree], test: &dyn Fn(&[TokenTree], &TokenTree) -> bool) -> bool {
    trees.iter().enumerate().any(|(at, tree)| match tree {
        _ if test(&trees[..at], tree) => true,
        TokenTree::Group(group) => any_after(&self::trees(group.stream()), test),
        _ => false,
    })
}

/// Whether `trees` have an `.await`, at any depth.
pub fn awaits(trees: &[TokenTree]) -> bool {
    mentions(trees, "await")
}

/// Returns an identifier's name, without `r#`.
pub fn unraw(ident: &Ident) -> String {
    ident.to_string().trim_start_matches("r#").to_owned()
}

/// Returns the text of a string literal that holds a name or a path. Only the escape `\\` is
/// decoded.
pub fn string(tree: &TokenTree) -> Option<String> {
    let TokenTree::Literal(literal) = tree else {
        return None;
    };
    let literal = literal.to_string();
    let (prefix, rest) = literal.split_once('"')?;
    let (text, _) = rest.rsplit_once('"')?;
    match prefix.as_bytes() {
        [] => Some(text.replace(r"\\", r"\")),
        [b'r', ..] => Some(text.to_owned()),
        _ => None,
    }
}

/// Returns the name of the macro whose arguments follow `before`, if they are a macro's.
pub fn macro_name(before: &[TokenTree]) -> Option<&Ident> {
    const BEFORE_NEGATION: [&str; 6] = ["break", "if", "in", "match", "return", "while"];
    match before {
        [.., word @ TokenTree::Ident(name), bang]
            if is_punct(bang, '!') && !is_any_word(word, &BEFORE_NEGATION) =>
        {
            Some(name)
        }
        _ => None,
    }
}

/// Like [`macro_name`], but only if no path comes before the name.
pub fn bare_macro_name(before: &[TokenTree]) -> Option<&Ident> {
    let has_path = matches!(before, [.., first, second, _, _] if is_punct(first, ':') && is_punct(second, ':'));
    macro_name(before).filter(|_| !has_path)
}

/// Returns the name of the `macro_rules!` macro whose body follows `before`, if one does.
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

/// Splits a block or a file into its leading `#![...]` attributes and the rest.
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

/// Returns the identifiers in `trees`, at any depth.
pub fn identifiers(trees: &[TokenTree]) -> Vec<Ident> {
    let within = |tree: &TokenTree| match tree {
        TokenTree::Ident(ident) => vec![ident.clone()],
        TokenTree::Group(group) => identifiers(&self::trees(group.stream())),
        _ => Vec::new(),
    };
    trees.iter().flat_map(within).collect()
}

/// Returns the text of each [`string`] in `trees`, at any depth.
pub fn strings(trees: &[TokenTree]) -> Vec<String> {
    let within = |tree: &TokenTree| match tree {
        TokenTree::Group(group) => strings(&self::trees(group.stream())),
        _ => Vec::from_iter(string(tree)),
    };
    trees.iter().flat_map(within).collect()
}

/// Reads the tokens of a source file. Returns `None` if it cannot be read as Rust.
pub fn of_file(path: &Path) -> Option<Vec<TokenTree>> {
    Some(trees(fs::read_to_string(path).ok()?.parse().ok()?))
}
