//! Prints the report at the end of `migrate`: the checks that are not controlled, the totals, and
//! the warnings.

use std::collections::{BTreeMap, BTreeSet};

use super::plan::Plan;
use crate::cargo::optional;
use crate::cargo::options::Selection;
use crate::cargo::workspace::Workspace;
use crate::output::shell;
use crate::setup;
use crate::source::expansions::calls;
use crate::source::forwarding;
use crate::source::place::Place;

/// The findings, each in exactly one group. Two packages can share a file, so a finding is
/// identified by its place.
#[derive(Default)]
struct Groups<'a> {
    controlled: BTreeSet<&'a Place>,
    not_compiled: BTreeSet<&'a Place>,
    /// The skipped findings, grouped by the place and the text of their cause.
    by_cause: BTreeMap<(Option<&'a Place>, String), BTreeMap<&'a Place, Skipped<'a>>>,
}

struct Skipped<'a> {
    /// Whether the finding is a check. Other code under `debug_assertions` is listed but not
    /// counted.
    is_check: bool,
    /// See [`crate::source::cause::Cause::through`].
    through: Option<&'a str>,
}

pub(super) fn print(plan: &Plan<'_>) {
    let groups = Groups::of(plan);
    groups.print_skipped(plan);
    groups.print_not_compiled();
    for package in plan.unchanged_packages() {
        let name = &package.name;
        shell::status(
            "Unchanged",
            format_args!("{name}, as none of its checks would be controlled"),
        );
    }
    shell::status("Found", groups.totals(plan.is_estimate));
    plan.warnings().for_each(shell::warn);
    plan.macro_imports.warnings().for_each(shell::warn);
    optional::note_test_command(
        plan.optional_packages(),
        &plan.args.selection,
        plan.workspace,
    );
}

/// Returns a warning if members outside Cargo's default selection have checks.
pub(super) fn left_out(workspace: &Workspace, selection: &Selection) -> Option<String> {
    if selection.workspace || !selection.packages.is_empty() {
        return None;
    }
    let counts: Vec<_> = workspace
        .metadata
        .packages
        .iter()
        .filter(|member| {
            !workspace.selected.contains(member) && forwarding::files(member).is_empty()
        })
        .map(|member| {
            calls::of(member)
                .iter()
                .filter(|call| call.is_bare_debug_assert())
                .count()
        })
        .filter(|&count| count > 0)
        .collect();
    (!counts.is_empty()).then(|| {
        format!(
            "this run leaves out {} in {} of the workspace; pass `--workspace` to include them",
            shell::counted(counts.iter().sum(), "check"),
            shell::counted(counts.len(), "other member"),
        )
    })
}

impl<'a> Groups<'a> {
    fn of(plan: &'a Plan<'_>) -> Self {
        let mut groups = Self::default();
        for (package, drafts) in plan.workspace.selected.iter().zip(&plan.drafts) {
            let is_optional = setup::will_be_optional(&plan.args.setup, package);
            for draft in drafts {
                for finding in &draft.findings {
                    let is_check = draft.is_check(finding);
                    if let Err(cause) = &finding.candidates {
                        let key = (cause.place.as_ref(), cause.text(is_optional));
                        let through = cause.through.as_deref();
                        let skipped = groups.by_cause.entry(key).or_default();
                        skipped.insert(&finding.place, Skipped { is_check, through });
                    } else if is_check && finding.is_not_compiled {
                        groups.not_compiled.insert(&finding.place);
                    } else if is_check {
                        groups.controlled.insert(&finding.place);
                    }
                }
            }
        }
        groups
    }

    fn print_skipped(&self, plan: &Plan<'_>) {
        for ((place, text), findings) in &self.by_cause {
            let place = place.map(|place| format!("{}: ", locate(plan, place)));
            shell::status("Cause", place.unwrap_or_default() + text);
            for (place, Skipped { is_check, through }) in findings {
                let verb = if *is_check { "Skipped" } else { "Unchanged" };
                let through = through.map(|name| format!(", through `{name}`"));
                shell::status(verb, locate(plan, place) + &through.unwrap_or_default());
            }
        }
    }

    fn print_not_compiled(&self) {
        let mut by_file: BTreeMap<_, usize> = BTreeMap::new();
        for place in &self.not_compiled {
            *by_file.entry(&place.file).or_default() += 1;
        }
        for (file, count) in by_file {
            let checks = shell::counted(count, "check");
            shell::status(
                "Not compiled",
                format_args!("{checks} in {}", shell::relative(file)),
            );
        }
    }

    fn totals(&self, is_estimate: bool) -> String {
        let findings = self.by_cause.values().flat_map(BTreeMap::values);
        let skipped = findings.filter(|finding| finding.is_check).count();
        let controlled = self.controlled.len();
        let not_compiled = self.not_compiled.len();
        let total = shell::counted(controlled + skipped + not_compiled, "check");
        let rest = if is_estimate {
            " (estimates, which no build has confirmed)".to_owned()
        } else {
            format!(", {not_compiled} not compiled")
        };
        format!("{total}: {controlled} controlled, {skipped} skipped{rest}")
    }
}

/// Returns the file, the line and the column of a place after the rewrite.
fn locate(plan: &Plan<'_>, place: &Place) -> String {
    let draft = plan
        .all_drafts()
        .find(|draft| draft.file.path == *place.file);
    let after = draft.map(|draft| draft.place_after(place.offset_in(draft.file.text())));
    after.as_ref().unwrap_or(place).to_string()
}
