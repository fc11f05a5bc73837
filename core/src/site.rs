//! Recognising tagassert's macros and attributes among other tokens.
//!
//! Tokens carry no name resolution, so a use is known by the last segment of its path.

use proc_macro2::TokenTree;

use crate::tokens::{is_punct, is_word, macro_name};

/// A macro or attribute whose first argument is a tag expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `tag_assert!` or another of the `tag_` macros.
    Check,
    /// `asserting!`
    Asserting,
    /// `enabled!`
    Enabled,
    /// `#[only]` or `#[assertion]`
    Gate,
    /// `#[scope]`
    Scope,
}

/// One use of a [`Form`].
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// What is used.
    pub form: Form,
    /// Whether it is surely ours. Other crates also have an `enabled!` or a `#[scope]`.
    pub is_certain: bool,
}

/// The site whose arguments follow `before`. `in_attribute` says that these tokens stand inside
/// `#[...]`.
pub fn recognise(before: &[TokenTree], in_attribute: bool) -> Option<Site> {
    let (name, path) = match before {
        [path @ .., TokenTree::Ident(name)] if in_attribute => (name, path),
        [path @ .., _, _] => (macro_name(before)?, path),
        _ => return None,
    };
    let is_macro = before.last().is_some_and(|last| is_punct(last, '!'));
    let form = match (name.to_string().as_str(), is_macro) {
        (
            "tag_assert" | "tag_assert_eq" | "tag_assert_ne" | "tag_assert_matches"
            | "tag_const_assert" | "tag_verify",
            true,
        ) => Form::Check,
        ("asserting", true) => Form::Asserting,
        ("enabled", true) => Form::Enabled,
        ("only" | "assertion", false) => Form::Gate,
        ("scope", false) => Form::Scope,
        _ => return None,
    };
    let is_certain = matches!(form, Form::Check | Form::Asserting)
        || matches!(path, [.., owner, _, _] if is_word(owner, "tagassert"));
    Some(Site { form, is_certain })
}

/// The tag expression among a site's arguments.
pub fn tags(arguments: &[TokenTree]) -> &[TokenTree] {
    arguments
        .split(|tree| is_punct(tree, ','))
        .next()
        .unwrap_or_default()
}
