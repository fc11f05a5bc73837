//! The macros that `migrate` replaces, and the tagassert macro that each one becomes.

use std::str::FromStr;

use tagassert_core::form::Form;
use tagassert_core::name;

/// The standard debug assertions that are in the prelude.
pub(crate) const DEBUG_ASSERTS: [&str; 3] = ["debug_assert", "debug_assert_eq", "debug_assert_ne"];

/// This macro needs an import or a path, so its calls are renamed even under `--keep-names`.
pub(crate) const DEBUG_ASSERT_MATCHES: &str = "debug_assert_matches";

/// Whether `name` is a standard debug assertion, which is replaced without a `--map`.
pub(crate) fn is_debug_assert(name: &str) -> bool {
    DEBUG_ASSERTS.contains(&name) || name == DEBUG_ASSERT_MATCHES
}

/// The macros that are replaced inside a debug-only block when that block becomes a check.
pub(crate) const ASSERTS: [&str; 3] = ["assert", "assert_eq", "assert_ne"];

/// The macros that are also replaced in such a block, but only where no value is needed.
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
        let (name, tag) = text
            .split_once('=')
            .map(|(name, tag)| (name.trim().trim_end_matches('!'), tag.trim()))
            .filter(|(name, _)| !name.is_empty() && name.chars().all(name::is_name_char))
            .ok_or("write the macro's name without a path, then `=`, then a tag or `_`, as in `assert_slow=slow`")?;
        if tag != "_" {
            name::validate(tag)?;
        }
        Ok(Self {
            name: name.to_owned(),
            tag: tag.to_owned(),
        })
    }
}

pub(crate) struct Mappings<'a>(pub(crate) &'a [Mapping]);

impl Mappings<'_> {
    /// Returns the tag for the macro `name`. If the macro is mapped twice, the last mapping wins.
    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        let mapping = self.0.iter().rfind(|mapping| mapping.name == name)?;
        Some(&mapping.tag)
    }
}

/// Returns the form that the words in a macro's name suggest.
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
