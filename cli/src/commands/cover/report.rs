//! Turns the [`Findings`] of a run into a list of call sites and tags with their counts, which each
//! output format then prints.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use tagassert_core::cover::Listing;
use tagassert_core::form::Form;
use tagassert_core::name;
use tagassert_core::table::Table;

use super::counts::{Counts, Time};
use super::findings::Findings;
use crate::cargo::dep_info::DepInfo;
use crate::cargo::workspace::Workspace;
use crate::source::module_path;

#[derive(Default)]
pub(super) struct Report {
    /// The call sites, in the order of the source.
    pub(super) sites: Vec<Site>,
    pub(super) tags: Vec<Tag>,
    /// The checks that have stayed standard `debug_assert!` calls.
    pub(super) skipped: Vec<Absent>,
    /// The checks in the source of the selected members that the command has not compiled.
    pub(super) not_compiled: Vec<Absent>,
}

/// A check that has no counter.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Absent {
    pub(super) package: String,
    pub(super) file: String,
    /// See [`Site::shown_file`].
    #[serde(skip)]
    pub(super) shown_file: String,
    pub(super) line: u32,
    /// Why the check is skipped.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) cause: Option<String>,
}

pub(super) struct Site {
    pub(super) package: String,
    /// The path from the root of the workspace.
    pub(super) file: String,
    /// The same, except that a dependency's file is `NAME-VERSION/src/...`.
    pub(super) shown_file: String,
    pub(super) line: u32,
    pub(super) tags: Vec<String>,
    /// The path of its module after the package's name, if this run has seen it name the module.
    pub(super) module: Option<String>,
    pub(super) form: Form,
    pub(super) condition: String,
    pub(super) status: Status,
    pub(super) counts: Counts,
    /// If one macro call expands to several identical checks, the number of this one and their
    /// total.
    pub(super) copy: (usize, usize),
}

/// A site as one compilation has listed it.
struct Listed {
    site: Site,
    column: u32,
    /// See [`Listing::compilation`].
    compilation: u64,
    serial: usize,
}

/// If a check is compiled twice with different statuses, the one that is listed first here applies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Status {
    Counted,
    /// The site is a `tag_fail!`, or its condition is the literal `false`, so it is not meant to
    /// run.
    Unreachable,
    /// The site is in const code.
    Uncountable,
    Off,
}

#[derive(Default)]
pub(super) struct Tag {
    pub(super) package: String,
    /// A declared tag, a module, or `true` for the sites that name neither.
    pub(super) name: String,
    /// How many sites are expected to run, or did run.
    pub(super) sites: usize,
    pub(super) ran: usize,
    pub(super) counts: Counts,
    pub(super) time: Time,
}

impl Report {
    pub(super) fn new(findings: &Findings<'_>, workspace: &Workspace) -> Self {
        let package_name = |name: &str| {
            let mut members = workspace.selected.iter();
            match members.find(|member| name::of_package(&member.name) == name) {
                Some(member) => member.name.to_string(),
                None => name.to_owned(),
            }
        };
        let mut duplicates: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for mut listed in Listed::all(findings, workspace) {
            let site = &mut listed.site;
            site.package = package_name(&site.package);
            let place = (
                site.file.clone(),
                site.line,
                listed.column,
                site.package.clone(),
            );
            let text = (site.condition.clone(), site.tags.clone(), site.form.name());
            duplicates.entry((place, text)).or_default().push(listed);
        }
        let mut report = Self {
            sites: duplicates.into_values().flat_map(merge).collect(),
            ..Self::default()
        };
        for table in &findings.tables {
            for tag in table.tags.iter().filter(|tag| tag.active) {
                Tag::find_or_add(&mut report.tags, &package_name(&table.package), &tag.name);
            }
        }
        report
    }

    /// Adds the sites to their tags. Call this once, when `sites` is complete.
    pub(super) fn sum_tags(&mut self) {
        for site in &self.sites {
            if site.status != Status::Counted && site.counts.runs == 0 {
                continue;
            }
            for name in &site.tags {
                let tag = Tag::find_or_add(&mut self.tags, &site.package, name);
                tag.sites += 1;
                tag.ran += usize::from(site.counts.runs > 0);
                tag.counts += site.counts;
                tag.time += site.counts.time();
            }
        }
        self.tags.sort_by(|a, b| a.package.cmp(&b.package));
    }

    /// The checks that are expected to run.
    pub(super) fn counted(&self) -> impl Iterator<Item = &Site> {
        self.sites
            .iter()
            .filter(|site| site.status == Status::Counted)
    }

    /// How many checks are expected to run, but never did.
    pub(super) fn never_ran(&self) -> usize {
        self.counted().filter(|site| site.counts.runs == 0).count()
    }

    /// The checks that never ran, or were never true.
    pub(super) fn missed(&self) -> impl Iterator<Item = &Site> {
        self.sites.iter().filter(|site| site.miss().is_some())
    }
}

