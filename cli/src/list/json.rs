//! `--format json`. The fields are public API, listed in `docs/command.md`.

use serde_json::{Value, json};
use tagassert_core::Mode;
use tagassert_core::table::{ModuleRule, Tag};

use super::{Entry, Module};
use crate::unmatched::Unmatched;

pub(super) fn render(entries: &[Entry<'_>], unmatched: &Unmatched) -> String {
    let packages: Vec<_> = entries.iter().map(package).collect();
    let [rules, variables] = [&unmatched.rules, &unmatched.variables]
        .map(|list| list.iter().map(|(what, _)| what).collect::<Vec<_>>());
    let whole =
        json!({ "packages": packages, "unmatched_rules": rules, "unmatched_variables": variables });
    format!("{whole:#}\n")
}

fn package(
    entry @ Entry {
        name,
        version,
        table,
        sites,
    }: &Entry<'_>,
) -> Value {
    let tags: Vec<_> = table
        .tags
        .iter()
        .map(|it| tag(it, sites.of_tag(&it.name)))
        .collect();
    let rules: Vec<_> = table.module_rules.iter().map(module_rule).collect();
    let modules: Vec<_> = entry.modules().iter().map(module).collect();
    json!({
        "name": name,
        "version": version,
        "tags": tags,
        "modules": { "on": table.modules.extent(), "sites": sites.of_modules(), "rules": rules, "list": modules },
    })
}

fn tag(tag: &Tag, sites: usize) -> Value {
    json!({
        "name": tag.name,
        "doc": tag.doc,
        "active": tag.active,
        "mode": tag.mode.name(),
        "when": tag.when.to_string(),
        "stateless": tag.settings.stateless,
        "typecheck": tag.settings.typecheck,
    "operands": tag.settings.operands,
        "cfg": tag.cfg(),
        "sites": sites,
        "unused": sites == 0,
        "rule": tag.cause.as_ref().map(|cause| &cause.rule),
        "origin": tag.cause.as_ref().map(|cause| &cause.origin),
    })
}

fn module(
    Module {
        name,
        mode,
        when,
        sites,
    }: &Module,
) -> Value {
    json!({ "name": name, "active": mode.is_some(), "mode": mode.map(Mode::name), "when": when.to_string(), "sites": sites })
}

fn module_rule(ModuleRule { cause, mode, when }: &ModuleRule) -> Value {
    json!({
        "rule": cause.rule,
        "active": mode.is_some(),
        "mode": mode.map(Mode::name),
        "when": when.to_string(),
        "origin": cause.origin,
    })
}
