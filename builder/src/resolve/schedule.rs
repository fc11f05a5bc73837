//! How often each tag and module that is on runs.

use tagassert_core::Mode;
use tagassert_core::table::{Modules, Settings, Tag};
use tagassert_core::when::When;

use super::{Positions, active, modules_by};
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
pub(super) fn settle(tags: &mut [Tag], positions: &Positions<'_>) -> Vec<String> {
    let mut asked: Vec<_> = tags.iter().map(|tag| tag.when).collect();
    let mut pending = active(tags);
    while let Some(source) = pending.pop() {
        let when = allowed(asked[source], tags[source].settings);
        tags[source].when = when;
        for implied in &tags[source].implies {
            if let Some(&implied) = positions.get(implied.as_str())
                && when < asked[implied]
            {
                asked[implied] = when;
                pending.push(implied);
            }
        }
    }
    let warning = |(Tag { name, .. }, asked): (&Tag, When)| {
        format!(
            "`{name}` runs in full, not at {asked}; if skipping any of its sites does no harm, give it \
             `stateless = true`"
        )
    };
    (tags
        .iter()
        .zip(asked)
        .filter(|(tag, asked)| tag.when != *asked))
    .map(warning)
    .collect()
}

/// See `Table::module_whens`.
pub(crate) fn of_modules(
    package: &str,
    rules: &[&Rule],
    settings: Settings,
) -> Result<Vec<(When, Modules)>> {
    let (mut whens, mut seen) = (Vec::new(), vec![When::Always]);
    for rule in rules {
        let when = allowed(rule.when, settings);
        if seen.contains(&when) {
            continue;
        }
        seen.push(when);
        let modules = modules_by(package, rules, |it| {
            (it.when == when).then_some(Mode::Panic)
        })?;
        if modules != Modules::Uniform(None) {
            whens.push((when, modules));
        }
    }
    Ok(whens)
}
