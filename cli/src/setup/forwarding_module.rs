//! Plans the module that `migrate --keep-names` declares at the top of each library and binary.
//! [`crate::source::forwarding`] generates the macros in it.

use anyhow::{Context, Result};
use cargo_metadata::Edition;
use proc_macro2::TokenTree;
use tagassert_core::name;
use tagassert_core::syntax::tokens;

use super::manifest::Manifest;
use super::{Plan, Request, roots};
use crate::cargo::FEATURE;
use crate::edit::editable::{Edit, TextFile};
use crate::source::call::Call;
use crate::source::{clause, files, forwarding};

/// The possible names for the module, in order of preference.
const NAMES: [&str; 2] = ["assertions", "tagassert_macros"];

const HEADING: &str = "\
//! Lets `ASSERT_TAGS` and `assertions.toml` control this crate's `debug_assert!` calls.
//! In const code, or wherever you want the standard macro, write `core::debug_assert!`.

#![allow(unused_macros)]
";

pub(super) fn plan(
    plan: &mut Plan,
    request: &Request<'_>,
    is_optional: bool,
    manifest: &mut Manifest,
) -> Result<()> {
    let package = request.package;
    let roots = roots::read(package)?;
    let Some((first, first_root)) = roots.first() else {
        return Ok(());
    };
    let mut known = None;
    let mut lacking = Vec::new();
    for (target, root) in &roots {
        match files::reached(target).find(|path| forwarding::are_in(path)) {
            // If the macros are defined in a crate root, no other root can declare that file as a
            // module.
            Some(file) if file == root.path => {}
            Some(file) => _ = known.get_or_insert(file),
            None => lacking.push(root),
        }
    }
    if lacking.is_empty() {
        return Ok(());
    }
    let path = if let Some(path) = known {
        path
    } else {
        let trees: Vec<_> = roots
            .iter()
            .map(|(_, root)| root.tokens())
            .collect::<Result<_>>()?;
        let is_free = |name: &&str| {
            let path = roots::path_for(name, first_root);
            let is_named = |trees: &Vec<_>| tokens::mentions(trees, name);
            !path.exists() && !path.with_extension("").exists() && !trees.iter().any(is_named)
        };
        // The new module would silently shadow any `assertions` that a glob imports.
        let names = if trees.iter().any(|root| may_have_glob(root)) {
            &NAMES[1..]
        } else {
            &NAMES
        };
        let name = names.iter().copied().find(is_free);
        let name = name.context(
            "cannot add the module `tagassert_macros`, because that name is in use; rename yours",
        )?;
        let path = roots::path_for(name, first_root);
        // In edition 2015, `::` starts at the crate's own root.
        let is_old = first.edition == Edition::E2015;
        let root = if is_old { "" } else { "::" };
        let facade = format!("{root}{}", name::of_package(super::facade(package)));
        let mut text = HEADING.to_owned();
        for name in &request.kept_names {
            text += "\n";
            text += &forwarding::definition(name, &facade);
        }
        roots::create(plan, &path, &text, first_root, manifest);
        path
    };
    let cfg = format!("#[cfg(feature = \"{FEATURE}\")]\n");
    let cfg = if is_optional { &cfg } else { "" };
    for root in lacking {
        let declaration = roots::declaration(&path, root, package)?;
        let lines = format!("{cfg}#[macro_use]\n{declaration}\n");
        plan.edit(root.clone(), vec![before_first_item(root, &lines)?]);
    }
    Ok(())
}

/// Whether `root` has a glob import, or a macro call that could expand to one.
fn may_have_glob(root: &[TokenTree]) -> bool {
    clause::split(root).any(|item| {
        clause::is_glob_import(item)
            || Call::of_statement(clause::without_attributes(item)).is_some()
    })
}

/// Inserts `lines` before the first item, because a `macro_rules!` macro is in scope only below its
/// definition. A comment directly above the first item stays with that item.
fn before_first_item(root: &TextFile, lines: &str) -> Result<Edit> {
    let trees = root.tokens()?;
    let text = root.text();
    let newline = root.newline();
    let (attributes, items) = tokens::split_inner_attributes(&trees);
    let start = attributes
        .last()
        .map_or(0, |tree| tree.span().byte_range().end);
    let end = items
        .first()
        .map_or(text.len(), |tree| tree.span().byte_range().start);
    let at = match text[start..end].rsplit_once(&newline.repeat(2)) {
        Some((_, comment)) if !comment.contains("*/") => end - comment.len(),
        _ => end,
    };
    // The first item keeps its indentation.
    let line = text[..at].trim_end_matches([' ', '\t']);
    let is_indented = line.is_empty() || line.ends_with('\n');
    let at = if is_indented { line.len() } else { at };
    // The file may end in a comment.
    let lead = if items.is_empty() { "\n" } else { "" };
    Ok((at..at, format!("{lead}{lines}").replace('\n', newline)))
}
