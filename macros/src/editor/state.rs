//! Which tags have fields or items that are compiled out while they are off. Showing the sites of
//! such a tag to the editor would draw false errors.
//!
//! A guess from the package's text is enough: no build depends on it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{env, fs};

use tagassert_core::syntax::expr::TagExpr;
use tagassert_core::table::Table;

/// How long one reading serves. The editor asks once for each site.
const SHELF_LIFE: Duration = Duration::from_secs(5);

/// The names in a package's conditions, with `_` for the modules.
struct Reading {
    package: PathBuf,
    time: Instant,
    names: HashSet<String>,
}

/// Whether a term of `expr`, or a tag that it implies, is named in a `cfg` or an `#[only]`.
pub(crate) fn may_name_state(expr: &TagExpr, table: &Table) -> bool {
    static LAST: Mutex<Option<Reading>> = Mutex::new(None);

    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    last.take_if(|it| it.package != package || it.time.elapsed() > SHELF_LIFE);
    let Reading { names, .. } = last.get_or_insert_with(|| {
        let mut names = HashSet::new();
        read(&package, &mut names);
        Reading {
            package,
            time: Instant::now(),
            names,
        }
    });

    let mut pending: Vec<_> = expr
        .leaves()
        .iter()
        .map(|(leaf, _)| leaf.to_string())
        .collect();
    let mut reached = HashSet::new();
    while let Some(name) = pending.pop() {
        let tag = table.tags.iter().find(|it| it.name == name);
        if reached.insert(name) {
            pending.extend(tag.into_iter().flat_map(|it| it.implies.clone()));
        }
    }
    !reached.is_disjoint(names)
}

fn read(dir: &Path, names: &mut HashSet<String>) {
    for entry in fs::read_dir(dir).into_iter().flatten().flatten() {
        let (path, name) = (entry.path(), entry.file_name());
        if entry.file_type().is_ok_and(|it| it.is_dir()) {
            let is_skipped = name == "target" || name.as_encoded_bytes().starts_with(b".");
            if !is_skipped && !path.join("Cargo.toml").exists() {
                read(&path, names);
            }
        } else if path.extension().is_some_and(|it| it == "rs") {
            names.extend(
                conditions(&fs::read_to_string(path).unwrap_or_default()).map(str::to_owned),
            );
        }
    }
}

fn conditions(source: &str) -> impl Iterator<Item = &str> {
    // There, `_` may stand for the tags of any scope.
    let has_scoped_items = arguments(source, "only(").any(|it| it == "_");
    let scopes = has_scoped_items
        .then(|| arguments(source, "scope("))
        .into_iter()
        .flatten();
    (arguments(source, "cfg(").chain(arguments(source, "only("))).chain(scopes)
}

/// The names between each `start` and the end of its attribute.
fn arguments<'a>(source: &'a str, start: &'a str) -> impl Iterator<Item = &'a str> {
    let is_in_name = |c: char| c.is_alphanumeric() || "_:".contains(c);
    (source.split(start).skip(1))
        .filter_map(|rest| rest.split([']', ';', '{']).next())
        .flat_map(move |text| text.split(move |c| !is_in_name(c)))
}
