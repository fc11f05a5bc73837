//! The output of `list --format table`, which is the default.

use tagassert_core::Mode;
use tagassert_core::markdown::when_cell;
use tagassert_core::table::{ModuleRule, Tag};

use super::{Listed, Module};
use crate::output::columns::{self, Cell};
use crate::output::shell::{self, BOLD, DOUBTFUL, GOOD};

pub(super) fn render(packages: &[Listed<'_>]) -> String {
    let (empty, others): (Vec<_>, Vec<_>) = packages.iter().partition(|package| package.is_empty());
    let names: Vec<_> = empty.iter().map(|package| package.name).collect();
    let summary = (!empty.is_empty()).then(|| format!("no tags or checks: {}\n", names.join(", ")));
    let parts: Vec<_> = others.into_iter().map(package).chain(summary).collect();
    parts.join("\n")
}

fn package(package: &Listed<'_>) -> String {
    let Listed { table, modules, .. } = package;
    let mut out = format!("{BOLD}{} {}{BOLD:#}\n", package.name, package.version);
    if !table.tags.is_empty() {
        let rows = table
            .tags
            .iter()
            .map(|tag| tag_row(tag, package.sites.of_tag(&tag.name)));
        let headings = [
            "TAG", "STATE", "MODE", "WHEN", "CHECKS", "CFG", "RULE", "FROM",
        ];
        out += &columns::render(headings, rows);
        out += "\n";
    }
    let on: usize = modules
        .iter()
        .filter_map(|module| module.mode.map(|_| module.sites))
        .sum();
    let all = modules.iter().map(|module| module.sites).sum();
    let summary = format!("{on} of {} enabled\n", shell::counted(all, "module check"));
    out += &summary;
    if !modules.is_empty() {
        let rows = modules.iter().map(module_row);
        out += &columns::render(["MODULE", "STATE", "MODE", "WHEN", "CHECKS"], rows);
    }
    if !table.module_rules.is_empty() {
        let rows = table.module_rules.iter().map(rule_row);
        out += "\n";
        out += &columns::render(["MODULE RULE", "STATE", "MODE", "FROM"], rows);
    }
    out
}

fn tag_row(tag: &Tag, sites: usize) -> [Cell; 8] {
    let (rule, origin) = tag.cause.as_ref().map_or(("no rule matches", ""), |cause| {
        (&cause.rule, &cause.origin)
    });
    [
        Cell::plain(&tag.name),
        state(tag.active),
        Cell::plain(tag.mode.name()),
        Cell::plain(when_cell(tag.active, tag.when)),
        if sites == 0 {
            Cell::styled("0 (unused)", DOUBTFUL)
        } else {
            Cell::plain(sites.to_string())
        },
        Cell::plain(tag.cfg()),
        Cell::plain(rule),
        Cell::plain(origin),
    ]
}

fn module_row(module: &Module) -> [Cell; 5] {
    let Module { name, mode, .. } = module;
    [
        Cell::plain(name),
        state(mode.is_some()),
        Cell::plain(mode.map_or("", Mode::name)),
        Cell::plain(when_cell(mode.is_some(), module.when)),
        Cell::plain(module.sites.to_string()),
    ]
}

fn rule_row(ModuleRule { cause, mode, .. }: &ModuleRule) -> [Cell; 4] {
    [
        Cell::plain(&cause.rule),
        state(mode.is_some()),
        Cell::plain(mode.map_or("", Mode::name)),
        Cell::plain(&cause.origin),
    ]
}

fn state(active: bool) -> Cell {
    if active {
        Cell::styled("on", GOOD)
    } else {
        Cell::plain("off")
    }
}
