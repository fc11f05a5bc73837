//! The sites and the tags, with their counts.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use tagassert_core::cover::Listing;
use tagassert_core::form::Form;
use tagassert_core::name;

use super::findings::{Counts, Findings};
use crate::cargo::Workspace;
use crate::files;

pub(super) struct Report {
    /// In the order of the source.
    pub(super) sites: Vec<Site>,
    pub(super) tags: Vec<Tag>,
}

pub(super) struct Site {
    pub(super) package: String,
    /// From the root of the workspace.
    pub(super) file: String,
    pub(super) line: u32,
    pub(super) tags: Vec<String>,
    pub(super) form: Form,
    pub(super) condition: String,
    pub(super) state: State,
    pub(super) counts: Counts,
    /// Its number among the sites that one macro call makes of one text, and how many there are.
    pub(super) copy: (usize, usize),
}

/// Where rustc has met a site.
struct Occurrence {
    column: u32,
    compilation: u64,
    serial: usize,
}

/// Where a site is compiled twice, the earlier state counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum State {
    Counted,
    /// It is a `tag_fail!`, or its condition is the literal `false`, so it is not meant to run.
    Unreachable,
    /// It stands in const code.
    Uncountable,
    Off,
}

#[derive(Default)]
pub(super) struct Tag {
    pub(super) package: String,
    /// A declared tag, a module, or `true` for the sites that name neither.
    pub(super) name: String,
    /// Those that ought to run, or did.
    pub(super) sites: usize,
    pub(super) ran: usize,
    pub(super) counts: Counts,
}

impl Report {
    pub(super) fn new(findings: &Findings, workspace: &Workspace) -> Self {
        let package_name = |name: &str| {
            let member = workspace
                .selected
                .iter()
                .find(|it| name::of_package(&it.name) == name);
            member.map_or_else(|| name.to_owned(), |it| it.name.to_string())
        };
        let root = workspace.metadata.workspace_root.as_std_path();
        let mut twins: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (mut site, occurrence) in
            (findings.lookups.iter()).filter_map(|key| Site::read(key, findings, root))
        {
            site.package = package_name(&site.package);
            let Site {
                file,
                line,
                package,
                condition,
                form,
                ..
            } = &site;
            let place = (file.clone(), *line, occurrence.column, package.clone());
            let identity = (place, condition.clone(), site.tags.clone(), form.name());
            twins.entry(identity).or_default().push((site, occurrence));
        }
        let sites: Vec<_> = twins.into_values().flat_map(merge).collect();

        let mut tags: Vec<Tag> = Vec::new();
        let position = |tags: &mut Vec<Tag>, package: &str, name: &str| {
            tags.iter()
                .position(|it| it.package == package && it.name == name)
                .unwrap_or_else(|| {
                    tags.push(Tag {
                        package: package.to_owned(),
                        name: name.to_owned(),
                        ..Tag::default()
                    });
                    tags.len() - 1
                })
        };
        for table in &findings.tables {
            for tag in table.tags.iter().filter(|tag| tag.active) {
                position(&mut tags, &package_name(&table.package), &tag.name);
            }
        }
        for site in sites
            .iter()
            .filter(|it| it.state == State::Counted || it.counts.runs > 0)
        {
            for name in &site.tags {
                let at = position(&mut tags, &site.package, name);
                tags[at].sites += 1;
                tags[at].ran += usize::from(site.counts.runs > 0);
                tags[at].counts += Counts {
                    nanoseconds: site.counts.nanoseconds.max(0),
                    ..site.counts
                };
            }
        }
        tags.sort_by(|a, b| a.package.cmp(&b.package));
        Self { sites, tags }
    }
}

/// One file can be part of several targets, and one macro call can make several sites that look
/// alike. The nth in each compilation counts as the same.
fn merge(twins: Vec<(Site, Occurrence)>) -> Vec<Site> {
    let mut serials: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (_, it) in &twins {
        serials.entry(it.compilation).or_default().insert(it.serial);
    }
    let count = serials
        .values()
        .map(BTreeSet::len)
        .max()
        .unwrap_or_default();
    let mut merged = BTreeMap::new();
    for (mut site, it) in twins {
        let number = serials[&it.compilation].range(..=it.serial).count();
        site.copy = (number, count);
        let (counts, state) = (std::mem::take(&mut site.counts), site.state);
        let first = merged.entry(number).or_insert(site);
        first.counts += counts;
        first.state = first.state.min(state);
    }
    merged.into_values().collect()
}

impl Site {
    /// The site with this key. `None` if `key` is no site of this run.
    fn read(key: &str, findings: &Findings, root: &Path) -> Option<(Self, Occurrence)> {
        let (entry, place) = Listing::from_key(key, &findings.run)?;
        let [line, column, module, file] = place.splitn(4, ' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        let module = files::in_package(module).replace("r#", "");
        let mut tables = findings
            .tables
            .iter()
            .filter(|table| table.package == entry.package);
        let state = if !tables.any(|it| match it.modules.state(&module) {
            Some(_) => entry.is_on_with_module,
            None => entry.is_on_without_module,
        }) {
            State::Off
        } else if !entry.is_countable {
            State::Uncountable
        } else if entry.text == "false" || entry.form == Form::Fail {
            State::Unreachable
        } else {
            State::Counted
        };
        let name = |tag: &String| {
            if tag == "_" {
                format!("{}{module}", entry.package)
            } else {
                tag.clone()
            }
        };
        let mut tags: Vec<_> = entry.tags.iter().map(name).collect();
        if tags.is_empty() {
            tags.push("true".to_owned());
        }
        let site = Self {
            package: entry.package,
            file: relative(Path::new(file), root),
            line: line.parse().ok()?,
            tags,
            form: entry.form,
            condition: entry.text,
            state,
            counts: findings.counts.get(key).copied().unwrap_or_default(),
            copy: (1, 1),
        };
        let occurrence = Occurrence {
            column: column.parse().ok()?,
            compilation: entry.compilation,
            serial: entry.serial,
        };
        Some((site, occurrence))
    }

    /// What the tests have failed to do here.
    pub(super) fn miss(&self) -> Option<&'static str> {
        match self.state {
            State::Counted if self.counts.runs == 0 => Some("never ran"),
            State::Counted if self.form == Form::Sometimes && self.counts.truths == 0 => {
                Some("never true")
            }
            _ => None,
        }
    }
}

impl Counts {
    pub(super) fn time(self) -> Duration {
        Duration::from_nanos(self.nanoseconds.try_into().unwrap_or_default())
    }
}

/// Without the `..` that `#[path]` leaves.
fn relative(file: &Path, root: &Path) -> String {
    let mut plain = PathBuf::new();
    for component in file.strip_prefix(root).unwrap_or(file).components() {
        match component {
            Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
            _ => plain.push(component),
        }
    }
    plain
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}
