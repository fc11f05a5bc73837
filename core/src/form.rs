//! The macros and attributes that take tags, and how to recognise them among other tokens.
//!
//! Tokens carry no name resolution, so a use is known by the last segment of its path.

use proc_macro2::TokenTree;

use crate::tokens::{is_punct, is_word, macro_name};

/// A macro or attribute whose first argument is a tag expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "`name` spells each one out")]
pub enum Form {
    Assert,
    AssertEq,
    AssertNe,
    AssertMatches,
    ConstAssert,
    Verify,
    Sometimes,
    Asserting,
    Enabled,
    Assertion,
    Only,
    Scope,
    Requires,
    Ensures,
    Invariant,
}

impl Form {
    const MACROS: &[Self] = &[
        Self::Assert,
        Self::AssertEq,
        Self::AssertNe,
        Self::AssertMatches,
        Self::ConstAssert,
        Self::Verify,
        Self::Sometimes,
        Self::Asserting,
        Self::Enabled,
    ];

    const ATTRIBUTES: &[Self] = &[
        Self::Assertion,
        Self::Only,
        Self::Scope,
        Self::Requires,
        Self::Ensures,
        Self::Invariant,
    ];

    /// The name that users write.
    pub fn name(self) -> &'static str {
        match self {
            Self::Assert => "tag_assert",
            Self::AssertEq => "tag_assert_eq",
            Self::AssertNe => "tag_assert_ne",
            Self::AssertMatches => "tag_assert_matches",
            Self::ConstAssert => "tag_const_assert",
            Self::Sometimes => "tag_sometimes",
            Self::Verify => "tag_verify",
            Self::Asserting => "asserting",
            Self::Enabled => "enabled",
            Self::Assertion => "assertion",
            Self::Only => "only",
            Self::Scope => "scope",
            Self::Requires => "requires",
            Self::Ensures => "ensures",
            Self::Invariant => "invariant",
        }
    }

    /// The function-like macro called `name`.
    pub fn of_macro(name: &str) -> Option<Self> {
        Self::MACROS.iter().copied().find(|it| it.name() == name)
    }

    /// The attribute called `name`.
    pub fn of_attribute(name: &str) -> Option<Self> {
        Self::ATTRIBUTES
            .iter()
            .copied()
            .find(|it| it.name() == name)
    }

    /// Whether other crates have the name too, as they do `enabled!` and `#[scope]`.
    fn has_common_name(self) -> bool {
        self == Self::Enabled || Self::ATTRIBUTES.contains(&self)
    }
}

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
    arguments
        .split(|tree| is_punct(tree, ','))
        .next()
        .unwrap_or_default()
}
