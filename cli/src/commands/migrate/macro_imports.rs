//! Detects a `#[macro_use] extern crate` that imports a non-standard `debug_assert!`, such as one
//! that is always enabled.
//!
//! The package's own source does not show this, and no build would fail if we replaced the calls.
//! So this module reads the other crate's source, once a build has shown where it is.
//! `another_crates_debug_assert_stops_the_run` in `cli/tests/same_meaning.rs` guards this.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail};
use cargo_metadata::{Artifact, Package, Target};
use proc_macro2::TokenTree;
use tagassert_core::name;
use tagassert_core::syntax::tokens::{self, is_word};

use crate::cargo::package;
use crate::output::shell;
use crate::source::mapping::{DEBUG_ASSERTS, Mappings};
use crate::source::read::Source;
use crate::source::walk::{self, Context};
use crate::source::{clause, files};

const SYSROOT_CRATES: [&str; 5] = ["alloc", "core", "proc_macro", "std", "test"];

/// The crates that have not been examined, each with a file that imports its macros.
#[derive(Default)]
pub(super) struct MacroImports(BTreeMap<String, String>);

impl MacroImports {
    /// Adds the imports in `sources`, which belong to `package`.
    pub(super) fn add<'a>(&mut self, package: &Package, sources: impl Iterator<Item = &'a Source>) {
        let own = package::library(package).map(|library| &library.name);
        for Source { trees, file, .. } in sources {
            walk::clauses(trees, &Context::default(), &mut |clause| {
                if let [_, keyword, TokenTree::Ident(name), ..] =
                    clause::without_attributes(clause.trees)
                    && is_word(keyword, "crate")
                    && clause::has_attribute(clause.trees, "macro_use")
                    && let name = crate_name(&name.to_string(), package)
                    && !SYSROOT_CRATES.contains(&&*name)
                    && own != Some(&name)
                {
                    self.0.insert(name, shell::relative(&file.path));
                }
            });
        }
    }

    /// Fails if an imported crate among `artifacts` has a debug assertion that the user has not mapped.
    pub(super) fn examine(
        &mut self,
        artifacts: &[Artifact],
        mappings: &Mappings<'_>,
    ) -> Result<()> {
        let targets = artifacts.iter().map(|artifact| &artifact.target);
        for library in targets.filter(|target| package::is_lib_or_bin(target) && !target.is_bin()) {
            if let Some(file) = self.0.remove(&library.name)
                && let Some(name) = exported(library)
                    .into_iter()
                    .find(|name| mappings.get(name).is_none())
            {
                bail!(
                    "{file}: `#[macro_use] extern crate {}` imports a `{name}!` that is not the standard \
                     macro; import its macros with `use` instead, or pass `--map {name}=_` to replace it",
                    library.name,
                );
            }
        }
        Ok(())
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(name, file)| {
            format!(
                "{file} imports the macros of `{name}`, which this run has not built; make sure that \
                 they include no `debug_assert!`, which would be replaced too"
            )
        })
    }
}

/// Returns the real name of the crate that `package` refers to as `alias`.
fn crate_name(alias: &str, package: &Package) -> String {
    let renamed = package.dependencies.iter().find(|dependency| {
        dependency
            .rename
            .as_ref()
            .is_some_and(|rename| name::of_package(rename) == alias)
    });
    name::of_package(renamed.map_or(alias, |dependency| &dependency.name))
}

/// Returns those of the [`DEBUG_ASSERTS`] that `library` exports.
fn exported(library: &Target) -> BTreeSet<&'static str> {
    let mut names = BTreeSet::new();
    for trees in files::reached(library).filter_map(|path| tokens::of_file(&path)) {
        walk::clauses(&trees, &Context::default(), &mut |clause| {
            let has_attribute = |word| clause::has_attribute(clause.trees, word);
            let is_definition = has_attribute("macro_export") || has_attribute("proc_macro");
            let is_reexport = clause::starts_with(clause.trees, "use")
                && clause::is_public(clause.trees)
                && !imports_from_sysroot(clause.trees);
            names.extend(DEBUG_ASSERTS.into_iter().filter(|name| {
                (is_definition && tokens::has_word(clause.trees, name))
                    || (is_reexport && tokens::mentions(clause.trees, name))
            }));
        });
    }
    names
}

/// Whether the path of the `use` item in `trees` starts at one of the [`SYSROOT_CRATES`].
fn imports_from_sysroot(trees: &[TokenTree]) -> bool {
    clause::words(trees)
        .windows(2)
        .any(|pair| pair[0] == "use" && SYSROOT_CRATES.contains(&&*pair[1]))
}
