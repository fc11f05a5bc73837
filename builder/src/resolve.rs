//! The activation rule, as pure functions.
//!
//! Everything starts off, steps apply in order, and the last one that matches wins. Then
//! `implies` is applied transitively.

pub(crate) mod schedule;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use tagassert_core::table::{Cause, Modules, Tag};
use tagassert_core::when::When;
use tagassert_core::{Mode, graph};

use crate::automaton;
use crate::config::{Config, Declaration};
use crate::error::{Error, Result};
use crate::origin::Origin;
use crate::package::TagNames;
use crate::pattern::Pattern;
use crate::rule::Rule;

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
            Step::Predicate(accepts, _) => (0..config.tags.len())
                .filter(|&at| accepts(&config.tags[at].name))
                .collect(),
        };
        for index in matched {
            winners[index] = Some(step);
        }
    }

    let positions: HashMap<_, _> = config.tags.iter().map(|it| &it.name).zip(0..).collect();
    let implies: Vec<Vec<_>> = (config.tags.iter())
        .map(|tag| tag.implies.iter().map(|it| positions[&it.name]).collect())
        .collect();
    let mut tags: Vec<_> = (config.tags.iter().zip(&winners))
        .map(|(declared, &winner)| tag(config, declared, winner))
        .collect();
    let mut warnings = apply_implies(config, &implies, &winners, &mut tags);
    warnings.append(&mut schedule::settle(&mut tags, &implies));
    (tags, warnings)
}

/// The state of a tag before `implies`, given the last step that matches it.
fn tag(config: &Config, declared: &Declaration, winner: Option<Step<'_>>) -> Tag {
    let (active, mode, when, cause) = match winner {
        Some(Step::Rule(rule)) => (rule.is_on, rule.mode, rule.when, Some(rule.cause())),
        Some(Step::Predicate(_, origin)) => {
            let (rule, origin) = ("activate_if".to_owned(), origin.to_string());
            (true, None, When::Always, Some(Cause { rule, origin }))
        }
        None => (false, None, When::Always, None),
    };
    Tag {
        name: declared.name.clone(),
        doc: declared.doc.clone(),
        active,
        mode: mode.unwrap_or(declared.mode),
        when,
        implies: declared.implies.iter().map(|it| it.name.clone()).collect(),
        settings: declared.settings.or(config.settings).or_defaults(),
        cause,
    }
}

/// Switches on what the active tags imply. `implies` has, for each tag, the positions of those that it names.
fn apply_implies(
    config: &Config,
    implies: &[Vec<usize>],
    winners: &[Option<Step<'_>>],
    tags: &mut [Tag],
) -> Vec<String> {
    let mut warnings = Vec::new();
    let active = (0..tags.len()).filter(|&at| tags[at].active);
    for source in graph::reach(active, |&at| implies[at].clone()) {
        let by = &config.tags[source].name;
        for (&at, implied) in implies[source].iter().zip(&config.tags[source].implies) {
            if tags[at].active {
                continue;
            }
            let (rule, origin) = (format!("implied by {by}"), implied.origin.to_string());
            (tags[at].active, tags[at].when) = (true, When::Asleep);
            tags[at].cause = Some(Cause { rule, origin });
            // `none` is a fresh start, not a wish to be rid of this tag.
            if let Some(Step::Rule(rule)) = winners[at]
                && !matches!(rule.pattern, Pattern::Everything)
            {
                warnings.push(format!(
                    "{}: `{}` is enabled despite the rule `{}`, because `{by}` implies it; \
                     disable `{by}` too",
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

/// As [`modules`], where a module gets the `state` of the last rule that matches it.
fn modules_by(
    package: &str,
    rules: &[&Rule],
    state: impl Fn(&Rule) -> Option<Mode>,
) -> Result<Modules> {
    let last_for_all = (rules.iter()).rposition(|it| covers_all(&it.pattern, package));
    let rules = &rules[last_for_all.unwrap_or(0)..];
    let choices: Vec<_> = rules.iter().map(|it| (&it.pattern, state(it))).collect();
    let Some(suspect) = rules.iter().max_by_key(|rule| weight(rule)) else {
        return Ok(Modules::Uniform(None));
    };
    if let [(only, state)] = choices[..]
        && covers_all(only, package)
    {
        return Ok(Modules::Uniform(state));
    }
    automaton::compile(package, &choices).ok_or_else(|| {
        let (text, limit) = (&suspect.text, automaton::MAX_STATES);
        let message = format!(
            "the rule `{text}` makes the table of module rules too large (over {limit} states); use \
             fewer rules, or avoid counted repetition after a wildcard"
        );
        Error::at(&suspect.origin, message)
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
