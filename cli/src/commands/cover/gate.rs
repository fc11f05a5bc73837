//! Decides whether `--deny-unrun` fails.

use tagassert_core::RULES_VAR;

use super::baseline::Comparison;
use super::report::{Report, Site, Status};
use super::tables;
use crate::output::shell;

pub(super) const NO_CHECKS: &str = "the command compiled no check; pass the `--features`, the packages or the \
    targets that have the checks";

/// Why the gate fails, if it does. It must not pass when it had nothing to count.
pub(super) fn reason_to_deny(
    report: &Report,
    comparison: Option<&Comparison<'_>>,
) -> Option<String> {
    let has = |status| report.sites.iter().any(|site| site.status == status);
    let missed = comparison.map_or_else(|| report.missed().collect(), |it| it.unexcused.clone());
    if report.sites.is_empty() {
        Some(NO_CHECKS.to_owned())
    } else if !missed.is_empty() {
        Some(describe(&missed, comparison.is_some()))
    } else if has(Status::Counted) {
        None
    } else if has(Status::Off) {
        Some(format!(
            "the rules disable every check that can be counted, so `--deny-unrun` has nothing to \
             test; unset {RULES_VAR}"
        ))
    } else {
        Some(
            "every check is in const code or is not meant to run, so `--deny-unrun` has nothing to \
             test; remove the flag"
                .to_owned(),
        )
    }
}

fn describe(missed: &[&Site], has_baseline: bool) -> String {
    let mut text = shell::counted(missed.len(), "check");
    if has_baseline {
        text += " outside the baseline";
    }
    text += " never ran";
    if missed.iter().any(|site| site.counts.runs > 0) {
        text += ", or never had a true condition";
    }
    // The report does not show which of its checks are the new ones.
    if has_baseline {
        for site in missed {
            text += "\n  ";
            text += &tables::describe(site);
        }
    }
    text
}
