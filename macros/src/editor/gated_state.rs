//! Guesses which tags have fields or items that are compiled out while the tag is disabled. Showing
//! the checks of such a tag to the editor would cause false errors.
//!
//! A guess from the package's source text is enough, because no build depends on it.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{env, fs};

use tagassert_core::syntax::expr::TagExpr;
use tagassert_core::table::Table;
use tagassert_core::{files, graph};

/// How long a scan of the package is reused. The editor expands each check separately.
const MAX_AGE: Duration = Duration::from_secs(5);

/// The names that appear in a package's `cfg` and `#[only]` attributes, with `_` for modules.
struct Scan {
    package: PathBuf,
    time: Instant,
    names: HashSet<String>,
}

/// Whether a term of `expr`, or a tag that it implies, is named in a `cfg` or an `#[only]`.
pub(crate) fn may_name_state(expr: &TagExpr, table: &Table) -> bool {
    static LAST: Mutex<Option<Scan>> = Mutex::new(None);

    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    last.take_if(|scan| scan.package != package || scan.time.elapsed() > MAX_AGE);
    let scan = last.get_or_insert_with(|| Scan {
        names: read(&package),
        package,
        time: Instant::now(),
    });
    let leaves = expr.leaves().into_iter().map(|(leaf, _)| leaf.to_string());
    let reached = graph::reach(leaves, |name| table.implied_by(name).to_vec());
    reached.iter().any(|name| scan.names.contains(name))
}

fn read(package: &Path) -> HashSet<String> {
    let is_output = |name: &OsStr| name == "target" || name.as_encoded_bytes().starts_with(b".");
    let files = files::of_rust(package, &|dir| !dir.file_name().is_some_and(is_output));
    let texts: Vec<_> = files.iter().flat_map(fs::read_to_string).collect();
    let names = texts.iter().flat_map(|text| conditions(text));
    names.map(str::to_owned).collect()
}

fn conditions(source: &str) -> impl Iterator<Item = &str> {
    // In `#[only(_)]`, the `_` may stand for the tags of any scope.
    let has_scoped_items = arguments(source, "only(").any(|name| name == "_");
    let scopes = arguments(source, "scope(").filter(move |_| has_scoped_items);
    arguments(source, "cfg(")
        .chain(arguments(source, "only("))
        .chain(scopes)
}

/// Returns the names between each occurrence of `start` and the end of its attribute.
fn arguments<'a>(source: &'a str, start: &'a str) -> impl Iterator<Item = &'a str> {
    let is_in_name = |c: char| c.is_alphanumeric() || "_:".contains(c);
    source
        .split(start)
        .skip(1)
        .filter_map(|rest| rest.split([']', ';', '{']).next())
        .flat_map(move |text| text.split(move |c| !is_in_name(c)))
}
