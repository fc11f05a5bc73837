//! Which macros are replaced, and with what.

use std::str::FromStr;

use tagassert_core::form::Form;
use tagassert_core::name;

/// The standard debug assertions that are in the prelude.
pub(crate) const DEBUG_ASSERTS: [&str; 3] = ["debug_assert", "debug_assert_eq", "debug_assert_ne"];

/// This one needs an import or a path, so its calls cannot keep their name.
pub(crate) const DEBUG_ASSERT_MATCHES: &str = "debug_assert_matches";

/// Whether the macro `name` is replaced without being asked.
pub(crate) fn is_debug_assert(name: &str) -> bool {
    DEBUG_ASSERTS.contains(&name) || name == DEBUG_ASSERT_MATCHES
}

/// The macros that are replaced inside a block that a tag takes over.
pub(crate) const ASSERTS: [&str; 3] = ["assert", "assert_eq", "assert_ne"];

/// The macros that are replaced in such a block too, where they are a statement with no value.
pub(crate) const PANICS: [&str; 2] = ["panic", "unreachable"];

/// One `--map MACRO=TAG`.
#[derive(Clone)]
pub(crate) struct Mapping {
    pub(crate) name: String,
    pub(crate) tag: String,
}

impl FromStr for Mapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, tag) = (text.split_once('='))
            .map(|(name, tag)| (name.trim().trim_end_matches('!'), tag.trim()))
            .filter(|(name, _)| !name.is_empty() && name.chars().all(name::is_name_char))
            .ok_or("write the macro's bare name and a tag or `_`, as in `assert_slow=slow`")?;
        if tag != "_" {
            name::validate(tag)?;
        }
        Ok(Self {
            name: name.to_owned(),
            tag: tag.to_owned(),
        })
    }
}

pub(crate) struct Mappings<'a>(pub(super) &'a [Mapping]);

impl Mappings<'_> {
    /// The tag for the macro `name`.
    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        Some(&self.0.iter().rfind(|it| it.name == name)?.tag)
    }
}

/// The form that a macro's name asks for.
pub(crate) fn form(name: &str) -> Form {
    let of_word = |word: &str| match word {
        "eq" => Some(Form::AssertEq),
        "ne" => Some(Form::AssertNe),
        "matches" => Some(Form::AssertMatches),
        _ if PANICS.contains(&word) && !name.contains("assert") && !name.contains("_if") => {
            Some(Form::Fail)
        }
        _ => None,
    };
    name.split('_').find_map(of_word).unwrap_or(Form::Assert)
}
