//! Applies `migrate`'s source analysis to each `debug_assert!` of one crate. `try` uses the result
//! to find the checks that are in const code, and those that it must skip.

#[cfg(test)]
mod tests;

use std::fs;
use std::path::Path;

use cargo_metadata::{Package, Target};
use tagassert_core::syntax::tokens;

use super::debug_state::DebugState;
use super::survey::Survey;
use super::verdict::Verdict;
use crate::cargo::package;
use crate::source::call::Call;
use crate::source::mapping::{DEBUG_ASSERT_MATCHES, DEBUG_ASSERTS, Mappings, is_debug_assert};
use crate::source::module_path::Root;
use crate::source::place::Place;
use crate::source::read::Source;
use crate::source::{files, walk};

/// A call of `debug_assert!` or one of its variants.
pub(crate) struct Check {
    pub(crate) start: Place,
    pub(crate) end: Place,
    /// The modules that its file is part of, each without the name of the crate.
    pub(crate) modules: Vec<String>,
    pub(crate) is_const: bool,
    /// Whether the build lacks debug assertions, and a `cfg` around the check mentions them.
    pub(crate) may_be_guarded: bool,
    /// In a build with debug assertions, every check is controllable.
    pub(crate) verdict: Verdict,
}

/// Returns the checks in the source of `target`. A file that cannot be read is ignored, since rustc
/// will report it. With debug assertions every check runs, so most of the analysis is left out.
pub(crate) fn of(package: &Package, target: &Target, has_debug_assertions: bool) -> Vec<Check> {
    if !may_have_checks(target) {
        return Vec::new();
    }
    // A test or a binary can read the library's state, so the library is analysed too.
    let library =
        package::library(package).filter(|&library| library != target && !has_debug_assertions);
    let mut package = package.clone();
    package.targets = [target].into_iter().chain(library).cloned().collect();
    in_sources(&Source::readable_of(&package), has_debug_assertions)
}

/// Returns the checks in `sources`, with the modules that they have in the first target.
fn in_sources(sources: &[Source], has_debug_assertions: bool) -> Vec<Check> {
    let survey = Survey::of(sources);
    let debug_state =
        (!has_debug_assertions).then(|| DebugState::of(sources, &survey, &Mappings(&[])));

    let mut checks = Vec::new();
    for source in sources {
        let modules: Vec<_> = source
            .modules
            .iter()
            .filter(|module| module.root == Root::Target(0) && !module.is_unknown())
            .map(|module| module.in_crate.clone())
            .collect();
        walk::clauses(&source.trees, &survey.context(source), &mut |clause| {
            if let Some(state) = &debug_state {
                clause.debug_variables = state.variables(clause);
            }
            let context = &clause.context;
            let calls =
                (1..=clause.trees.len()).filter_map(|end| Call::ending(&clause.trees[..end]));
            for call in calls.filter(|call| is_debug_assert(&call.name.to_string())) {
                let in_const_macro = context
                    .enclosing_macro
                    .as_ref()
                    .is_some_and(|name| survey.is_called_in_const(name));
                let start = context.place(call.name.span());
                checks.push(Check {
                    start: start.clone(),
                    end: start.at(call.arguments.span_close().end()),
                    modules: modules.clone(),
                    is_const: context.is_const || in_const_macro,
                    may_be_guarded: !has_debug_assertions
                        && context.guard.is_some()
                        && !context.is_for_release,
                    verdict: match &debug_state {
                        Some(state) => Verdict::of(
                            &tokens::trees(call.arguments.stream()),
                            context,
                            Some(state),
                        ),
                        None => Verdict::Controllable,
                    },
                });
            }
        });
    }
    checks
}

/// Searches the text of the files, which lets most crates skip the analysis.
fn may_have_checks(target: &Target) -> bool {
    let dir = target.src_path.with_file_name("");
    let files = tagassert_core::files::of_rust(dir.as_std_path(), &|_| true);
    if !files.iter().any(|file| mentions_check(file)) {
        return false;
    }
    // A directory such as `tests` also holds the files of other targets.
    dir.ends_with("src") || files::reached(target).any(|file| mentions_check(&file))
}

fn mentions_check(file: &Path) -> bool {
    let text = fs::read_to_string(file).unwrap_or_default();
    DEBUG_ASSERTS
        .iter()
        .chain(&[DEBUG_ASSERT_MATCHES])
        .any(|name| text.contains(&format!("{name}!")))
}
