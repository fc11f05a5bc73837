//! Uses of our macros and attributes among other tokens.
//!
//! Tokens carry no name resolution, so a use is known by the last segment of its path.

use super::tokens::{self, is_word, macro_name};
use crate::form::Form;
use proc_macro2::TokenTree;

/// Tokens that look like a use of a [`Form`].
#[derive(Clone, Copy, Debug)]
pub struct Sighting {
    /// What is used.
    pub form: Form,
    /// Whether it is surely ours.
    pub is_certain: bool,
}

impl Sighting {
    /// The tag expression among `arguments`; `None` for `#[invariant(skip)]`, which has none.
    pub fn tags(self, arguments: &[TokenTree]) -> Option<&[TokenTree]> {
        (self.form != Form::Invariant || !is_skip(arguments)).then(|| tags(arguments))
    }
}

/// Whether these are the arguments of `#[invariant(skip)]`.
pub fn is_skip(arguments: &[TokenTree]) -> bool {
    matches!(arguments, [only] if is_word(only, "skip"))
}

/// The form whose arguments follow `before`. `in_attribute` says that these tokens stand inside
/// `#[...]`.
pub fn recognise(before: &[TokenTree], in_attribute: bool) -> Option<Sighting> {
    let (form, path) = match before {
        [path @ .., TokenTree::Ident(name)] if in_attribute => {
            (Form::of_attribute(&name.to_string())?, path)
        }
        [path @ .., _, _] => (Form::of_macro(&macro_name(before)?.to_string())?, path),
        _ => return None,
    };
    let is_certain =
        !form.has_common_name() || matches!(path, [.., owner, _, _] if is_word(owner, "tagassert"));
    Some(Sighting { form, is_certain })
}

/// The tag expression among a form's arguments.
pub fn tags(arguments: &[TokenTree]) -> &[TokenTree] {
    tokens::until(arguments, |tree| tokens::is_punct(tree, ','))
}
