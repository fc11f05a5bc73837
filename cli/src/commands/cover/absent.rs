//! Finds the checks that have no counter: those that were skipped, and those that were not
//! compiled.
//!
//! A build cannot list what it has not compiled. So we compare the checks in the source of the
//! selected members with those that the build has listed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use cargo_metadata::Package;
use tagassert_core::form::Form;

use super::report::{Absent, Report};
use crate::cargo::workspace::Workspace;
use crate::instrument::outcome::{Outcome, Skipped};
use crate::instrument::record::Kind;
use crate::instrument::uses_tagassert;
use crate::source::expansions::calls;
use crate::source::{forwarding, sites};

/// A canonical path and a line.
type Line = (PathBuf, usize);

/// Adds those checks to `report`. `is_trial` says whether the run has instrumented any package.
pub(super) fn add(report: &mut Report, outcome: &Outcome, workspace: &Workspace, is_trial: bool) {
    let absent = |package: &str, file: &Path, line: usize, cause: Option<&str>| Absent {
        package: package.to_owned(),
        file: workspace.relative(file),
        shown_file: workspace.relative(file),
        line: line.try_into().unwrap_or(u32::MAX),
        cause: cause.map(str::to_owned),
    };
    for Skipped {
        record,
        file,
        line,
        skip,
    } in outcome.skipped()
    {
        report.skipped.push(Absent {
            shown_file: workspace.relative(&record.paths.shown(file)),
            ..absent(&record.package, file, line, Some(&skip.cause))
        });
    }

    let root = workspace.metadata.workspace_root.as_std_path();
    let listed: BTreeSet<Line> = (report.sites.iter())
        .filter_map(|site| {
            Some((
                root.join(&site.file).canonicalize().ok()?,
                site.line as usize,
            ))
        })
        .collect();
    let calls = outcome.records.iter().flat_map(|record| &record.calls);
    let expanded: BTreeSet<Line> = calls.map(|call| (call.file.clone(), call.line)).collect();
    for package in &workspace.selected {
        // A build script is never instrumented, and cannot use tags.
        let mut package = package.clone();
        package.targets.retain(|target| !target.is_custom_build());
        let mut instrumented = outcome.of_kind(Kind::Instrumented);
        let (lines, cause) = if uses_tagassert(&package)
            && !instrumented.any(|record| record.package == *package.name)
        {
            (unlisted_sites(&package, &listed), None)
        } else {
            (
                unexpanded_calls(&package, &expanded),
                why_uncontrolled(&package, is_trial),
            )
        };
        let group = if cause.is_some() {
            &mut report.skipped
        } else {
            &mut report.not_compiled
        };
        group.extend(
            lines
                .iter()
                .map(|(file, line)| absent(&package.name, file, *line, cause)),
        );
    }
}

/// Returns the checks of a package that uses tagassert which are not among the `listed` ones.
fn unlisted_sites(package: &Package, listed: &BTreeSet<Line>) -> Vec<Line> {
    let is_listed = |file: &Path, line| listed.contains(&(file.to_owned(), line));
    // A check in a macro's body is listed where that macro is called.
    let calls = calls::of(package);
    let macros = calls::macros_with_checks(&calls, |place| is_listed(&place.file, place.line));
    let is_compiled = |site: &sites::Site| {
        (site.first_line..=site.line).any(|line| is_listed(&site.file, line))
            || site
                .enclosing_macro
                .as_ref()
                .is_some_and(|name| macros.contains(&name))
    };
    sites::of(&package.targets)
        .into_iter()
        .filter(|site| {
            ![Form::Enabled, Form::Only, Form::Scope].contains(&site.form) && !is_compiled(site)
        })
        .map(|site| (site.file, site.first_line))
        .collect()
}

/// Returns the `debug_assert!` calls of `package` that are not among the `expanded` ones.
fn unexpanded_calls(package: &Package, expanded: &BTreeSet<Line>) -> Vec<Line> {
    calls::of(package)
        .into_iter()
        .filter(calls::MacroCall::is_debug_assert)
        .map(|call| (call.place.file.to_path_buf(), call.place.line))
        .filter(|line| !expanded.contains(line))
        .collect()
}

/// Returns the reason why the calls of `package` do not reach our macros even if they are compiled.
fn why_uncontrolled(package: &Package, is_trial: bool) -> Option<&'static str> {
    if !is_trial {
        Some(
            "the package does not use tagassert, unlike the other selected ones; pass `--deps`, or select it alone",
        )
    } else if forwarding::defines_own_macro(package) {
        Some(
            "the package defines its own `debug_assert!`; use `cargo tagassert migrate --map debug_assert=_`",
        )
    } else {
        None
    }
}
