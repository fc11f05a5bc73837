//! The sites and the tags, with their counts.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use tagassert_core::cover::Listing;
use tagassert_core::form::Form;
use tagassert_core::name;
use tagassert_core::table::Table;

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
    pub(super) status: Status,
    pub(super) counts: Counts,
    /// The site's number among those that one macro call makes of one text, and how many there are.
    pub(super) copy: (usize, usize),
    column: u32,
    /// The compilation that the site's [`Listing`] comes from.
    compilation: u64,
    serial: usize,
}

/// Where a site is compiled twice, the earlier status counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Counted,
    /// The site is a `tag_fail!`, or its condition is the literal `false`, so it is not meant to run.
    Unreachable,
    /// The site stands in const code.
    Uncountable,
    Off,
}

#[derive(Default)]
pub(super) struct Tag {
    pub(super) package: String,
    /// A declared tag, a module, or `true` for the sites that name neither.
    pub(super) name: String,
    /// How many sites ought to run, or did.
    pub(super) sites: usize,
    pub(super) ran: usize,
    pub(super) counts: Counts,
}

impl Report {
    pub(super) fn new(findings: &Findings, workspace: &Workspace) -> Self {
        let package_name = |name: &str| {
            let member = (workspace.selected.iter()).find(|it| name::of_package(&it.name) == name);
            member.map_or_else(|| name.to_owned(), |it| it.name.to_string())
        };
        let root = workspace.metadata.workspace_root.as_std_path();
        let mut twins: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for mut site in (findings.lookups.iter()).filter_map(|key| Site::read(key, findings, root))
        {
            site.package = package_name(&site.package);
            let place = (
                site.file.clone(),
                site.line,
                site.column,
                site.package.clone(),
            );
            let text = (site.condition.clone(), site.tags.clone(), site.form.name());
            twins.entry((place, text)).or_default().push(site);
        }
        let sites: Vec<_> = twins.into_values().flat_map(merge).collect();

        let mut tags = Vec::new();
        for table in &findings.tables {
            for tag in table.tags.iter().filter(|tag| tag.active) {
                Tag::among(&mut tags, &package_name(&table.package), &tag.name);
            }
        }
        for site in (sites.iter()).filter(|it| it.status == Status::Counted || it.counts.runs > 0) {
            for name in &site.tags {
                let tag = Tag::among(&mut tags, &site.package, name);
                tag.sites += 1;
                tag.ran += usize::from(site.counts.runs > 0);
                tag.counts += site.counts;
            }
        }
        tags.sort_by(|a, b| a.package.cmp(&b.package));
        Self { sites, tags }
    }

    /// How many checks never ran, or were never true.
    pub(super) fn misses(&self) -> usize {
        self.sites.iter().filter_map(Site::miss).count()
    }
}

impl Tag {
    /// The tag with this name among `tags`, to which it is added if it is new.
    fn among<'a>(tags: &'a mut Vec<Self>, package: &str, name: &str) -> &'a mut Self {
        let is_other = |it: &&Self| it.package != package || it.name != name;
        let at = tags.iter().take_while(is_other).count();
        if at == tags.len() {
            tags.push(Self::default());
            (tags[at].package, tags[at].name) = (package.to_owned(), name.to_owned());
        }
        &mut tags[at]
    }
}

/// One file can be part of several targets, and one macro call can make several sites that look
/// alike. The nth in each compilation counts as the same.
fn merge(twins: Vec<Site>) -> Vec<Site> {
    let mut serials: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for it in &twins {
        serials.entry(it.compilation).or_default().insert(it.serial);
    }
    let count = serials.values().map(BTreeSet::len).max().unwrap_or(0);
    let mut merged = BTreeMap::new();
    for mut site in twins {
        let number = serials[&site.compilation].range(..=site.serial).count();
        site.copy = (number, count);
        let (counts, status) = (std::mem::take(&mut site.counts), site.status);
        let first = merged.entry(number).or_insert(site);
        first.counts += counts;
        first.status = first.status.min(status);
    }
    for Site { counts, .. } in merged.values_mut() {
        counts.nanoseconds = counts.nanoseconds.max(0);
    }
    merged.into_values().collect()
}

impl Site {
    /// The site with this key. `None` if `key` is no site of this run.
    fn read(key: &str, findings: &Findings, root: &Path) -> Option<Self> {
        let (listing, place) = Listing::from_key(key, &findings.run)?;
        let [line, column, module, file] = place.splitn(4, ' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        let module = files::in_package(module).replace("r#", "");
        let is_on = |table: &Table| match table.modules.state(&module) {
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
        Some(Self {
            package: listing.package,
            file: relative(Path::new(file), root),
            line: line.parse().ok()?,
            tags,
            form: listing.form,
            condition: listing.text,
            status,
            counts: findings.counts.get(key).copied().unwrap_or_default(),
            copy: (1, 1),
            column: column.parse().ok()?,
            compilation: listing.compilation,
            serial: listing.serial,
        })
    }

    /// What the tests have failed to do here.
    pub(super) fn miss(&self) -> Option<&'static str> {
        match self.status {
            Status::Counted if self.counts.runs == 0 => Some("never ran"),
            Status::Counted if self.hits() == 0 => Some("never true"),
            _ => None,
        }
    }

    /// How often it has done what it is there for: to run, or for a `tag_sometimes!`, to be true.
    pub(super) fn hits(&self) -> u64 {
        match self.form {
            Form::Sometimes => self.counts.truths,
            _ => self.counts.runs,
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
    (plain.to_string_lossy()).replace(std::path::MAIN_SEPARATOR, "/")
}
