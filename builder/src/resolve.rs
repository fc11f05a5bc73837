//! The activation rule, as pure functions.
//!
//! Everything starts off, steps apply in order, and the last one that matches wins. Then
//! `implies` is applied transitively.

pub(crate) mod schedule;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use tagassert_core::Mode;
use tagassert_core::table::{Cause, Modules, Tag};
use tagassert_core::when::When;

use crate::automaton;
use crate::config::{Config, Declaration};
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

/// Where each tag is in the list.
type Positions<'a> = HashMap<&'a str, usize>;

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
            Step::Predicate(accepts, _) => (0..config.tags.len())
                .filter(|&at| accepts(&config.tags[at].name))
                .collect(),
        };
        for index in matched {
            winners[index] = Some(step);
        }
    }

    let positions: Positions<'_> = config
        .tags
        .iter()
        .map(|it| it.name.as_str())
        .zip(0..)
        .collect();
    let mut tags: Vec<_> = (config.tags.iter().zip(&winners))
        .map(|(declared, &winner)| tag(config, declared, winner))
        .collect();
    let mut warnings = apply_implies(config, &positions, &winners, &mut tags);
    warnings.append(&mut schedule::settle(&mut tags, &positions));
    (tags, warnings)
}

/// The state of a tag before `implies`, given the last step that matches it.
fn tag(config: &Config, declared: &Declaration, winner: Option<Step<'_>>) -> Tag {
    let (effect, when, cause) = match winner {
        Some(Step::Rule(rule)) => (rule.effect, rule.when, Some(rule.cause())),
        Some(Step::Predicate(_, origin)) => {
            let (rule, origin) = ("activate_if".to_owned(), origin.to_string());
            (Effect::On(None), When::Always, Some(Cause { rule, origin }))
        }
        None => (Effect::Off, When::Always, None),
    };
    Tag {
        name: declared.name.clone(),
        doc: declared.doc.clone(),
        active: effect != Effect::Off,
        mode: match effect {
            Effect::On(Some(mode)) => mode,
            _ => declared.mode,
        },
        when,
        implies: declared.implies.iter().map(|it| it.name.clone()).collect(),
        settings: declared.settings.or(config.settings).or_defaults(),
        cause,
    }
}

/// The positions of the tags that are on.
fn active(tags: &[Tag]) -> Vec<usize> {
    (0..tags.len()).filter(|&at| tags[at].active).collect()
}

fn apply_implies(
    config: &Config,
    positions: &Positions<'_>,
    winners: &[Option<Step<'_>>],
    tags: &mut [Tag],
) -> Vec<String> {
    let mut warnings = Vec::new();
    let (mut sources, mut done) = (active(tags), 0);
    while let Some(&source) = sources.get(done) {
        done += 1;
        let by = &config.tags[source].name;
        for implied in &config.tags[source].implies {
            let Some(&index) = positions
                .get(&*implied.name)
                .filter(|&&it| !tags[it].active)
            else {
                continue;
            };
            (tags[index].active, tags[index].when) = (true, When::Asleep);
            let origin = implied.origin.to_string();
            tags[index].cause = Some(Cause {
                rule: format!("implied by {by}"),
                origin,
            });
            sources.push(index);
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
    warnings
}

/// The state of the modules of `package`, from the rules that bear on them.
pub(crate) fn modules(package: &str, rules: &[&Rule]) -> Result<Modules> {
    modules_by(package, rules, Rule::module_mode)
}

/// The same, where a module gets the `state` of the last rule that matches it.
fn modules_by(
    package: &str,
    rules: &[&Rule],
    state: impl Fn(&Rule) -> Option<Mode>,
) -> Result<Modules> {
    let last_for_all = rules
        .iter()
        .rposition(|rule| covers_all(&rule.pattern, package));
    let rules = &rules[last_for_all.unwrap_or(0)..];
    let choices: Vec<_> = rules
        .iter()
        .map(|rule| (&rule.pattern, state(rule)))
        .collect();
    let Some(suspect) = rules.iter().max_by_key(|rule| weight(rule)) else {
        return Ok(Modules::Uniform(None));
    };
    if let [(only, state)] = choices[..]
        && covers_all(only, package)
    {
        return Ok(Modules::Uniform(state));
    }
    automaton::compile(package, &choices).ok_or_else(|| {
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

fn covers_all(pattern: &Pattern, package: &str) -> bool {
    match pattern {
        Pattern::Everything => true,
        Pattern::Literal(literal) => literal == package,
        Pattern::Regex(_) => false,
    }
}

/// How likely `rule` is to be what makes a table too large.
fn weight(rule: &Rule) -> Option<(bool, usize)> {
    matches!(rule.pattern, Pattern::Regex(_)).then_some((rule.text.contains('{'), rule.text.len()))
}
