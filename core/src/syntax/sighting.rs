//! Uses of our macros and attributes among other tokens.
//!
//! Tokens carry no name resolution, so a use is known by the last segment of its path.

use super::tokens::{self, is_word, macro_name};
use crate::form::Form;
use proc_macro2::TokenTree;

/// The word that takes a method out of an invariant.
pub const SKIP: &str = "skip";

/// The word that puts one in.
pub const CHECK: &str = "check";

/// Tokens that look like a use of a [`Form`].
#[derive(Clone, Copy, Debug)]
pub struct Sighting {
    /// What is used.
    pub form: Form,
    /// Whether the macro is surely ours, and not another crate's of the same name.
    pub is_certain: bool,
}

impl Sighting {
    /// The tag expression among `arguments`; `None` for a [marker](is_marker), which has none.
    pub fn tags(self, arguments: &[TokenTree]) -> Option<&[TokenTree]> {
        (self.form != Form::Invariant || !is_marker(arguments)).then(|| tags(arguments))
    }
}

/// Whether these are the arguments of `#[invariant(skip)]` or `#[invariant(check)]`, which gets an
/// `@` once an invariant has seen it.
pub fn is_marker(arguments: &[TokenTree]) -> bool {
    match arguments {
        [only] => tokens::is_any_word(only, &[SKIP, CHECK]),
        [word, mark] => is_word(word, CHECK) && tokens::is_punct(mark, '@'),
        _ => false,
    }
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
