//! Generates `tagassert_stand_ins.rs`, and declares it in each crate root. It has the fallback
//! macros ("stand-ins") that a library uses when its feature `assertions` is disabled.

use anyhow::Result;
use cargo_metadata::semver::Version;
use cargo_metadata::{Edition, Package};
use proc_macro2::TokenTree;
use tagassert_core::name;
use tagassert_core::syntax::tokens;

use super::manifest::Manifest;
use super::{Plan, roots};
use crate::cargo::{FEATURE, package};
use crate::edit::editable::TextFile;
use crate::source::files::{self, STAND_INS};

/// The macros whose names other crates have too, as `tracing` has `enabled!`.
const COMMON_NAMES: [&str; 2] = ["enabled", "tags"];

/// The first rustc that compiles the fallback macros.
const OLDEST_RUST: Version = Version::new(1, 53, 0);

/// The fallback macros that a library needs, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum StandIns {
    /// Enough for the `tag_const_assert!(_, ...)` that `--keep-names` writes in const code.
    Const,
    /// Those in the existing file, or all of them if it has been deleted.
    Existing,
    All,
}

/// Whether the library declares the module, even if its file has been deleted.
pub(crate) fn has_stand_ins(package: &Package) -> bool {
    package::library(package)
        .and_then(|target| tokens::of_file(target.src_path.as_std_path()))
        .is_some_and(|trees| tokens::mentions(&trees, STAND_INS))
}

pub(super) fn plan(
    plan: &mut Plan,
    needed: StandIns,
    package: &Package,
    manifest: &mut Manifest,
) -> Result<()> {
    let roots = roots::read(package)?;
    let facade = name::of_package(super::facade(package));
    let Some((library, library_root)) = roots.first() else {
        return Ok(());
    };
    let path = roots::path_for(STAND_INS, library_root);
    let text = |stand_ins| text(stand_ins, package, library.edition, &facade);
    if path.symlink_metadata().is_err() {
        if package
            .rust_version
            .as_ref()
            .is_some_and(|version| *version < OLDEST_RUST)
        {
            plan.warnings.push(format!(
                "the fallback macros in {} need Rust {OLDEST_RUST}, which is newer than its `rust-version`",
                package.name
            ));
        }
        roots::create(plan, &path, &text(needed), library_root, manifest);
    } else if needed == StandIns::All
        && let Ok(file) = TextFile::read(&path)
        // A file that the user has edited stays as it is.
        && file.text().lines().eq(text(StandIns::Const).lines())
    {
        plan.changes.push(file.with_text(&text(needed)));
    }
    for (target, root) in roots {
        if !tokens::mentions(&root.tokens()?, STAND_INS) {
            let declaration = roots::declaration(&path, &root, package)?;
            let end = root.text().len();
            let ending = ending(&root, &declaration, &facade, target.edition);
            plan.edit(root, vec![(end..end, ending)]);
        }
    }
    Ok(())
}

fn all_macros(package: &Package, facade: &str) -> String {
    let sources = files::of(&package.targets).into_keys();
    let files = sources.filter_map(|path| tokens::of_file(&path));
    let code: Vec<_> = files.flatten().collect();
    let mut text = include_str!("stand_ins.rs.in").to_owned();
    // The fallback macros have to be in the crate root, where they would make a call of another
    // crate's macro ambiguous.
    for name in COMMON_NAMES {
        if is_foreign(name, facade, &code) {
            let export = format!("pub(crate) use __tagassert_{name} as {name};\n");
            text = text.replace(&export, "");
        }
    }
    text
}

/// Whether `code` calls a bare `name!`, and never imports that name from `facade`.
fn is_foreign(name: &str, facade: &str, code: &[TokenTree]) -> bool {
    let is_call = |before: &[TokenTree], _: &TokenTree| {
        tokens::bare_macro_name(before).is_some_and(|called| called == name)
    };
    let is_ours = |before: &[TokenTree], last: &TokenTree| {
        matches!(before, [.., owner, _, _] if tokens::is_word(owner, facade))
            && (tokens::is_punct(last, '*') || tokens::mentions(std::slice::from_ref(last), name))
    };
    tokens::any_after(code, &is_call) && !tokens::any_after(code, &is_ours)
}

fn text(stand_ins: StandIns, package: &Package, edition: Edition, facade: &str) -> String {
    let text = match stand_ins {
        StandIns::Const => include_str!("const_stand_in.rs.in").to_owned(),
        StandIns::Existing | StandIns::All => all_macros(package, facade),
    };
    if edition > Edition::E2015 {
        return text;
    }
    // In edition 2015, only an exported macro has a path, and `::` starts at the crate's own root.
    text.replace("::core::", "core::").replace(
        "\nmacro_rules!",
        "\n#[doc(hidden)]\n#[macro_export]\nmacro_rules!",
    )
}

/// Returns the lines to append to a crate's `root`. They go last, so that the line numbers in panic
/// messages do not change.
fn ending(root: &TextFile, declaration: &str, facade: &str, edition: Edition) -> String {
    let without = format!("#[cfg(not(feature = \"{FEATURE}\"))]");
    let declares =
        |pair: &[_]| tokens::is_word(&pair[0], "crate") && tokens::is_word(&pair[1], facade);
    let is_declared = root
        .tokens()
        .is_ok_and(|trees| trees.windows(2).any(declares));
    let real = if edition == Edition::E2015 && !is_declared {
        format!(
            "#[cfg(feature = \"{FEATURE}\")]\n#[allow(unused_extern_crates)]\nextern crate {facade};\n"
        )
    } else {
        String::new()
    };
    let is_ended = root.text().is_empty() || root.text().ends_with('\n');
    let start = if is_ended { "" } else { "\n" };
    format!(
        "{start}\n// Without the feature `{FEATURE}`, fallback macros replace tagassert's.\n\
         {without}\n#[allow(unused_extern_crates)]\nextern crate self as {facade};\n{real}\
         {without}\n{declaration}\
         {without}\n#[allow(unused_imports, clippy::wildcard_imports)]\nuse self::{STAND_INS}::*;\n"
    )
    .replace('\n', root.newline())
}
