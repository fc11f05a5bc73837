//! The activation rule, as pure functions.
//!
//! Everything starts off, steps apply in order, and the last one that matches wins. Then
//! `implies` is applied transitively.

pub(crate) mod schedule;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, VecDeque};

use tagassert_core::mode::Mode;
use tagassert_core::table::{Cause, Modules, Tag};
use tagassert_core::when::When;

use crate::automaton;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::origin::Origin;
use crate::package::TagNames;
use crate::pattern::Pattern;
use crate::rule::{Effect, Rule};

#[derive(Clone, Copy)]
pub(crate) enum Step<'a> {
    Rule(&'a Rule),
    Predicate(&'a dyn Fn(&str) -> bool, &'a Origin),
}

/// The state of each tag of `config`, and a warning for each exclusion that `implies` beat.
pub(crate) fn tags(
    config: &Config,
    names: &TagNames,
    steps: &[Step<'_>],
) -> (Vec<Tag>, Vec<String>) {
    let mut winners = vec![None; config.tags.len()];
    for &step in steps {
        let matched = match step {
            Step::Rule(rule) => names.matching(&rule.pattern),
            Step::Predicate(accepts, _) => (0..winners.len())
                .filter(|&index| accepts(&config.tags[index].name))
                .collect(),
        };
        for index in matched {
            winners[index] = Some(step);
        }
    }

    let mut tags: Vec<_> = (config.tags.iter().zip(&winners))
        .map(|(declared, winner)| {
            let effect = winner.map_or(Effect::Off, Step::effect);
            Tag {
                name: declared.name.clone(),
                doc: declared.doc.clone(),
                active: effect != Effect::Off,
                mode: if let Effect::On(Some(mode)) = effect {
                    mode
                } else {
                    declared.mode
                },
                when: match winner {
                    Some(Step::Rule(rule)) => rule.when,
                    _ => When::Always,
                },
                implies: declared.implies.iter().map(|it| it.name.clone()).collect(),
                settings: declared.settings.or(config.settings).or_defaults(),
                cause: winner.map(Step::cause),
            }
        })
        .collect();
    let warnings = apply_implies(config, &winners, &mut tags);
    (tags, warnings)
}

fn apply_implies(config: &Config, winners: &[Option<Step<'_>>], tags: &mut [Tag]) -> Vec<String> {
    let positions: HashMap<_, _> = config
        .tags
        .iter()
        .enumerate()
        .map(|(index, tag)| (&*tag.name, index))
        .collect();
    let mut warnings = Vec::new();
    let mut pending: VecDeque<_> = (0..tags.len()).filter(|&it| tags[it].active).collect();
    while let Some(source) = pending.pop_front() {
        let by = &config.tags[source].name;
        for implied in &config.tags[source].implies {
            // `Config::validate` has checked the name.
            let index = positions[implied.name.as_str()];
            if tags[index].active {
                continue;
            }
            (tags[index].active, tags[index].when) = (true, When::Asleep);
            let origin = implied.origin.to_string();
            tags[index].cause = Some(Cause {
                rule: format!("implied by {by}"),
                origin,
            });
            pending.push_back(index);
            // `none` is a fresh start, not a wish to be rid of this tag.
            if let Some(Step::Rule(rule)) = winners[index]
                && !matches!(rule.pattern, Pattern::Everything)
            {
                warnings.push(format!(
                    "{}: `{}` is on despite the rule `{}`, because `{by}` implies it; switch \
                     `{by}` off too",
                    rule.origin, implied.name, rule.text,
                ));
            }
        }
    }
    warnings.append(&mut schedule::settle(tags, &positions));
    warnings
}

/// The state of the modules of `package`, from the rules that bear on them.
pub(crate) fn modules(package: &str, rules: &[&Rule]) -> Result<Modules> {
    modules_by(package, rules, &Rule::module_mode)
}

/// The same, where a module gets the `state` of the last rule that matches it.
fn modules_by(
    package: &str,
    rules: &[&Rule],
    state: &dyn Fn(&Rule) -> Option<Mode>,
) -> Result<Modules> {
    let covers_all = |rule: &&Rule| match &rule.pattern {
        Pattern::Everything => true,
        Pattern::Literal(literal) => literal == package,
        Pattern::Regex(_) => false,
    };
    let rules = &rules[rules.iter().rposition(covers_all).unwrap_or(0)..];
    let last = match rules {
        [] => return Ok(Modules::Uniform(None)),
        [only] if covers_all(only) => return Ok(Modules::Uniform(state(only))),
        [.., last] => last,
    };
    let choices: Vec<_> = rules
        .iter()
        .map(|rule| (&rule.pattern, state(rule)))
        .collect();
    automaton::compile(package, &choices).ok_or_else(|| {
        let is_regex = |rule: &&Rule| matches!(rule.pattern, Pattern::Regex(_));
        let suspect = (rules.iter().copied().filter(is_regex))
            .max_by_key(|rule| (rule.text.contains('{'), rule.text.len()))
            .unwrap_or(last);
        Error::at(
            &suspect.origin,
            format_args!(
                "the rule `{}` makes the table of module rules too large (over {} states); use \
                 fewer rules, or avoid counted repetition after a wildcard",
                suspect.text,
                automaton::MAX_STATES,
            ),
        )
    })
}

impl Step<'_> {
    fn effect(self) -> Effect {
        match self {
            Self::Rule(rule) => rule.effect,
            Self::Predicate(..) => Effect::On(None),
        }
    }

    fn cause(self) -> Cause {
        match self {
            Self::Rule(rule) => rule.cause(),
            Self::Predicate(_, origin) => Cause {
                rule: "activate_if".to_owned(),
                origin: origin.to_string(),
            },
        }
    }
}
