//! Chooses which of the package's source files Cargo watches to rerun the build script.
//!
//! Watching all of them would be simplest. But if a build or a test writes a watched file, or any
//! file in a watched directory, the package is rebuilt every time. So a file is watched only if an
//! edit to it could change what was decided about a rule. Where these goals conflict, the
//! priorities are: first, no check is silently disabled; second, there is no endless rebuild; and
//! last, no warning is stale.
//!
//! `files_that_a_build_or_a_test_writes_cause_no_rebuild` and
//! `a_warning_follows_the_modules_and_nothing_else_is_watched` guard this.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use tagassert_core::module_tree::Checks;
use tagassert_core::name;
use tagassert_core::rules::rule::without_line;
use tagassert_core::syntax::tokens;

use crate::package::Package;
use crate::pattern::Pattern;

/// A file, and the path of a module that it contains or declares.
type SourceFile = (PathBuf, String);

pub(crate) struct Watch<'a> {
    package: &'a Package,
    /// The string literals in the package's build script, as the ends of paths.
    script_paths: OnceCell<Vec<PathBuf>>,
    /// The files and directories that decide whether a check is enabled. Some may not exist.
    pub(crate) inputs: BTreeSet<PathBuf>,
    /// The files that decide only a warning. Some may not exist.
    pub(crate) warning_inputs: BTreeSet<PathBuf>,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(package: &'a Package) -> Self {
        Self {
            package,
            script_paths: OnceCell::new(),
            inputs: BTreeSet::from([package.manifest.path()]),
            warning_inputs: BTreeSet::new(),
        }
    }

    /// Watches what decides the effect of a rule that applies to this build.
    pub(crate) fn add_effect_of(&mut self, pattern: &Pattern) {
        if self.package.assumes_no_module(pattern) {
            // The module could appear in a parent module, in a macro that any file defines, or in a
            // new target.
            let parents = self.possible_parents(pattern);
            for source in self.files(|_| true) {
                let file = &source.0;
                // A file that the script names may be one that it only reads, so that is not
                // enough.
                let is_generated = self.script_names(file)
                    && (is_just_written(file)
                        || !(parents.contains(&source) || defines_macro(file)));
                if !is_generated {
                    self.inputs.insert(source.0);
                }
            }
            self.inputs
                .extend(self.package.manifest.target_directories());
        }
    }

    /// Watches what decides whether a rule triggers a warning.
    pub(crate) fn add_warning_for(&mut self, pattern: &Pattern) {
        if !self.package.needs_source(pattern) {
            return;
        }
        let source = self.package.source();
        let files = match source.modules.iter().find(|module| pattern.matches(module)) {
            // The rule matches for as long as this module and its parents are declared.
            Some(found) => select(&source.declarations, |module| {
                name::is_within(found, module)
            }),
            None => self.possible_parents(pattern),
        };
        self.add_warning_inputs(files);
        if self.package.matches_no_check(pattern) {
            self.add_warning_inputs(self.files(|module| pattern.matches(module)));
        }
    }

    /// Returns the files in which a module that `pattern` matches could be declared.
    fn possible_parents(&self, pattern: &Pattern) -> Vec<SourceFile> {
        self.files(|module| match pattern {
            Pattern::Literal(path) => name::is_within(without_line(path), module),
            _ => true,
        })
    }

    /// Returns the files of each module that satisfies `accepts`, including those that do not exist
    /// yet.
    fn files(&self, accepts: impl Fn(&str) -> bool) -> Vec<SourceFile> {
        let source = self.package.source();
        [
            select(&source.files, &accepts),
            select(&source.missing, &accepts),
        ]
        .concat()
    }

    /// Adds `files`, except those in a place that the build script may write to.
    fn add_warning_inputs(&mut self, files: Vec<SourceFile>) {
        let dir = &self.package.manifest.dir;
        for (file, module) in files {
            // Many scripts name `src` only to read from it.
            let is_only_read =
                |place: &Path| place.ends_with("src") && self.is_handwritten(&file, &module);
            let mut places = file.ancestors().take_while(|place| place != dir);
            if !places.any(|place| self.script_names(place) && !is_only_read(place)) {
                self.warning_inputs.insert(file);
            }
        }
    }

    /// Whether `file` is a crate root or leads to a check, as a generated file hardly ever does.
    fn is_handwritten(&self, file: &Path, module: &str) -> bool {
        if module == self.package.name {
            let mut roots = self.package.manifest.crate_roots().into_iter();
            return roots.any(|root| root.canonicalize().is_ok_and(|root| root == file));
        }
        let mut checks = self.package.source().checks.iter();
        checks.any(|(other, &checks)| checks == Checks::Present && name::is_within(other, module))
    }

    /// Whether a string in the build script names this file or directory, which is the only sign
    /// that the script may write there.
    fn script_names(&self, place: &Path) -> bool {
        let paths = self.script_paths.get_or_init(|| {
            let script = tokens::of_file(&self.package.manifest.build_script());
            let strings = tokens::strings(&script.unwrap_or_default());
            strings.iter().filter_map(|text| fixed_end(text)).collect()
        });
        paths.iter().any(|path| place.ends_with(path))
    }
}

/// Whether `file` has changed since Cargo started the build script. If Cargo left no record of that
/// time, the answer is no, so that the file is watched.
fn is_just_written(file: &Path) -> bool {
    let modified = |path: &Path| path.metadata().ok()?.modified().ok();
    let record =
        env::var_os("OUT_DIR").map(|dir| Path::new(&dir).with_file_name("invoked.timestamp"));
    let start = record.and_then(|record| modified(&record));
    start.is_some() && modified(file) >= start
}

fn defines_macro(file: &Path) -> bool {
    fs::read_to_string(file).is_ok_and(|text| text.contains("macro_rules"))
}

/// Returns the plain names at the end of `path`, if it has any. The start of a path is often
/// computed, as in `format!("{root}/src/table.rs")`.
fn fixed_end(path: &str) -> Option<PathBuf> {
    let is_plain = |part: &&str| !matches!(*part, "" | "." | "..") && !part.contains('}');
    let parts = path.trim_end_matches(['/', '\\']).rsplit(['/', '\\']);
    let names: Vec<_> = parts.take_while(is_plain).collect();
    (!names.is_empty()).then(|| names.iter().rev().collect())
}

/// Returns the `files` whose module satisfies `accepts`.
fn select(files: &[SourceFile], accepts: impl Fn(&str) -> bool) -> Vec<SourceFile> {
    let accepted = files.iter().filter(|(_, module)| accepts(module));
    accepted.cloned().collect()
}
