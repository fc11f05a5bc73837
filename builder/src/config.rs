//! The tags, rules and settings that `assertions.toml` and the `Builder` declare. The submodules
//! read and parse the file, and [`crate::plan`] resolves the result.

pub(crate) mod encoding;
mod entry;
mod parse;
mod settings;
mod syntax;
#[cfg(test)]
mod tests;
mod text;

use std::collections::HashMap;
use std::path::Path;

use tagassert_core::Mode;
use tagassert_core::{name, suggest};

use self::settings::Settings;
use self::text::Text;
use crate::error::{Error, Result};
use crate::origin::{Origin, Reference};
use crate::rule::Rule;

/// The maximum number of tags in one package.
const MAX_TAGS: usize = 5_000;

#[derive(Debug, Default)]
pub(crate) struct Config {
    pub(crate) settings: Settings,
    pub(crate) tags: Vec<Declaration>,
    /// The lists of rules, in the order in which they apply.
    pub(crate) lists: Vec<List>,
    pub(crate) warnings: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub(crate) name: String,
    pub(crate) origin: Origin,
    pub(crate) doc: String,
    pub(crate) implies: Vec<Reference>,
    pub(crate) settings: Settings,
    pub(crate) mode: Mode,
}

/// One list of rules under `[activate]`.
#[derive(Debug)]
pub(crate) struct List {
    pub(crate) condition: Condition,
    pub(crate) rules: Vec<Rule>,
}

/// When a list of rules applies.
#[derive(Debug)]
pub(crate) enum Condition {
    Always,
    Debug,
    Feature(Reference),
}

impl Config {
    /// Reads `path`, which is relative to `package_dir`.
    pub(crate) fn read(package_dir: &Path, path: &Path) -> Result<Self> {
        parse::config(&Text::read(package_dir, path)?)
    }

    /// Reads the text of an `assertions.toml`.
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let path = Path::new(tagassert_core::CONFIG_FILE);
        parse::config(&Text::decode(path, text.as_bytes())?)
    }

    /// Adds the contents of a later file, whose settings take precedence.
    pub(crate) fn merge(&mut self, mut later: Self) {
        self.settings = later.settings.or(self.settings);
        self.tags.append(&mut later.tags);
        self.lists.append(&mut later.lists);
        self.warnings.append(&mut later.warnings);
    }

    pub(crate) fn tag_names(&self) -> Vec<String> {
        self.tags.iter().map(|tag| tag.name.clone()).collect()
    }

    /// Validates the tags. Call this after all of them have been declared.
    pub(crate) fn validate(&self) -> Result<()> {
        if let Some(excess) = self.tags.get(MAX_TAGS) {
            let message = format!(
                "a package can declare at most {MAX_TAGS} tags; merge some, or use the tag `_`, \
                 which needs no declaration"
            );
            return Err(Error::at(&excess.origin, message));
        }
        let mut declared = HashMap::new();
        for Declaration { name, origin, .. } in &self.tags {
            name::validate(name).map_err(|message| Error::at(origin, message))?;
            if let Some(first) = declared.insert(name, origin) {
                let message = format!("the tag `{name}` is also declared at {first}; remove one");
                return Err(Error::at(origin, message));
            }
        }
        let mut implied = self.tags.iter().flat_map(|tag| &tag.implies);
        if let Some(Reference { name, origin }) =
            implied.find(|reference| !declared.contains_key(&reference.name))
        {
            let hint = suggest::hint(name, &self.tag_names());
            let message = format!("`implies` names `{name}`, which is not a declared tag{hint}");
            return Err(Error::at(origin, message));
        }
        Ok(())
    }
}

impl Declaration {
    pub(crate) fn new(name: String, origin: Origin) -> Self {
        Self {
            name,
            origin,
            doc: String::new(),
            implies: Vec::new(),
            settings: Settings::default(),
            mode: Mode::Panic,
        }
    }
}
