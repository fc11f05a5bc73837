//! Edits a `Cargo.toml` for the rest of [`crate::setup`], and preserves its comments and
//! formatting.

use std::path::Path;

use anyhow::{Context, Result, bail};
use toml_edit::{Array, DocumentMut, InlineTable, Item, RawString, TableLike, Value};

use crate::edit::changes::Change;
use crate::edit::editable::{self, TextFile};
use crate::output::shell;

pub(super) struct Manifest {
    file: TextFile,
    document: DocumentMut,
    /// The document as it was serialised before any edit.
    printed: String,
}

impl Manifest {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let file = TextFile::read(path)?;
        let document = file.toml()?;
        Ok(Self {
            printed: document.to_string(),
            document,
            file,
        })
    }

    pub(super) fn change(&self) -> Option<Change> {
        let text = self.document.to_string();
        (text != self.printed).then(|| self.file.with_text(&text))
    }

    pub(super) fn dir(&self) -> &Path {
        self.file.path.parent().unwrap_or(Path::new(""))
    }

    pub(super) fn is_workspace(&self) -> bool {
        self.document.contains_key("workspace")
    }

    /// Returns the entry under `[workspace.dependencies]`.
    pub(super) fn shared_dependency(&self, name: &str) -> Option<&Item> {
        let workspace = self.document.get("workspace")?;
        workspace.get("dependencies")?.get(name)
    }

    /// Whether `[patch.crates-io]` has an entry for `name`.
    pub(super) fn patches(&self, name: &str) -> bool {
        let patches = self
            .document
            .get("patch")
            .and_then(|patch| patch.get("crates-io"));
        patches.is_some_and(|patches| patches.get(name).is_some())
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
        let dependencies = self.table(keys)?;
        if dependencies.contains_key(name) {
            bail!(
                "`{name}` in {path} refers to a different package; rename that dependency and try again"
            );
        }
        dependencies.insert(name, Item::Value(value));
        Ok(())
    }

    pub(super) fn make_optional(&mut self, table: &str, name: &str) -> Result<()> {
        let path = shell::relative(&self.file.path);
        let missing = || format!("{path} has no `{name}` directly under [{table}]; move it there");
        let entry = self.table(&[table])?.get_mut(name).with_context(missing)?;
        // A bare version string becomes an inline table.
        if let Some(value) = entry.as_value_mut()
            && let Some(version) = value.as_str()
        {
            let keys = InlineTable::from_iter([("version", version)]);
            editable::set(value, keys.into());
        }
        let keys = entry.as_table_like_mut().with_context(missing)?;
        keys.insert("optional", toml_edit::value(true));
        // Without this, the space before the old closing brace would end up before the new comma.
        if let Some(entry) = entry.as_inline_table_mut() {
            entry.fmt();
        }
        Ok(())
    }

    /// Makes `feature` enable `other`.
    pub(super) fn add_to_feature(&mut self, feature: &str, other: &str) -> Result<()> {
        let list = self
            .table(&["features"])?
            .entry(feature)
            .or_insert(toml_edit::value(Array::new()));
        // Cargo has read the manifest, so the feature is a list.
        if let Some(list) = list.as_array_mut()
            && list.iter().all(|entry| entry.as_str() != Some(other))
        {
            push_in_style(list, other);
        }
        Ok(())
    }

    pub(super) fn remove_from_feature(&mut self, feature: &str, other: &str) {
        let features = self
            .document
            .get_mut("features")
            .and_then(Item::as_table_like_mut);
        if let Some(list) = features.and_then(|table| table.get_mut(feature)?.as_array_mut()) {
            list.retain(|entry| entry.as_str() != Some(other));
        }
    }

    pub(super) fn disables_build_script(&self) -> bool {
        self.package_key("build").and_then(Item::as_bool) == Some(false)
    }

    pub(super) fn set_build_script(&mut self, file: &str) {
        if let Some(old) = self.package_key_mut("build").and_then(Item::as_value_mut) {
            editable::set(old, file.into());
        }
    }

    /// Returns the package's `include` list, if it has one. That is `shared` if it inherits the
    /// workspace's.
    pub(super) fn include<'a>(
        &'a mut self,
        shared: Option<&'a mut Array>,
    ) -> Option<&'a mut Array> {
        self.package_key_mut("include")?.as_array_mut().or(shared)
    }

    /// Returns the `include` list under `[workspace.package]`.
    pub(super) fn shared_include(&mut self) -> Option<&mut Array> {
        let mut table: &mut dyn TableLike = self.document.as_table_mut();
        for key in ["workspace", "package"] {
            table = table.get_mut(key)?.as_table_like_mut()?;
        }
        table.get_mut("include")?.as_array_mut()
    }

    /// Returns the table that `keys` lead to, and adds it if it is missing.
    fn table(&mut self, keys: &[&str]) -> Result<&mut dyn TableLike> {
        let path = shell::relative(&self.file.path);
        let mut table: &mut dyn TableLike = self.document.as_table_mut();
        for key in keys {
            // Before edition 2024, Cargo also reads `build_dependencies`, but only if
            // `build-dependencies` is absent.
            let legacy = key.replace('-', "_");
            let is_legacy = table.contains_key(&legacy);
            let key = if is_legacy { &legacy } else { *key };
            table = table
                .entry(key)
                .or_insert_with(toml_edit::table)
                .as_table_like_mut()
                .with_context(|| format!("`{key}` in {path} is not a table"))?;
        }
        Ok(table)
    }

    fn package_key(&self, key: &str) -> Option<&Item> {
        self.document.get("package")?.get(key)
    }

    fn package_key_mut(&mut self, key: &str) -> Option<&mut Item> {
        let package = self.document.get_mut("package")?;
        package.as_table_like_mut()?.get_mut(key)
    }
}

pub(super) fn has_path(list: &Array, file: &str) -> bool {
    list.iter()
        .filter_map(Value::as_str)
        .any(|entry| entry.trim_start_matches('/') == file)
}

/// Appends `entry`, on its own line if the last entry is on its own line.
pub(super) fn push_in_style(array: &mut Array, entry: &str) {
    let text = |raw: Option<&RawString>| raw.and_then(RawString::as_str).unwrap_or("").to_owned();
    let trailing = text(Some(array.trailing()));
    let Some(last) = array.iter_mut().last() else {
        return array.push(entry);
    };
    // This is all the text between the last entry and `]`, except a comma.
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
