//! Recognises uses of tagassert's macros and attributes among other tokens.
//!
//! Tokens carry no name resolution, so a use is recognised by the last segment of its path.

use super::tokens::{self, is_word, macro_name};
use crate::form::Form;
use proc_macro2::TokenTree;

/// The argument that excludes a method from an invariant.
pub const SKIP: &str = "skip";

/// The argument that includes a method in an invariant.
pub const CHECK: &str = "check";

/// Tokens that look like a use of a [`Form`].
#[derive(Clone, Copy, Debug)]
pub struct Sighting {
    /// The macro or attribute.
    pub form: Form,
    /// Whether the macro is certainly ours, and not another crate's of the same name.
    pub is_certain: bool,
}

impl Sighting {
    /// Returns the tag expression among `arguments`, or `None` for a [marker](is_marker), which has
    /// none.
    pub fn tags(self, arguments: &[TokenTree]) -> Option<&[TokenTree]> {
        (self.form != Form::Invariant || !is_marker(arguments)).then(|| tags(arguments))
    }
}

/// Whether these are the arguments of `#[invariant(skip)]` or `#[invariant(check)]`. The latter
/// gets an `@` once an invariant has seen it.
pub fn is_marker(arguments: &[TokenTree]) -> bool {
    match arguments {
        [only] => tokens::is_any_word(only, &[SKIP, CHECK]),
        [word, mark] => is_word(word, CHECK) && tokens::is_punct(mark, '@'),
        _ => false,
    }
}

/// Recognises the form whose arguments follow `before`. `in_attribute` says that these tokens are
/// inside `#[...]`.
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

/// Returns the tag expression among a form's arguments.
pub fn tags(arguments: &[TokenTree]) -> &[TokenTree] {
    tokens::until(arguments, |tree| tokens::is_punct(tree, ','))
}
