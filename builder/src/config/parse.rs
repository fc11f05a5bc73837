//! The format of `assertions.toml`.

use serde::Deserialize;
use serde::de::value::{self, BoolDeserializer, BorrowedStrDeserializer};
use tagassert_core::{list, name, suggest};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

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
    for entry in &entries(text, document.get_ref()) {
        if entry.sets(&mut config.settings)? {
            continue;
        }
        match entry.key {
            "tags" => config.tags = tags(entry, &mut config.warnings)?,
            "activate" => config.lists = lists(entry)?,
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
    let mut tags = Vec::new();
    if let Some(entries) = section.entries() {
        for entry in &entries {
            tags.push(tag(entry, warnings)?);
        }
    } else {
        for Reference { name, origin } in &section.strings()? {
            tags.push(Declaration::new(name.clone(), origin.clone()));
        }
    }
    Ok(tags)
}

fn tag(entry: &Entry<'_>, warnings: &mut Vec<String>) -> Result<Declaration> {
    const MISPLACED: &str = "if this is the setting and not a tag, move it above [tags]";
    let mut tag = Declaration::new(entry.key.to_owned(), entry.origin());
    let Some(fields) = entry.entries() else {
        if FILE_KEYS.contains(&entry.key) {
            tag.doc = entry.string(&format!("a description; {MISPLACED}"))?;
            warnings.push(format!(
                "{}: declares the tag `{}`; {MISPLACED}",
                tag.origin, tag.name
            ));
        } else {
            tag.doc = entry.string("a description in quotes, or a table like { doc = \"...\" }")?;
        }
        return Ok(tag);
    };
    for field in &fields {
        if field.sets(&mut tag.settings)? {
            continue;
        }
        match field.key {
            "doc" => tag.doc = field.string("a description in quotes")?,
            "implies" => tag.implies = field.strings()?,
            "on-failure" => {
                let word: &str = field.value("\"panic\", \"warn\" or \"abort\"")?;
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
    let (mut always, mut debug, mut of_features) = (Vec::new(), Vec::new(), Vec::new());
    for entry in &entries {
        match entry.key {
            "default" => always.push(list(entry, Occasion::Always)?),
            "debug" => debug.push(list(entry, Occasion::Debug)?),
            "features" => {
                let features = entry
                    .entries()
                    .ok_or_else(|| entry.mistyped("a table: write features.NAME = [\"all\"]"))?;
                for feature in &features {
                    let (name, origin) = (feature.key.to_owned(), feature.origin());
                    of_features.push(list(
                        feature,
                        Occasion::Feature(Reference { name, origin }),
                    )?);
                }
            }
            "test" => return Err(Error::at(entry.origin(), NO_TEST_LIST)),
            _ => return Err(entry.unknown(&ACTIVATE_KEYS)),
        }
    }
    always.append(&mut debug);
    always.append(&mut of_features);
    Ok(always)
}

fn list(entry: &Entry<'_>, occasion: Occasion) -> Result<List> {
    let mut rules = Vec::new();
    for string in &entry.strings()? {
        rules.append(&mut Rule::parse_list(&string.name, &string.origin)?);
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
    let mut entries = Vec::new();
    for (key, value) in table {
        entries.push(Entry {
            text,
            key: key.get_ref(),
            key_offset: key.span().start,
            value,
        });
    }
    entries.sort_unstable_by_key(|entry| entry.key_offset);
    entries
}

impl<'a> Entry<'a> {
    fn entries(&self) -> Option<Vec<Self>> {
        Some(entries(self.text, self.value.get_ref().as_table()?))
    }

    /// A `bool` or a `&str`. `toml` has a deserializer for all types, but every user would build
    /// it.
    fn value<T: Deserialize<'a>>(&self, expected: &str) -> Result<T> {
        let read: Result<T, value::Error> = match self.value.get_ref() {
            DeValue::Boolean(it) => T::deserialize(BoolDeserializer::new(*it)),
            DeValue::String(it) => T::deserialize(BorrowedStrDeserializer::new(it)),
            _ => return Err(self.mistyped(expected)),
        };
        read.map_err(|_| self.mistyped(expected))
    }

    fn string(&self, expected: &str) -> Result<String> {
        self.value(expected).map(str::to_owned)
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
        let mut strings = Vec::new();
        for value in items {
            let item = Entry { value, ..*self };
            strings.push(Reference {
                name: item.string("a list of strings, such as [\"heap\"]")?,
                origin: item.value_origin(),
            });
        }
        Ok(strings)
    }

    fn origin(&self) -> Origin {
        self.text.origin(self.key_offset)
    }

    fn value_origin(&self) -> Origin {
        self.text.origin(self.value.span().start)
    }

    fn mistyped(&self, expected: &str) -> Error {
        let (key, found) = (self.key, self.value.get_ref().type_str());
        let message = format!("`{key}` has a value of type {found}, but must be {expected}");
        Error::at(self.value_origin(), message)
    }

    fn unknown(&self, valid: &[&str]) -> Error {
        let key = self.key;
        let fix = if FILE_KEYS.contains(&key) {
            "; it belongs at the top level.".to_owned()
        } else if ACTIVATE_KEYS.contains(&key) {
            "; it belongs under [activate].".to_owned()
        } else if TAG_KEYS.contains(&key) {
            "; it belongs in a tag's table.".to_owned()
        } else {
            suggest::hint(key, valid)
        };
        let valid = list::join(valid, "`, `");
        Error::at(
            self.origin(),
            format_args!("unknown key `{key}` (valid here: `{valid}`){fix}"),
        )
    }
}
