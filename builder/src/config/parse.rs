//! The format of `assertions.toml`.

use std::fmt::Display;

use serde::de::DeserializeOwned;
use tagassert_core::{name, suggest};
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use super::settings::Settings;
use super::text::Text;
use super::{Config, Declaration, List, Occasion, syntax};
use crate::error::{Error, Result};
use crate::origin::{Origin, Reference};
use crate::rule::Rule;

const FILE_KEYS: [&str; 5] = ["tags", "activate", "typecheck", "operands", "stateless"];
const TAG_KEYS: [&str; 6] = [
    "doc",
    "implies",
    "typecheck",
    "operands",
    "stateless",
    "on-failure",
];
const ACTIVATE_KEYS: [&str; 3] = ["default", "debug", "features"];

const NO_TEST_LIST: &str = "there is no `test` list, because Cargo does not tell a build script \
    about tests; use `features.NAME`, and set that feature in a dev-dependency on the package \
    itself: see \"Every level in tests\" in tagassert's docs/adopting.md";

pub(super) fn config(text: &Text) -> Result<Config> {
    let document = DeTable::parse(text.content()).map_err(|error| syntax::explain(text, &error))?;
    let mut config = Config::default();
    for entry in entries(text, document.get_ref()) {
        if entry.sets(&mut config.settings)? {
            continue;
        }
        match entry.key {
            "tags" => config.tags = tags(&entry, &mut config.warnings)?,
            "activate" => config.lists = lists(&entry)?,
            _ => return Err(entry.unknown(&FILE_KEYS)),
        }
    }
    // Now, so that a later file's setting does not reach this file's tags.
    for tag in &mut config.tags {
        tag.settings = tag.settings.or(config.settings);
    }
    Ok(config)
}

fn tags(section: &Entry<'_>, warnings: &mut Vec<String>) -> Result<Vec<Declaration>> {
    let Some(entries) = section.entries() else {
        let names = section.strings()?.into_iter();
        return Ok(names
            .map(|it| Declaration::new(it.name, it.origin))
            .collect());
    };
    entries.iter().map(|entry| tag(entry, warnings)).collect()
}

fn tag(entry: &Entry<'_>, warnings: &mut Vec<String>) -> Result<Declaration> {
    const MISPLACED: &str = "if this is the setting and not a tag, move it above [tags]";
    let mut tag = Declaration::new(entry.key.to_owned(), entry.origin());
    let Some(fields) = entry.entries() else {
        if FILE_KEYS.contains(&entry.key) {
            tag.doc = entry.value(format_args!("a description; {MISPLACED}"))?;
            warnings.push(format!(
                "{}: declares the tag `{}`; {MISPLACED}",
                tag.origin, tag.name
            ));
        } else {
            tag.doc = entry.value("a description in quotes, or a table like { doc = \"...\" }")?;
        }
        return Ok(tag);
    };
    for field in fields {
        if field.sets(&mut tag.settings)? {
            continue;
        }
        match field.key {
            "doc" => tag.doc = field.value("a description in quotes")?,
            "implies" => tag.implies = field.strings()?,
            "on-failure" => {
                let word: String = field.value("\"panic\", \"warn\" or \"abort\"")?;
                tag.mode = word
                    .parse()
                    .map_err(|why| Error::at(field.value_origin(), why))?;
            }
            key => {
                let nested = format!("{}::{key}", tag.name);
                let error = field.unknown(&TAG_KEYS);
                let is_typo = suggest::nearest(key, &TAG_KEYS).is_some_and(|it| it.is_close);
                return Err(if is_typo || name::validate(&nested).is_err() {
                    error
                } else {
                    Error::new(format_args!(
                        "{error} To nest a tag, write \"{nested}\" = ..."
                    ))
                });
            }
        }
    }
    Ok(tag)
}

