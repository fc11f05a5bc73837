//! The call of `configure` in the build script.

use std::path::{Path, PathBuf};

use anyhow::Result;
use cargo_metadata::Package;
use proc_macro2::{Delimiter, Group, TokenTree};
use tagassert_core::module_tree::ModuleTree;
use tagassert_core::name;
use tagassert_core::syntax::standalone::tokens::{self, any_deep, is_word};

use super::Plan;
use super::manifest::Manifest;
use crate::changes::Change;
use crate::editable::{Edit, TextFile};
use crate::{files, shell};

/// Plans the build script, given the name of the `builder` dependency. Returns whether the script
/// then reads `assertions.toml` for certain.
pub(super) fn plan(
    plan: &mut Plan,
    package: &Package,
    dir: &Path,
    builder: &str,
    manifest: &mut Manifest,
) -> bool {
    let builder = name::of_package(builder);
    let call = format!("{builder}::configure();");
    let Some(target) = package
        .targets
        .iter()
        .find(|target| target.is_custom_build())
    else {
        create(plan, dir, &call, manifest);
        return true;
    };

    let path: PathBuf = target.src_path.clone().into();
    let files: Vec<_> = ModuleTree::scan("", std::slice::from_ref(&path))
        .files
        .into_iter()
        .map(|(file, _)| file)
        .collect();
    let code: Vec<_> = files
        .iter()
        .filter_map(|file| files::lex(file))
        .flatten()
        .collect();
    let says = |word: &str| tokens::mentions(&code, word);
    if says(&builder) {
        return !says("Builder");
    }

    let name = shell::relative(&path);
    match extend(&path, dir, &call) {
        Ok(change) => plan.changes.push(change),
        Err(why) => {
            plan.left_undone.push(format!(
                "{why}; add `{call}` to the `main` of {name} yourself"
            ));
            return true;
        }
    }
    if !any_deep(&code, &|tree| {
        tree.to_string().replace('_', "-").contains("rerun-if")
    }) {
        plan.warnings.push(format!(
            "Cargo no longer reruns {name} after every change in the package; if it reads files, \
             print `cargo:rerun-if-changed=PATH` for them",
        ));
    }
    true
}

fn create(plan: &mut Plan, dir: &Path, call: &str, manifest: &mut Manifest) {
    // With `build = false`, a `build.rs` is switched off on purpose, or is something else.
    let is_free = |file: &&str| dir.join(file).symlink_metadata().is_err();
    let Some(file) = ["build.rs", "build_tagassert.rs"].into_iter().find(is_free) else {
        return plan.left_undone.push(format!(
            "{} has `build = false` and a build.rs; name a build script that calls `{call}`",
            shell::relative(&dir.join("Cargo.toml")),
        ));
    };
    if manifest.disables_build_script() {
        manifest.set_build_script(file);
    }
    let text = format!("//! Chooses the assertion tags.\n\nfn main() {{\n    {call}\n}}\n");
    plan.changes.push(Change::create(dir.join(file), &text));
    plan.publish(manifest, file);
}

fn extend(path: &Path, dir: &Path, call: &str) -> Result<Change> {
    let file = TextFile::read(path)?;
    anyhow::ensure!(
        path.canonicalize()?.starts_with(dir),
        "other packages may share the build script"
    );
    let trees = file.tokens()?;
    // There can be one for each `cfg`.
    let edits: Vec<_> = (1..trees.len())
        .filter(|&at| is_word(&trees[at - 1], "fn") && is_word(&trees[at], "main"))
        .filter_map(|at| {
            trees[at..]
                .iter()
                .find_map(|tree| tokens::group(tree, Delimiter::Brace))
        })
        .map(|body| insert_first(&file, body, call))
        .collect();
    anyhow::ensure!(!edits.is_empty(), "the build script has no plain `fn main`");
    Ok(file.edited(edits))
}

/// First, so that no early `return` skips it; but after any inner attribute.
fn insert_first(file: &TextFile, body: &Group, call: &str) -> Edit {
    let trees = tokens::trees(body.stream());
    let (attributes, _) = tokens::split_inner_attributes(&trees);
    let at = attributes
        .last()
        .map_or(body.span_open(), TokenTree::span)
        .byte_range()
        .end;
    (
        at..at,
        format!("{}{call}", file.break_at(at).unwrap_or(" ")),
    )
}
