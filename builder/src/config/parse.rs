//! Parses `assertions.toml` into a [`Config`], and reports unknown or misplaced keys.

use tagassert_core::{name, suggest};
use toml::de::DeTable;

use super::entry::{Entry, entries};
use super::text::Text;
use super::{Condition, Config, Declaration, List, syntax};
use crate::error::{Error, Result};
use crate::origin::Reference;
use crate::rule::{Rule, parse_mode};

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
    itself: see \"How do I run expensive checks only in my own tests?\" in tagassert's \
    docs/recipes.md";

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
            _ => return Err(unknown(entry, &FILE_KEYS)),
        }
    }
    // The tags inherit this file's settings now, so that a later file's settings do not apply to
    // them.
    for tag in &mut config.tags {
        tag.settings = tag.settings.or(config.settings);
    }
    Ok(config)
}

fn tags(section: &Entry<'_>, warnings: &mut Vec<String>) -> Result<Vec<Declaration>> {
    if let Some(entries) = section.entries() {
        return entries.iter().map(|entry| tag(entry, warnings)).collect();
    }
    let declare = |Reference { name, origin }| Declaration::new(name, origin);
    Ok(section.strings()?.into_iter().map(declare).collect())
}

fn tag(entry: &Entry<'_>, warnings: &mut Vec<String>) -> Result<Declaration> {
    const MISPLACED: &str = "if this is the setting and not a tag, move it above [tags]";
    let mut tag = Declaration::new(entry.key.to_owned(), entry.origin());
    let Some(fields) = entry.entries() else {
        if FILE_KEYS.contains(&entry.key) {
            tag.doc = entry.read(&format!("a description; {MISPLACED}"))?;
            let Declaration { origin, name, .. } = &tag;
            warnings.push(format!("{origin}: declares the tag `{name}`; {MISPLACED}"));
        } else {
            tag.doc = entry.read("a description in quotes, or a table like { doc = \"...\" }")?;
        }
        return Ok(tag);
    };
    for field in &fields {
        if field.sets(&mut tag.settings)? {
            continue;
        }
        match field.key {
            "doc" => tag.doc = field.read("a description in quotes")?,
            "implies" => tag.implies = field.strings()?,
            "on-failure" => {
                let word: String = field.read("\"panic\", \"warn\" or \"abort\"")?;
                tag.mode = parse_mode(&word).map_err(|why| Error::at(field.value_origin(), why))?;
            }
            key => {
                let nested = format!("{}::{key}", tag.name);
                let error = unknown(field, &TAG_KEYS);
                let is_typo =
                    suggest::nearest(key, &TAG_KEYS).is_some_and(|nearest| nearest.is_close);
                return Err(if is_typo || name::validate(&nested).is_err() {
                    error
                } else {
                    Error::new(format!("{error} To nest a tag, write \"{nested}\" = ..."))
                });
            }
        }
    }
    Ok(tag)
}

fn lists(section: &Entry<'_>) -> Result<Vec<List>> {
    let Some(entries) = section.entries() else {
        return Ok(vec![list(section, Condition::Always)?]);
    };
    let mut always = Vec::new();
    let mut debug = Vec::new();
    let mut of_features = Vec::new();
    for entry in &entries {
        match entry.key {
            "default" => always.push(list(entry, Condition::Always)?),
            "debug" => debug.push(list(entry, Condition::Debug)?),
            "features" => {
                let mistyped = || entry.mistyped("a table: write features.NAME = [\"all\"]");
                for feature in &entry.entries().ok_or_else(mistyped)? {
                    let condition = Condition::Feature(Reference {
                        name: feature.key.to_owned(),
                        origin: feature.origin(),
                    });
                    of_features.push(list(feature, condition)?);
                }
            }
            "test" => return Err(Error::at(entry.origin(), NO_TEST_LIST)),
            _ => return Err(unknown(entry, &ACTIVATE_KEYS)),
        }
    }
    Ok([always, debug, of_features].into_iter().flatten().collect())
}

fn list(entry: &Entry<'_>, condition: Condition) -> Result<List> {
    let mut rules = Vec::new();
    for string in entry.strings()? {
        rules.append(&mut Rule::parse_list(&string.name, &string.origin)?);
    }
    Ok(List { condition, rules })
}

fn unknown(entry: &Entry<'_>, valid: &[&str]) -> Error {
    let key = entry.key;
    let fix = if FILE_KEYS.contains(&key) {
        "; it belongs at the top level.".to_owned()
    } else if ACTIVATE_KEYS.contains(&key) {
        "; it belongs under [activate].".to_owned()
    } else if TAG_KEYS.contains(&key) {
        "; it belongs in a tag's table.".to_owned()
    } else {
        suggest::hint(key, valid)
    };
    let valid = valid.join("`, `");
    let message = format!("unknown key `{key}` (valid here: `{valid}`){fix}");
    Error::at(entry.origin(), message)
}
