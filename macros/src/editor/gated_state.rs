//! Which tags have fields or items that are compiled out while they are off. Showing the sites of
//! such a tag to the editor would draw false errors.
//!
//! A guess from the package's text is enough: no build depends on it.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{env, fs};

use tagassert_core::syntax::expr::TagExpr;
use tagassert_core::table::Table;
use tagassert_core::{files, graph};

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
    let reading = last.get_or_insert_with(|| Reading {
        names: read(&package),
        package,
        time: Instant::now(),
    });
    let leaves = expr.leaves().into_iter().map(|(leaf, _)| leaf.to_string());
    let reached = graph::reach(leaves, |name| table.implied_by(name).to_vec());
    reached.iter().any(|it| reading.names.contains(it))
}

fn read(package: &Path) -> HashSet<String> {
    let is_output = |name: &OsStr| name == "target" || name.as_encoded_bytes().starts_with(b".");
    let files = files::of_rust(package, &|dir| !dir.file_name().is_some_and(is_output));
    let texts: Vec<_> = files.iter().flat_map(fs::read_to_string).collect();
    let names = texts.iter().flat_map(|it| conditions(it));
    names.map(str::to_owned).collect()
}

fn conditions(source: &str) -> impl Iterator<Item = &str> {
    // There, `_` may stand for the tags of any scope.
    let has_scoped_items = arguments(source, "only(").any(|it| it == "_");
    let scopes = arguments(source, "scope(").filter(move |_| has_scoped_items);
    (arguments(source, "cfg(").chain(arguments(source, "only("))).chain(scopes)
}

/// The names between each `start` and the end of its attribute.
fn arguments<'a>(source: &'a str, start: &'a str) -> impl Iterator<Item = &'a str> {
    let is_in_name = |c: char| c.is_alphanumeric() || "_:".contains(c);
    (source.split(start).skip(1))
        .filter_map(|rest| rest.split([']', ';', '{']).next())
        .flat_map(move |text| text.split(move |c| !is_in_name(c)))
}