fn lists(section: &Entry<'_>) -> Result<Vec<List>> {
    let Some(entries) = section.entries() else {
        return Ok(vec![list(section, Occasion::Always)?]);
    };
    let mut lists = Vec::new();
    for entry in entries {
        match entry.key {
            "default" => lists.push(list(&entry, Occasion::Always)?),
            "debug" => lists.push(list(&entry, Occasion::Debug)?),
            "features" => {
                let features = entry
                    .entries()
                    .ok_or_else(|| entry.mistyped("a table: write features.NAME = [\"all\"]"))?;
                for feature in features {
                    let (name, origin) = (feature.key.to_owned(), feature.origin());
                    lists.push(list(
                        &feature,
                        Occasion::Feature(Reference { name, origin }),
                    )?);
                }
            }
            "test" => return Err(Error::at(entry.origin(), NO_TEST_LIST)),
            _ => return Err(entry.unknown(&ACTIVATE_KEYS)),
        }
    }
    lists.sort_by_key(|list| match list.occasion {
        Occasion::Always => 0,
        Occasion::Debug => 1,
        Occasion::Feature(_) => 2,
    });
    Ok(lists)
}

fn list(entry: &Entry<'_>, occasion: Occasion) -> Result<List> {
    let mut rules = Vec::new();
    for string in entry.strings()? {
        rules.extend(Rule::parse_list(&string.name, &string.origin)?);
    }
    Ok(List { occasion, rules })
}

/// A key and its value, with their places.
#[derive(Clone, Copy)]
struct Entry<'a> {
    text: &'a Text,
    key: &'a str,
    key_offset: usize,
    value: &'a Spanned<DeValue<'a>>,
}

/// A table's entries, in the order of the file.
fn entries<'a>(text: &'a Text, table: &'a DeTable<'a>) -> Vec<Entry<'a>> {
    let mut entries: Vec<_> = table
        .iter()
        .map(|(key, value)| Entry {
            text,
            key: key.get_ref(),
            key_offset: key.span().start,
            value,
        })
        .collect();
    entries.sort_by_key(|entry| entry.key_offset);
    entries
}

impl Entry<'_> {
    fn entries(&self) -> Option<Vec<Self>> {
        Some(entries(self.text, self.value.get_ref().as_table()?))
    }

    fn value<T: DeserializeOwned>(&self, expected: impl Display) -> Result<T> {
        T::deserialize(ValueDeserializer::from(self.value.clone()))
            .map_err(|_| self.mistyped(expected))
    }

    /// Whether this is one of the `settings`, which it then sets.
    fn sets(&self, settings: &mut Settings) -> Result<bool> {
        let Some(switch) = settings.named(self.key) else {
            return Ok(false);
        };
        *switch = Some(self.value("`true` or `false`")?);
        Ok(true)
    }

    /// A list of strings. One string counts as a list of one.
    fn strings(&self) -> Result<Vec<Reference>> {
        let items = match self.value.get_ref().as_array() {
            Some(items) => items,
            None => std::slice::from_ref(self.value),
        };
        let string = |item: Entry<'_>| {
            let name: String = item.value("a list of strings, such as [\"heap\"]")?;
            Ok(Reference {
                name,
                origin: item.value_origin(),
            })
        };
        items
            .iter()
            .map(|value| string(Entry { value, ..*self }))
            .collect()
    }

    fn origin(&self) -> Origin {
        self.text.origin(self.key_offset)
    }

    fn value_origin(&self) -> Origin {
        self.text.origin(self.value.span().start)
    }

    fn mistyped(&self, expected: impl Display) -> Error {
        let (key, found) = (self.key, self.value.get_ref().type_str());
        let message = format!("`{key}` has a value of type {found}, but must be {expected}");
        Error::at(self.value_origin(), message)
    }

    fn unknown(&self, valid: &[&str]) -> Error {
        let key = self.key;
        let home = [
            (&FILE_KEYS[..], "at the top level"),
            (&ACTIVATE_KEYS[..], "under [activate]"),
            (&TAG_KEYS[..], "in a tag's table"),
        ]
        .into_iter()
        .find_map(|(keys, home)| keys.contains(&key).then_some(home));
        let fix = match home {
            Some(home) => format!("; it belongs {home}."),
            None => suggest::hint(key, valid),
        };
        let valid = valid.join("`, `");
        Error::at(
            self.origin(),
            format_args!("unknown key `{key}` (valid here: `{valid}`){fix}"),
        )
    }
}
