//! Creates a build script that calls `configure`, or adds the call to an existing one.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use cargo_metadata::Package;
use proc_macro2::{Delimiter, Group, TokenTree};
use tagassert_core::name;
use tagassert_core::syntax::tokens::{self, any_deep, is_word};

use super::manifest::Manifest;
use super::{Plan, dependencies};
use crate::cargo::{BUILDER, FEATURE, optional};
use crate::edit::changes::Change;
use crate::edit::editable::{Edit, TextFile};
use crate::output::shell;
use crate::source::files;

/// The function that a script calls instead of `configure` when the feature is disabled.
const FALLBACK: &str = "without_tagassert";

/// The code to add to a build script.
struct Addition {
    /// The name under which the script sees `tagassert_build`.
    builder: String,
    /// The definition of [`FALLBACK`], if the dependency is optional.
    fallback: Option<String>,
}

impl Addition {
    /// Returns the lines for the start of `main`. If `call` is `false`, they stop just before the
    /// call of `configure`.
    fn lines(&self, call: bool) -> Vec<String> {
        let mut lines = Vec::new();
        if self.fallback.is_some() {
            lines.extend([
                format!("#[cfg(not(feature = \"{FEATURE}\"))]"),
                format!("{FALLBACK}();"),
                format!("#[cfg(feature = \"{FEATURE}\")]"),
            ]);
        }
        if call {
            lines.push(self.call());
        }
        lines
    }

    fn call(&self) -> String {
        format!("{}::configure();", self.builder)
    }
}

/// Plans the build script. Returns whether the resulting script is certain to read
/// `assertions.toml`.
pub(super) fn plan(
    plan: &mut Plan,
    package: &Package,
    dir: &Path,
    manifest: &mut Manifest,
    is_optional: bool,
) -> bool {
    let fallback = || {
        include_str!("fallback.rs.in").replace("OWN_VARIABLE", &name::of_variable(&package.name))
    };
    let addition = Addition {
        builder: name::of_package(dependencies::key(package, BUILDER)),
        fallback: is_optional.then(fallback),
    };
    let Some(target) = package
        .targets
        .iter()
        .find(|target| target.is_custom_build())
    else {
        create(plan, dir, &addition, manifest);
        return true;
    };

    let path: PathBuf = target.src_path.clone().into();
    let code: Vec<_> = files::reached(target)
        .filter_map(|file| tokens::of_file(&file))
        .flatten()
        .collect();
    let mentions = |word: &str| tokens::mentions(&code, word);
    let has_call = mentions(&addition.builder);
    let reads_file = !(has_call && mentions("Builder"));
    if has_call && (!is_optional || optional::is_optional(package)) {
        return reads_file;
    }

    let name = shell::relative(&path);
    match extend(&path, dir, &addition, has_call) {
        Ok((file, edits)) => plan.edit(file, edits),
        Err(why) => {
            let lines = addition.lines(true).join(" ");
            let fallback = addition
                .fallback
                .map(|function| format!(", and add this function after `main`:\n{function}"));
            plan.left_undone.push(format!(
                "{why}; add `{lines}` to the `main` of {name} yourself{}",
                fallback.unwrap_or_default(),
            ));
            return reads_file;
        }
    }
    let watches = |tree: &TokenTree| tree.to_string().replace('_', "-").contains("rerun-if");
    if !has_call && !any_deep(&code, &watches) {
        plan.warnings.push(format!(
            "Cargo no longer reruns {name} after every change in the package; if it reads files, \
             print `cargo:rerun-if-changed=PATH` for them",
        ));
    }
    reads_file
}

fn create(plan: &mut Plan, dir: &Path, addition: &Addition, manifest: &mut Manifest) {
    // With `build = false`, an existing `build.rs` is disabled on purpose, or is not a build
    // script.
    let is_free = |file: &&str| dir.join(file).symlink_metadata().is_err();
    let Some(file) = ["build.rs", "build_tagassert.rs"].into_iter().find(is_free) else {
        return plan.left_undone.push(format!(
            "{} has `build = false` and a build.rs; set `build` to a script that calls `{}`",
            shell::relative(&dir.join("Cargo.toml")),
            addition.call(),
        ));
    };
    if manifest.disables_build_script() {
        manifest.set_build_script(file);
    }
    let body = addition.lines(true).join("\n    ");
    let fallback = addition.fallback.as_deref().unwrap_or_default();
    let text = format!(
        "//! Decides which tagassert checks are enabled.\n\nfn main() {{\n    {body}\n}}\n{fallback}"
    );
    plan.changes.push(Change::create(dir.join(file), &text));
    plan.publish(manifest, file);
}

/// Adds the call of `configure` to the package's script. With `has_call`, puts the script's own
/// call behind the feature instead.
fn extend(
    path: &Path,
    dir: &Path,
    addition: &Addition,
    has_call: bool,
) -> Result<(TextFile, Vec<Edit>)> {
    let file = TextFile::read(&path.canonicalize()?)?;
    ensure!(
        file.path.starts_with(dir),
        "other packages may share the build script"
    );
    let trees = file.tokens()?;
    // A script can have several `main` functions, under different cfgs.
    let bodies: Vec<_> = (1..trees.len())
        .filter(|&at| is_word(&trees[at - 1], "fn") && is_word(&trees[at], "main"))
        .filter_map(|at| {
            trees[at..]
                .iter()
                .find_map(|tree| tokens::group(tree, Delimiter::Brace))
        })
        .collect();
    ensure!(
        !bodies.is_empty(),
        "the build script has no plain `fn main`"
    );
    let edit = |body: &&Group| {
        if has_call {
            guard_call(&file, body, addition)
        } else {
            Some(insert_first(&file, body, &addition.lines(true)))
        }
    };
    let mut edits: Vec<_> = bodies.iter().filter_map(edit).collect();
    let words = tokens::identifiers(&trees);
    let calls = words
        .iter()
        .filter(|word| **word == addition.builder)
        .count();
    ensure!(
        !has_call || (calls > 0 && calls == edits.len()),
        "the build script does not call tagassert in a single statement of `main`"
    );
    if let Some(fallback) = &addition.fallback {
        let end = file.text().len();
        edits.push((end..end, fallback.replace('\n', file.newline())));
    }
    Ok((file, edits))
}

/// Puts the statement of `body` that starts with the builder's name behind the feature.
fn guard_call(file: &TextFile, body: &Group, addition: &Addition) -> Option<Edit> {
    let trees = tokens::trees(body.stream());
    let at = trees
        .iter()
        .position(|tree| is_word(tree, &addition.builder))?;
    let before = match trees[..at].last() {
        None => body.span_open(),
        Some(last) => tokens::ends_item(last).then(|| last.span())?,
    };
    let space = file.break_at(before.byte_range().end).unwrap_or(" ");
    let start = trees[at].span().byte_range().start;
    Some((start..start, addition.lines(false).join(space) + space))
}

/// Puts `lines` first in `body`, after any inner attributes, so that no early `return` skips them.
fn insert_first(file: &TextFile, body: &Group, lines: &[String]) -> Edit {
    let trees = tokens::trees(body.stream());
    let (attributes, _) = tokens::split_inner_attributes(&trees);
    let before = attributes.last().map_or(body.span_open(), TokenTree::span);
    let at = before.byte_range().end;
    let space = file.break_at(at).unwrap_or(" ");
    (at..at, format!("{space}{}", lines.join(space)))
}
