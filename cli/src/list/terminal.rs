//! `--format table`

use tagassert_core::mode::Mode;
use tagassert_core::table::{ModuleRule, Tag};

use super::{Entry, Module};
use crate::columns::{self, Cell};
use crate::shell::{self, BOLD, DOUBTFUL, GOOD};

pub(super) fn render(entries: &[Entry<'_>]) -> String {
    entries.iter().map(package).collect::<Vec<_>>().join("\n")
}

fn package(
    entry @ Entry {
        name,
        version,
        table,
        sites,
    }: &Entry<'_>,
) -> String {
    let mut out = format!("{BOLD}{name} {version}{BOLD:#}\n");
    if !table.tags.is_empty() {
        let rows = table
            .tags
            .iter()
            .map(|tag| tag_row(tag, sites.of_tag(&tag.name)));
        out += &columns::render(
            ["TAG", "STATE", "MODE", "SITES", "CFG", "RULE", "FROM"],
            rows,
        );
    }
    let modules = entry.modules();
    let count = |modules: &mut dyn Iterator<Item = &Module>| modules.map(|it| it.sites).sum();
    let on: usize = count(&mut modules.iter().filter(|it| it.mode.is_some()));
    let all = shell::counted(count(&mut modules.iter()), "site");
    out.extend([
        "modules on: ",
        table.modules.extent(),
        &format!(" ({on} of {all})\n"),
    ]);
    if !modules.is_empty() {
        out += &columns::render(
            ["MODULE", "STATE", "MODE", "SITES"],
            modules.iter().map(module_row),
        );
    }
    if !table.module_rules.is_empty() {
        let rows = table.module_rules.iter().map(rule_row);
        out += &columns::render(["MODULE RULE", "STATE", "MODE", "FROM"], rows);
    }
    out
}

fn tag_row(tag: &Tag, sites: usize) -> [Cell; 7] {
    let (rule, origin) = tag.cause.as_ref().map_or(("no rule matches", ""), |cause| {
        (&cause.rule, &cause.origin)
    });
    [
        Cell::plain(&tag.name),
        state(tag.active),
        Cell::plain(tag.mode.name()),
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

fn module_row(Module { name, mode, sites }: &Module) -> [Cell; 4] {
    [
        Cell::plain(name),
        state(mode.is_some()),
        Cell::plain(mode.map_or("", Mode::name)),
        Cell::plain(sites.to_string()),
    ]
}

fn rule_row(ModuleRule { cause, mode }: &ModuleRule) -> [Cell; 4] {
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
