//! Groups the checks by the rule that can control them: a tag, or one line of a module.

use std::collections::BTreeMap;
use std::ptr;

use tagassert_core::table::{Table, Tag};
use tagassert_core::when::When;
use tagassert_core::{Mode, graph, name};

use super::choice::Load;
use crate::cargo::variables;
use crate::commands::cover::findings::Findings;
use crate::commands::cover::report::Site;

/// The checks that one rule can control.
pub(super) struct Subject<'a> {
    pub(super) pattern: String,
    pub(super) mode: Mode,
    pub(super) is_tag: bool,
    pub(super) sites: Vec<&'a Site>,
    pub(super) load: Load,
}

impl Subject<'_> {
    pub(super) fn has(&self, site: &Site) -> bool {
        self.sites.iter().any(|own| ptr::eq(*own, site))
    }
}

/// Returns the subjects of the enabled `sites`. A check with several tags is part of each.
pub(super) fn of<'a>(sites: &[&'a Site], findings: &Findings<'_>) -> Vec<Subject<'a>> {
    // Two versions of a package have the same patterns.
    let mut subjects = BTreeMap::new();
    for table in &findings.tables {
        let mut own = sites.to_vec();
        own.retain(|site| name::of_package(&site.package) == table.package);
        let tags = table.tags.iter().filter(|tag| tag.active);
        let tags = tags.map(|tag| of_tag(tag, table, &own, findings));
        for subject in tags.chain(of_lines(table, &own)) {
            subjects.insert(subject.pattern.clone(), subject);
        }
    }
    subjects.into_values().collect()
}

fn of_tag<'a>(
    tag: &Tag,
    table: &Table,
    sites: &[&'a Site],
    findings: &Findings<'_>,
) -> Subject<'a> {
    let named = |name: &String| -> Vec<_> {
        sites
            .iter()
            .copied()
            .filter(|site| site.tags.contains(name))
            .collect()
    };
    let own = named(&tag.name);
    let can_be_sampled =
        tag.settings.stateless && tag.when == When::Always && tag.implies.is_empty();
    let mut load = load(&own, can_be_sampled);
    // The tag enables those that it implies. With their time and a little more, it is kept only if
    // they are.
    for implied in graph::reach(&tag.implies, |name| table.implied_by(name)) {
        load.time += self::load(&named(implied), false).time + 1;
    }

    let mut pattern = variables::rule_for(&tag.name, table);
    let mut others = findings.tables.iter().chain(&findings.other_tables);
    let is_shared = others.any(|other| {
        let has_tag = other
            .tags
            .iter()
            .any(|it| name::is_within(&it.name, &tag.name));
        other.package != table.package && (has_tag || name::is_within(&tag.name, &other.package))
    });
    if is_shared {
        pattern = format!("{}::{}$", table.package, tag.name);
    }
    Subject {
        pattern,
        mode: tag.mode,
        is_tag: true,
        sites: own,
        load,
    }
}

fn of_lines<'a>(table: &Table, sites: &[&'a Site]) -> Vec<Subject<'a>> {
    let mut lines: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for &site in sites {
        if let Some(module) = &site.module {
            lines.entry((module, site.line)).or_default().push(site);
        }
    }
    let subject = |((module, line), sites): ((&String, u32), Vec<&'a Site>)| {
        let (mode, when) = table.check_state(module, line)?;
        Some(Subject {
            pattern: format!("{}{module}:{line}", table.package),
            mode,
            is_tag: false,
            load: load(&sites, table.settings.stateless && when == When::Always),
            sites,
        })
    };
    lines.into_iter().filter_map(subject).collect()
}

fn load(sites: &[&Site], can_be_sampled: bool) -> Load {
    Load {
        time: sites.iter().map(|site| site.counts.cpu_time()).sum(),
        runs: sites.iter().map(|site| site.counts.runs).sum(),
        can_be_sampled,
    }
}
