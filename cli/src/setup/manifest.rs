//! Edits to `Cargo.toml` that leave the rest of it as it is.

use std::path::Path;

use anyhow::{Context, Result, bail};
use toml_edit::{Array, DocumentMut, InlineTable, Item, RawString, TableLike, Value};

use crate::changes::Change;
use crate::editable::{self, TextFile};
use crate::shell;

pub(super) struct Manifest {
    file: TextFile,
    document: DocumentMut,
    changed: bool,
}

impl Manifest {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let file = TextFile::read(path)?;
        Ok(Self {
            document: file.toml()?,
            file,
            changed: false,
        })
    }

    pub(super) fn change(&self) -> Option<Change> {
        self.changed
            .then(|| self.file.with_text(&self.document.to_string()))
    }

    pub(super) fn is_workspace(&self) -> bool {
        self.document.contains_key("workspace")
    }

    /// The entry under `[workspace.dependencies]`.
    pub(super) fn shared_dependency(&self, name: &str) -> Option<&Item> {
        self.document
            .get("workspace")?
            .get("dependencies")?
            .get(name)
    }

    /// Adds an entry to the table that `keys` lead to.
    pub(super) fn add_dependency(
        &mut self,
        keys: &[&str],
        name: &str,
        entry: InlineTable,
    ) -> Result<()> {
        let value = match entry.get("version") {
            Some(version) if entry.len() == 1 => version.clone(),
            _ => entry.into(),
        };
        let path = shell::relative(&self.file.path);
        let mut dependencies: &mut dyn TableLike = self.document.as_table_mut();
        for key in keys {
            // Before edition 2024, Cargo also reads `build_dependencies`, but only if it is alone.
            let legacy = key.replace('-', "_");
            let key = if dependencies.contains_key(&legacy) {
                &legacy
            } else {
                *key
            };
            dependencies = (dependencies.entry(key).or_insert_with(toml_edit::table))
                .as_table_like_mut()
                .with_context(|| format!("`{key}` in {path} is not a table"))?;
        }
        if dependencies.contains_key(name) {
            bail!("`{name}` in {path} is another package; rename that dependency and try again");
        }
        dependencies.insert(name, Item::Value(value));
        self.changed = true;
        Ok(())
    }

    /// Makes `feature`, if there is one, enable `other` too.
    pub(super) fn extend_feature(&mut self, feature: &str, other: &str) {
        let features = self
            .document
            .get_mut("features")
            .and_then(Item::as_table_like_mut);
        if let Some(list) = features.and_then(|it| it.get_mut(feature)?.as_array_mut())
            && list.iter().all(|it| it.as_str() != Some(other))
        {
            push_in_style(list, other);
            self.changed = true;
        }
    }

    pub(super) fn disables_build_script(&self) -> bool {
        self.package_key("build").and_then(Item::as_bool) == Some(false)
    }

    pub(super) fn set_build_script(&mut self, file: &str) {
        if let Some(old) = self.package_key_mut("build").and_then(Item::as_value_mut) {
            editable::set(old, file.into());
            self.changed = true;
        }
    }

    /// Adds `file` to the `include` list, if there is one.
    pub(super) fn include(&mut self, file: &str) -> Result<()> {
        let path = shell::relative(&self.file.path);
        let Some(include) = self.package_key_mut("include") else {
            return Ok(());
        };
        let Some(list) = include.as_array_mut() else {
            bail!("{path} inherits `include`; make sure that the workspace's list has `{file}`");
        };
        if !list
            .iter()
            .filter_map(Value::as_str)
            .any(|it| it.trim_start_matches('/') == file)
        {
            push_in_style(list, file);
            self.changed = true;
        }
        Ok(())
    }

    fn package_key(&self, key: &str) -> Option<&Item> {
        self.document.get("package")?.get(key)
    }

    fn package_key_mut(&mut self, key: &str) -> Option<&mut Item> {
        self.document
            .get_mut("package")?
            .as_table_like_mut()?
            .get_mut(key)
    }
}

/// Appends on a line of its own if the last entry has one.
fn push_in_style(array: &mut Array, entry: &str) {
    let text = |raw: Option<&RawString>| {
        raw.and_then(RawString::as_str)
            .unwrap_or_default()
            .to_owned()
    };
    let trailing = text(Some(array.trailing()));
    let Some(last) = array.iter_mut().last() else {
        return array.push(entry);
    };
    // All that stands between the last entry and `]`, except a comma.
    let tail = text(last.decor().suffix()) + &trailing;
    last.decor_mut().set_suffix("");
    let (comments, end) = tail.split_at(tail.rfind('\n').unwrap_or(0));
    let prefix = match text(last.decor().prefix()).rsplit_once('\n') {
        Some((_, indent)) => format!("{comments}\n{indent}"),
        None if comments.is_empty() => " ".to_owned(),
        None => format!("{comments}\n"),
    };
    array.set_trailing(end);
    array.push_formatted(Value::from(entry).decorated(prefix, ""));
}
