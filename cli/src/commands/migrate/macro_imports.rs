//! Detects a `#[macro_use] extern crate` that imports a non-standard `debug_assert!`, such as one
//! that is always enabled.
//!
//! The package's own source does not show this, and no build would fail if we replaced the calls.
//! So this module reads the other crate's source, once a build has shown where it is. If that crate
//! may re-export a third one with a glob, every library in the build is read.
//! `another_crates_debug_assert_stops_the_run` in `cli/tests/same_meaning.rs` guards this.

use std::collections::{BTreeMap, BTreeSet};
use std::iter;

use anyhow::{Result, bail};
use cargo_metadata::{Artifact, Package, Target};
use proc_macro2::TokenTree;
use tagassert_core::module_tree::ModuleTree;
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
        let own = package::library(package);
        for Source { trees, file, .. } in sources {
            walk::clauses(trees, &Context::default(), &mut |clause| {
                if let [_, keyword, TokenTree::Ident(name), ..] =
                    clause::without_attributes(clause.trees)
                    && is_word(keyword, "crate")
                    && clause::has_attribute(clause.trees, "macro_use")
                    && let name = crate_name(&name.to_string(), package)
                    && !SYSROOT_CRATES.contains(&&*name)
                    // The survey finds the macros that the package's own library defines.
                    && own.is_none_or(|own| own.name != name || has_foreign_glob(own))
                {
                    self.0.insert(name, shell::relative(&file.path));
                }
            });
        }
    }

    /// Fails if an imported crate among `artifacts` has a debug assertion that the user has not
    /// mapped.
    pub(super) fn examine(
        &mut self,
        artifacts: &[Artifact],
        mappings: &Mappings<'_>,
    ) -> Result<()> {
        let targets = artifacts.iter().map(|artifact| &artifact.target);
        let libraries = targets.filter(|target| package::is_lib_or_bin(target) && !target.is_bin());
        for library in libraries.clone() {
            if let Some(file) = self.0.remove(&library.name)
                && let has_glob = has_foreign_glob(library)
                && let Some((name, origin)) = libraries
                    .clone()
                    .filter(|&other| has_glob || other == library)
                    .flat_map(|other| exported(other).into_iter().zip(iter::repeat(&other.name)))
                    .find(|(name, _)| mappings.get(name).is_none())
            {
                bail!(
                    "{file}: `#[macro_use] extern crate {}` imports a `{name}!` that is not the standard \
                     macro, but that of `{origin}`; import its macros with `use` instead, or pass \
                     `--map {name}=_` to replace it",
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
    for_each_clause(library, |trees| {
        let has_attribute = |word| clause::has_attribute(trees, word);
        let is_definition = has_attribute("macro_export") || has_attribute("proc_macro");
        let path = reexported(trees).unwrap_or_default();
        let is_standard = path
            .first()
            .is_some_and(|root| SYSROOT_CRATES.contains(&&**root));
        names.extend(DEBUG_ASSERTS.into_iter().filter(|name| {
            let is_named = |pair: &[String]| pair[1] == *name && (pair[0] == "as" || !is_standard);
            (is_definition && tokens::has_word(trees, name)) || path.windows(2).any(is_named)
        }));
    });
    names
}

/// Whether `library` has a public glob import that may name a crate outside the sysroot.
fn has_foreign_glob(library: &Target) -> bool {
    let modules = ModuleTree::scan("", &[library.src_path.clone().into()]).modules;
    let is_own = |word: &String| {
        ["crate", "self", "super"].contains(&&**word)
            || word.starts_with(char::is_uppercase)
            || modules
                .iter()
                .any(|module| module.rsplit("::").next() == Some(word))
    };
    let mut found = false;
    for_each_clause(library, |trees| {
        if clause::is_glob_import(trees)
            && let Some(path @ [root, ..]) = reexported(trees).as_deref()
        {
            found |= !SYSROOT_CRATES.contains(&&**root) && !path.iter().all(is_own);
        }
    });
    found
}

fn for_each_clause(library: &Target, mut visit: impl FnMut(&[TokenTree])) {
    for trees in files::reached(library).filter_map(|path| tokens::of_file(&path)) {
        walk::clauses(&trees, &Context::default(), &mut |clause| {
            visit(clause.trees);
        });
    }
}

/// Returns the words after `pub use`, if `item` is such an import.
fn reexported(item: &[TokenTree]) -> Option<Vec<String>> {
    let (keyword, tree) = clause::without_attributes(item).split_first()?;
    (is_word(keyword, "use") && clause::is_public(item)).then(|| clause::words(tree))
}
