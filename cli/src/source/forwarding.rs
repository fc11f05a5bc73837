//! Generates and recognises the macros that `migrate --keep-names` adds to a crate. They shadow
//! `debug_assert!` and its variants, so that `ASSERT_TAGS` controls the existing calls.

use std::path::{Path, PathBuf};

use cargo_metadata::Package;
use proc_macro2::TokenTree;
use tagassert_core::syntax::tokens;

use super::files;
use super::mapping::{self, DEBUG_ASSERTS};

/// Returns a definition of the macro `name` that forwards to tagassert's equivalent. `facade` is
/// the path of the tagassert crate.
pub(crate) fn definition(name: &str, facade: &str) -> String {
    let ours = mapping::form(name).name();
    format!(
        "macro_rules! {name} {{\n    ($($arguments:tt)*) => {{ {facade}::{ours}!(_, $($arguments)*) }};\n}}\n"
    )
}

/// Returns the name of the standard macro, if `before` and `body` are such a forwarding definition.
/// The match is loose, because the definition may have been written by hand.
pub(crate) fn defined(before: &[TokenTree], body: &TokenTree) -> Option<&'static str> {
    let name = tokens::defined_macro(before)?;
    let name = DEBUG_ASSERTS
        .into_iter()
        .find(|standard| name == standard)?;
    let call = format!("{}!(_,", mapping::form(name).name());
    let text = body.to_string().replace(char::is_whitespace, "");
    text.contains(&call).then_some(name)
}

/// Returns the names of the forwarding definitions at the top level of the file `trees`.
pub(crate) fn defined_in(trees: &[TokenTree]) -> impl Iterator<Item = &'static str> {
    (0..trees.len()).filter_map(|at| defined(&trees[..at], &trees[at]))
}

/// Whether the file at `path` has a forwarding definition.
pub(crate) fn are_in(path: &Path) -> bool {
    tokens::of_file(path).is_some_and(|trees| defined_in(&trees).next().is_some())
}

/// Whether `package` defines a `debug_assert!` that does not forward to tagassert.
pub(crate) fn defines_own_macro(package: &Package) -> bool {
    let is_own = |before: &[TokenTree], body: &TokenTree| {
        let name = tokens::defined_macro(before);
        name.is_some_and(|name| name == DEBUG_ASSERTS[0]) && defined(before, body).is_none()
    };
    let paths = files::of(&package.targets).into_keys();
    let mut sources = paths.filter_map(|path| tokens::of_file(&path));
    sources.any(|trees| tokens::any_after(&trees, &is_own))
}

/// Returns the files of `package` that have a forwarding definition.
pub(crate) fn files(package: &Package) -> Vec<PathBuf> {
    let paths = files::of(&package.targets).into_keys();
    paths.filter(|path| are_in(path)).collect()
}
