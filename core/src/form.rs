//! Lists the *forms*: the macros and attributes that take tags. The macros and the command both use
//! this to recognise them by name.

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
    Fail,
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
    /// The function-like macros.
    pub const MACROS: &[Self] = &[
        Self::Assert,
        Self::AssertEq,
        Self::AssertNe,
        Self::AssertMatches,
        Self::ConstAssert,
        Self::Verify,
        Self::Fail,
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

    /// Returns the name that users write.
    pub fn name(self) -> &'static str {
        match self {
            Self::Assert => "tag_assert",
            Self::AssertEq => "tag_assert_eq",
            Self::AssertNe => "tag_assert_ne",
            Self::AssertMatches => "tag_assert_matches",
            Self::ConstAssert => "tag_const_assert",
            Self::Sometimes => "tag_sometimes",
            Self::Verify => "tag_verify",
            Self::Fail => "tag_fail",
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

    /// Returns the function-like macro called `name`.
    pub fn of_macro(name: &str) -> Option<Self> {
        Self::among(Self::MACROS, name)
    }

    /// Returns the attribute called `name`.
    pub fn of_attribute(name: &str) -> Option<Self> {
        Self::among(Self::ATTRIBUTES, name)
    }

    fn among(forms: &[Self], name: &str) -> Option<Self> {
        forms.iter().find(|form| form.name() == name).copied()
    }

    /// Whether other crates use the same name, as they do for `enabled!` and `#[scope]`.
    pub(crate) fn has_common_name(self) -> bool {
        self == Self::Enabled || Self::ATTRIBUTES.contains(&self)
    }
}