impl Tag {
    /// Finds the tag with this name in `tags`, or adds it.
    pub(super) fn find_or_add<'a>(
        tags: &'a mut Vec<Self>,
        package: &str,
        name: &str,
    ) -> &'a mut Self {
        let found = tags
            .iter()
            .position(|tag| tag.package == package && tag.name == name);
        let index = found.unwrap_or(tags.len());
        if found.is_none() {
            tags.push(Self {
                package: package.to_owned(),
                name: name.to_owned(),
                ..Self::default()
            });
        }
        &mut tags[index]
    }
}

/// Merges call sites that have the same location and text.
///
/// One file can be part of several targets, and one macro call can expand to several identical
/// checks. So the first of them in each compilation is taken to be the same check, and so is the
/// second, and so on.
fn merge(duplicates: Vec<Listed>) -> Vec<Site> {
    let mut serials: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for listed in &duplicates {
        serials
            .entry(listed.compilation)
            .or_default()
            .insert(listed.serial);
    }
    let count = serials.values().map(BTreeSet::len).max().unwrap_or(0);
    let mut merged = BTreeMap::new();
    for Listed {
        mut site,
        compilation,
        serial,
        ..
    } in duplicates
    {
        let number = serials[&compilation].range(..=serial).count();
        site.copy = (number, count);
        match merged.entry(number) {
            Entry::Vacant(entry) => _ = entry.insert(site),
            Entry::Occupied(mut first) => first.get_mut().add(&site),
        }
    }
    merged.into_values().collect()
}

impl Listed {
    fn all(findings: &Findings<'_>, workspace: &Workspace) -> Vec<Self> {
        let mut sites = Vec::new();
        for (record, DepInfo { files, lookups, .. }) in &findings.crates {
            let names = |file: &str| {
                let real = record.paths.real(file, files);
                let shown = record.paths.shown(&real);
                [real, shown].map(|path| workspace.relative(&path))
            };
            sites.extend(
                lookups
                    .iter()
                    .filter_map(|key| Self::read(key, findings, &names)),
            );
        }
        sites
    }

    /// Reads the site with this key. Returns `None` if the key does not belong to a site of this
    /// run. `names` returns the two names for a file.
    fn read(
        key: &str,
        findings: &Findings<'_>,
        names: &dyn Fn(&str) -> [String; 2],
    ) -> Option<Self> {
        let (listing, place) = Listing::from_key(key, &findings.run)?;
        let [line, column, module, file] = place.splitn(4, ' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        let module = module_path::in_crate(module);
        let line = line.parse().ok()?;
        let is_on = |table: &Table| match table.check_state(&module, line) {
            _ if table.package != listing.package => false,
            Some(_) => listing.is_on_with_module,
            None => listing.is_on_without_module,
        };
        let status = if !findings.tables.iter().any(is_on) {
            Status::Off
        } else if !listing.is_countable {
            Status::Uncountable
        } else if listing.text == "false" || listing.form == Form::Fail {
            Status::Unreachable
        } else {
            Status::Counted
        };
        let name = |tag: &String| match tag.as_str() {
            "_" => format!("{}{module}", listing.package),
            _ => tag.clone(),
        };
        let mut tags: Vec<_> = listing.tags.iter().map(name).collect();
        if tags.is_empty() {
            tags.push("true".to_owned());
        }
        let [file, shown_file] = names(file);
        let module = listing.tags.iter().any(|tag| tag == "_").then_some(module);
        let site = Site {
            module,
            package: listing.package,
            file,
            shown_file,
            line,
            tags,
            form: listing.form,
            condition: listing.text,
            status,
            counts: findings.counts_of(key),
            copy: (1, 1),
        };
        Some(Self {
            site,
            column: column.parse().ok()?,
            compilation: listing.compilation,
            serial: listing.serial,
        })
    }
}

impl Site {
    /// Adds what is known about the same check from another compilation, or another run.
    pub(super) fn add(&mut self, other: &Self) {
        self.counts += other.counts;
        self.status = self.status.min(other.status);
    }

    /// Why `--deny-unrun` objects to this check, if it does.
    pub(super) fn miss(&self) -> Option<&'static str> {
        match self.status {
            Status::Counted if self.counts.runs == 0 => Some("never ran"),
            Status::Counted if self.hits() == 0 && !self.counts.is_incomplete => Some("never true"),
            _ => None,
        }
    }

    /// How often the check ran or, for a `tag_sometimes!`, how often its condition was true.
    pub(super) fn hits(&self) -> u64 {
        match self.form {
            Form::Sometimes => self.counts.truths,
            _ => self.counts.runs,
        }
    }
}

#[cfg(test)]
impl Site {
    pub(super) fn example(file: &str, condition: &str, runs: u64) -> Self {
        Self {
            package: "app".to_owned(),
            file: file.to_owned(),
            shown_file: file.to_owned(),
            line: 1,
            tags: vec!["app".to_owned()],
            module: Some(String::new()),
            form: Form::Assert,
            condition: condition.to_owned(),
            status: Status::Counted,
            counts: Counts {
                runs,
                ..Counts::default()
            },
            copy: (1, 1),
        }
    }
}
