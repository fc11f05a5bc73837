//! The macros by which `debug_assert!` and its kin obey the rules, under their own names.

use std::path::{Path, PathBuf};

use cargo_metadata::Package;
use proc_macro2::TokenTree;
use tagassert_core::syntax::tokens;

use crate::files;
use crate::mapping::{self, DEBUG_ASSERTS};

/// The definition of the standard macro `name` over ours, whose path starts with `facade`.
pub(crate) fn definition(name: &str, facade: &str) -> String {
    let ours = mapping::form(name).name();
    format!(
        "macro_rules! {name} {{\n    ($($arguments:tt)*) => {{ {facade}::{ours}!(_, $($arguments)*) }};\n}}\n"
    )
}

/// The standard macro that `body`, after `before`, defines in that way, if any. Someone may have
/// written it by hand.
pub(crate) fn defined(before: &[TokenTree], body: &TokenTree) -> Option<&'static str> {
    let name = tokens::defined_macro(before)?;
    let name = DEBUG_ASSERTS.into_iter().find(|it| name == it)?;
    let call = format!("{}!(_,", mapping::form(name).name());
    let text = body.to_string().replace(char::is_whitespace, "");
    text.contains(&call).then_some(name)
}

/// The standard macros that the file `trees` defines in that way.
pub(crate) fn defined_in(trees: &[TokenTree]) -> impl Iterator<Item = &'static str> {
    (0..trees.len()).filter_map(|at| defined(&trees[..at], &trees[at]))
}

/// Whether the file at `path` defines a standard macro in that way.
pub(crate) fn are_in(path: &Path) -> bool {
    tokens::of_file(path).is_some_and(|trees| defined_in(&trees).next().is_some())
}

/// The files of `package` that do.
pub(crate) fn files(package: &Package) -> Vec<PathBuf> {
    let paths = files::of(&package.targets).into_keys();
    paths.filter(|path| are_in(path)).collect()
}
