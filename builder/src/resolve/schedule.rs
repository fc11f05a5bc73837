//! Decides how often each enabled tag and module runs: always, sampled, or only when woken.

use tagassert_core::table::{Modules, Settings, Tag};
use tagassert_core::when::When;
use tagassert_core::{Mode, graph};

use super::modules_by;
use crate::error::Result;
use crate::rule::Rule;

/// Returns `when`, or `Always` if it would sample checks that may maintain state.
pub(crate) fn allowed(when: When, settings: Settings) -> When {
    match when {
        When::Sampled(_) if !settings.stateless => When::Always,
        _ => when,
    }
}

/// Makes each tag run as often as the most frequent of its own rule and the tags that imply it.
/// Returns a warning for each tag that always runs because it cannot be sampled.
///
/// A tag that only `implies` has enabled starts asleep.
pub(super) fn propagate(tags: &mut [Tag], implies: &[Vec<usize>]) -> Vec<String> {
    let mut asked: Vec<_> = tags.iter().map(|tag| tag.when).collect();
    let own = asked.iter().copied().enumerate();
    let requests = graph::reach(own.filter(|&(at, _)| tags[at].active), |&(at, when)| {
        let when = allowed(when, tags[at].settings);
        implies[at].iter().map(move |&implied| (implied, when))
    });
    for (at, when) in requests {
        asked[at] = asked[at].min(when);
    }
    let mut warnings = Vec::new();
    for (tag, asked) in tags.iter_mut().zip(asked) {
        tag.when = allowed(asked, tag.settings);
        if tag.when != asked {
            warnings.push(format!(
                "`{}` is not sampled at {asked}, so its checks always run; if it is safe to skip any \
                 of them, give the tag `stateless = true`",
                tag.name,
            ));
        }
    }
    warnings
}

/// Computes `Table::module_whens`.
pub(crate) fn of_modules(
    package: &str,
    rules: &[&Rule],
    settings: Settings,
) -> Result<Vec<(When, Modules)>> {
    let mut whens = Vec::new();
    let mut seen = vec![When::Always];
    for rule in rules {
        let when = allowed(rule.when, settings);
        if seen.contains(&when) {
            continue;
        }
        seen.push(when);
        let state = |other: &Rule| (other.when == when).then_some(Mode::Panic);
        let modules = modules_by(package, rules, state)?;
        if modules != Modules::Uniform(None) {
            whens.push((when, modules));
        }
    }
    Ok(whens)
}
