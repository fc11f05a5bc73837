//! What `migrate` says when it is done: the sites that it has left, a sum, and then the warnings.

use std::collections::BTreeMap;

use super::plan::Plan;
use crate::code::cause::Place;
use crate::{setup, shell};

pub(super) fn print(plan: &Plan<'_>) {
    let mut by_cause: BTreeMap<_, BTreeMap<_, _>> = BTreeMap::new();
    for (package, drafts) in plan.workspace.selected.iter().zip(&plan.drafts) {
        let is_optional = setup::will_be_optional(&plan.args.setup, package);
        for finding in drafts.iter().flat_map(|it| &it.findings) {
            if let Err(cause) = &finding.ways {
                let sites = by_cause.entry((&cause.place, cause.text(is_optional)));
                sites.or_default().insert(&finding.place, &cause.through);
            }
        }
    }
    for ((place, text), sites) in &by_cause {
        let place = place.as_ref().map(|it| locate(plan, it) + ": ");
        shell::status("Cause", place.unwrap_or_default() + text);
        for (place, through) in sites {
            let through = through.as_ref().map(|name| format!(", through `{name}`"));
            shell::status("Left", locate(plan, place) + &through.unwrap_or_default());
        }
    }

    let verb = match (plan.args.dry_run, plan.args.keep_names) {
        (false, false) => "Rewrote",
        (false, true) => "Reached",
        (true, false) => "Would write",
        (true, true) => "Would reach",
    };
    let moved = shell::counted(plan.rewritten(), "site");
    let left: usize = by_cause.values().map(BTreeMap::len).sum();
    shell::status(verb, format_args!("{moved}; {left} left as they are"));
    plan.warnings().for_each(shell::warn);
}

/// The file, the line and the column that `place` has after the rewrite.
fn locate(plan: &Plan<'_>, Place { file, offset }: &Place) -> String {
    let draft = plan.all_drafts().find(|it| it.file.path == **file);
    let position = draft.map(|it| it.file.position_after(it.edits(), *offset));
    let (line, column) = position.unwrap_or_default();
    format!("{}:{line}:{column}", shell::relative(file))
}
