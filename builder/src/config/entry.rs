//! One key and value of a configuration file, with the locations that error messages need.

use serde::de::{DeserializeOwned, IntoDeserializer};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::settings::Settings;
use super::text::Text;
use crate::error::{Error, Result};
use crate::origin::{Origin, Reference};

#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    text: &'a Text,
    pub(super) key: &'a str,
    key_offset: usize,
    value: &'a Spanned<DeValue<'a>>,
}

/// Returns a table's entries, in the order in which they appear in the file.
pub(super) fn entries<'a>(text: &'a Text, table: &'a DeTable<'a>) -> Vec<Entry<'a>> {
    let mut entries: Vec<_> = table
        .iter()
        .map(|(key, value)| Entry {
            text,
            key: key.get_ref(),
            key_offset: key.span().start,
            value,
        })
        .collect();
    entries.sort_unstable_by_key(|entry| entry.key_offset);
    entries
}

impl Entry<'_> {
    pub(super) fn entries(&self) -> Option<Vec<Self>> {
        Some(entries(self.text, self.value.get_ref().as_table()?))
    }

    /// Deserialises the value as a `T`. `expected` describes that type in the error.
    pub(super) fn read<T: DeserializeOwned>(&self, expected: &str) -> Result<T> {
        T::deserialize(self.value.clone().into_deserializer()).map_err(|_| self.mistyped(expected))
    }

    /// If this entry is one of the `settings`, stores its value and returns `true`.
    pub(super) fn sets(&self, settings: &mut Settings) -> Result<bool> {
        let Some(switch) = settings.named(self.key) else {
            return Ok(false);
        };
        *switch = Some(self.read("`true` or `false`")?);
        Ok(true)
    }

    /// Reads a list of strings. A single string counts as a list of one.
    pub(super) fn strings(&self) -> Result<Vec<Reference>> {
        const EXPECTED: &str = "a list of strings, such as [\"heap\"]";
        let reference = |string: Spanned<String>| Reference {
            origin: self.text.origin(string.span().start),
            name: string.into_inner(),
        };
        let Some(items) = self.value.get_ref().as_array() else {
            return Ok(vec![reference(self.read(EXPECTED)?)]);
        };
        // The items are read one at a time, so that an error names the type of the wrong item.
        items
            .iter()
            .map(|value| Self { value, ..*self }.read(EXPECTED).map(reference))
            .collect()
    }

    pub(super) fn origin(&self) -> Origin {
        self.text.origin(self.key_offset)
    }

    pub(super) fn value_origin(&self) -> Origin {
        self.text.origin(self.value.span().start)
    }

    pub(super) fn mistyped(&self, expected: &str) -> Error {
        let key = self.key;
        let found = self.value.get_ref().type_str();
        let message = format!("`{key}` has a value of type {found}, but must be {expected}");
        Error::at(self.value_origin(), message)
    }
}
