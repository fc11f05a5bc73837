//! `--format table`

use tagassert_core::Mode;
use tagassert_core::table::{ModuleRule, Tag};

use tagassert_core::when::When;

use super::{Entry, Module};
use crate::columns::{self, Cell};
use crate::shell::{self, BOLD, DOUBTFUL, GOOD};

pub(super) fn render(entries: &[Entry<'_>]) -> String {
    let (idle, busy): (Vec<_>, Vec<_>) = entries.iter().partition(|it| it.is_idle());
    let names: Vec<_> = idle.iter().map(|it| it.name).collect();
    let summary = (!idle.is_empty()).then(|| format!("no tags or sites: {}\n", names.join(", ")));
    let parts: Vec<_> = busy.into_iter().map(package).chain(summary).collect();
    parts.join("\n")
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
            [
                "TAG", "STATE", "MODE", "WHEN", "SITES", "CFG", "RULE", "FROM",
            ],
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
            ["MODULE", "STATE", "MODE", "WHEN", "SITES"],
            modules.iter().map(module_row),
        );
    }
    if !table.module_rules.is_empty() {
        let rows = table.module_rules.iter().map(rule_row);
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
        when(tag.active, tag.when),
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
    let Module {
        name, mode, sites, ..
    } = module;
    [
        Cell::plain(name),
        state(mode.is_some()),
        Cell::plain(mode.map_or("", Mode::name)),
        when(mode.is_some(), module.when),
        Cell::plain(sites.to_string()),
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

fn when(active: bool, when: When) -> Cell {
    Cell::plain(if active {
        when.to_string()
    } else {
        String::new()
    })
}

fn state(active: bool) -> Cell {
    if active {
        Cell::styled("on", GOOD)
    } else {
        Cell::plain("off")
    }
}
