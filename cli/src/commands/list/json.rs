//! The output of `list --format json`. The fields are public API, listed in `docs/command.md`.

use serde_json::{Value, json};
use tagassert_core::Mode;
use tagassert_core::table::{ModuleRule, Tag};

use super::{Listed, Module};
use crate::cargo::unmatched::Unmatched;
use crate::source::check_counts::CheckCounts;

pub(super) fn render(packages: &[Listed<'_>], unmatched: &Unmatched) -> String {
    let packages: Vec<_> = packages.iter().map(package).collect();
    let [rules, variables] = [&unmatched.rules, &unmatched.variables]
        .map(|list| list.iter().map(|(what, _)| what).collect::<Vec<_>>());
    let whole =
        json!({ "packages": packages, "unmatched_rules": rules, "unmatched_variables": variables });
    format!("{whole:#}\n")
}

fn package(package: &Listed<'_>) -> Value {
    let Listed { table, sites, .. } = package;
    let tags: Vec<_> = table.tags.iter().map(|entry| tag(entry, sites)).collect();
    let rules: Vec<_> = table.module_rules.iter().map(module_rule).collect();
    let modules: Vec<_> = package.modules.iter().map(module).collect();
    json!({
        "name": package.name,
        "version": package.version,
        "tags": tags,
        "modules": { "on": table.modules.extent(), "sites": sites.of_modules(), "rules": rules, "list": modules },
    })
}

fn tag(tag: &Tag, counts: &CheckCounts) -> Value {
    let sites = counts.of_tag(&tag.name);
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

fn module(module: &Module) -> Value {
    json!({
        "name": module.name,
        "active": module.mode.is_some(),
        "mode": module.mode.map(Mode::name),
        "when": module.when.to_string(),
        "sites": module.sites,
    })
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
