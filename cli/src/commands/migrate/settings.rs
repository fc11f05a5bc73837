//! Edits `assertions.toml` so that the rewritten checks behave as they did before, and warns where
//! the existing settings would make them behave differently.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result};
use cargo_metadata::Package;
use tagassert_build::__private as builder;
use tagassert_core::table::Table;
use tagassert_core::{CONFIG_FILE, name};
use toml_edit::{DocumentMut, Item};

use super::draft::{Draft, Kind};
use crate::cargo::{FEATURE, package};
use crate::edit::changes::Change;
use crate::edit::editable::{self, TextFile};
use crate::output::shell;
use crate::setup::{Plan, StandIns};

/// The tags and the modules of a package's rewritten checks, which determine its setup.
#[derive(Default, PartialEq, Eq)]
pub(super) struct Needs {
    tags: BTreeSet<String>,
    /// Each module is written as `::a::b`, and a crate root as an empty string.
    modules: BTreeSet<String>,
    /// The fallbacks that an optional library needs for the tagassert macros that it calls by name.
    pub(super) stand_ins: Option<StandIns>,
}

impl Needs {
    pub(super) fn of(drafts: &[Draft]) -> Self {
        let mut needs = Self::default();
        for draft in drafts {
            for finding in draft.rewritten() {
                needs.stand_ins = needs.stand_ins.max(match finding.kind {
                    Kind::Kept => None,
                    Kind::RenamedInConst => Some(StandIns::Const),
                    _ => Some(StandIns::All),
                });
                if finding.tag == "_" {
                    let modules = draft.modules.iter().map(|module| module.in_crate.as_str());
                    needs.modules.extend(modules.map(str::to_owned));
                } else {
                    needs.tags.insert(finding.tag.clone());
                }
            }
        }
        needs
    }
}

/// Adds the change to the `assertions.toml` of `package`, and any warnings, to `plan`.
pub(super) fn plan(
    package: &Package,
    is_optional: bool,
    needs: &Needs,
    plan: &mut Plan,
) -> Result<()> {
    let dir = &package::directory(package)?;
    let path = dir.join(CONFIG_FILE);
    // The file may be new, or a link to a file that has been changed for another package.
    let path = path.canonicalize().unwrap_or(path);
    let position = plan.changes.iter().position(|change| change.path == path);
    let planned = position.map(|at| plan.changes.remove(at));
    if planned.is_none() && !path.exists() {
        let tags = needs.tags.iter().map(|tag| format!(", declare `{tag}`"));
        let tags = tags.collect::<Vec<_>>().concat();
        plan.warnings.push(format!(
            "{} has no {CONFIG_FILE}; in the file that its build script reads, set \
             `typecheck = true`{tags} and set `debug = [\"all\"]`",
            package.name,
        ));
        return Ok(());
    }
    let name = shell::relative(&path);
    let file = match planned.as_ref().and_then(|change| change.new.clone()) {
        Some(text) => TextFile::new(path, text),
        None => TextFile::read(&path)?,
    };
    let mut document = file.toml()?;
    let before = resolve(package, dir, file.text(), true)?;
    let mut heading = "";
    match document.get_mut("typecheck").and_then(Item::as_value_mut) {
        Some(setting) => editable::set(setting, true.into()),
        None => {
            heading = "# Disabled checks are still type-checked, as with `debug_assert!`.\ntypecheck = true\n\n";
        }
    }
    if !before.settings.typecheck && !before.tags.is_empty() {
        plan.warnings.push(format!(
            "`typecheck = true` in {name} also applies to the existing tags; set `typecheck = false` for \
             each tag whose checks use items under `#[cfg(assert_tag = ...)]`"
        ));
    }
    for tag in &needs.tags {
        if before.tags.iter().any(|declared| declared.name == *tag) {
            continue;
        }
        declare(&mut document, tag).with_context(|| format!("cannot declare `{tag}` in {name}"))?;
    }
    let text = format!("{heading}{document}");
    let change = file.with_text(&text);
    plan.changes.push(match planned {
        Some(Change { old, .. }) => Change { old, ..change },
        None => change,
    });

    let dev = resolve(package, dir, &text, true)?;
    let release = resolve(package, dir, &text, false)?;
    let off: Vec<_> = needs
        .modules
        .iter()
        .filter(|module| dev.modules.state(module).is_none())
        .map(|module| format!("{}{module}", dev.package))
        .collect();
    if !off.is_empty() {
        plan.warnings.push(format!(
            "the migrated checks in {} are disabled in dev builds; add \"all\" to the end of the \
             `debug` list in {name}",
            off.join(", "),
        ));
    }
    // We cannot tell in which builds the mapped macros were enabled, so the user has to compare.
    for (dev, release) in dev.tags.iter().zip(&release.tags) {
        if !needs.tags.contains(&dev.name) {
            continue;
        }
        let [in_dev, in_release] =
            [dev, release].map(|tag| if tag.active { "enabled" } else { "disabled" });
        let without_feature = if is_optional {
            format!(
                ", and compiled out without the feature `{FEATURE}` (map to `_` to keep those checks)"
            )
        } else {
            String::new()
        };
        plan.warnings.push(format!(
            "`{}` is {in_dev} in dev builds and {in_release} in release builds{without_feature}; if the mapped \
             macros ran in other builds, change [activate] in {name}",
            dev.name,
        ));
    }
    Ok(())
}

fn declare(document: &mut DocumentMut, tag: &str) -> Option<()> {
    let tags = document.entry("tags").or_insert_with(toml_edit::table);
    if let Some(only) = tags.as_str() {
        *tags = toml_edit::value(toml_edit::Array::from_iter([only]));
    }
    match tags.as_array_mut() {
        Some(names) => names.push(tag),
        None => _ = tags.as_table_like_mut()?.insert(tag, toml_edit::value("")),
    }
    Some(())
}

/// Resolves the configuration `text` for a build with the default features.
fn resolve(package: &Package, dir: &Path, text: &str, debug_assertions: bool) -> Result<Table> {
    let features = package::features_under(package, "default");
    let features = features.into_iter().map(str::to_owned).collect();
    let package = name::of_package(&package.name);
    Ok(builder::resolve(
        package,
        dir,
        text,
        debug_assertions,
        features,
    )?)
}
