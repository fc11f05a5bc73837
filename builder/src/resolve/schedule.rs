//! How often each tag and module that is on runs.

use std::collections::HashMap;

use tagassert_core::mode::Mode;
use tagassert_core::table::{Modules, Settings, Tag};
use tagassert_core::when::When;

use super::modules_by;
use crate::error::Result;
use crate::rule::Rule;

/// `when`, unless that would skip runs of sites that keep state.
pub(crate) fn allowed(when: When, settings: Settings) -> When {
    match when {
        When::Sampled(_) if !settings.stateless => When::Always,
        _ => when,
    }
}

/// Makes each tag run as often as the most frequent of its own rule and the tags that imply it.
/// Returns a warning for each that runs in full because it cannot be sampled.
///
/// A tag that only `implies` has switched on starts asleep.
pub(super) fn settle(tags: &mut [Tag], positions: &HashMap<&str, usize>) -> Vec<String> {
    let mut asked: Vec<_> = tags.iter().map(|tag| tag.when).collect();
    let mut pending: Vec<_> = (0..tags.len()).filter(|&it| tags[it].active).collect();
    while let Some(source) = pending.pop() {
        let when = allowed(asked[source], tags[source].settings);
        tags[source].when = when;
        for implied in &tags[source].implies {
            let implied = positions[implied.as_str()];
            if when < asked[implied] {
                asked[implied] = when;
                pending.push(implied);
            }
        }
    }
    let mut warnings = Vec::new();
    for (tag, asked) in tags.iter().zip(asked) {
        if tag.when != asked {
            warnings.push(format!(
                "`{}` runs in full, not at {asked}; if skipping any of its sites does no harm, give it \
                 `stateless = true`",
                tag.name,
            ));
        }
    }
    warnings
}

/// See `Table::module_whens`.
pub(crate) fn of_modules(
    package: &str,
    rules: &[&Rule],
    settings: Settings,
) -> Result<Vec<(When, Modules)>> {
    let mut whens: Vec<(When, Modules)> = Vec::new();
    for when in rules.iter().map(|rule| allowed(rule.when, settings)) {
        if when != When::Always && whens.iter().all(|it| it.0 != when) {
            whens.push((
                when,
                modules_by(package, rules, &|rule| {
                    (rule.when == when).then_some(Mode::Panic)
                })?,
            ));
        }
    }
    whens.retain(|(_, modules)| *modules != Modules::Uniform(None));
    Ok(whens)
}
