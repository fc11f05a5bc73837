//! The settings under which `_` sites behave as `debug_assert!` did.

use std::path::Path;

use anyhow::Result;
use tagassert_core::{CONFIG_FILE, name};
use toml_edit::{DocumentMut, Item, Value};

use super::Plan;
use crate::editable::{self, TextFile};
use crate::shell;

pub(super) fn plan(dir: &Path, package: &str, plan: &mut Plan) -> Result<()> {
    let path = dir.join(CONFIG_FILE);
    if !path.exists() {
        plan.warnings.push(format!(
            "{package} has no {CONFIG_FILE}; in the file that its build script reads, set \
             `typecheck = true` and `debug = [\"all\"]`"
        ));
        return Ok(());
    }
    let file = TextFile::read(&path)?;
    let mut document = file.toml()?;
    let name = shell::relative(&path);
    if !activates_modules(&document, package) {
        plan.warnings.push(format!(
            "the rewritten sites may be off in dev builds; add \"all\" to `debug` in {name}"
        ));
    }

    let change = match document.get_mut("typecheck").and_then(Item::as_value_mut) {
        Some(setting) if setting.as_bool() == Some(true) => return Ok(()),
        Some(setting) => {
            editable::set(setting, true.into());
            file.with_toml(&document)
        }
        None => {
            let lines = "# Inactive sites stay type-checked, as with `debug_assert!`.\n\
                               typecheck = true\n\n";
            file.edited(vec![(0..0, lines.replace('\n', file.newline()))])
        }
    };
    plan.changes.push(change);
    if document
        .get("tags")
        .is_some_and(|tags| tags.as_table_like().is_none_or(|it| !it.is_empty()))
    {
        plan.warnings.push(format!(
            "`typecheck = true` in {name} also covers its tags; give `typecheck = false` to each \
             whose sites name gated items"
        ));
    }
    Ok(())
}

/// Whether a list that applies in dev builds plainly names all the package's modules.
fn activates_modules(document: &DocumentMut, package: &str) -> bool {
    let Some(activate) = document.get("activate") else {
        return false;
    };
    let lists = [
        Some(activate),
        activate.get("default"),
        activate.get("debug"),
    ];
    (lists.into_iter().flatten().filter_map(Item::as_value))
        .flat_map(|list| {
            list.as_array()
                .map_or_else(|| vec![list], |it| it.iter().collect())
        })
        .filter_map(Value::as_str)
        .flat_map(|rules| rules.split([',', ';', ' ', '+', '=']))
        .any(|rule| {
            matches!(rule, "all" | "*") || name::of_package(rule) == name::of_package(package)
        })
}
