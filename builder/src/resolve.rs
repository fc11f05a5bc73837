//! Decides which tags and modules are enabled. These are pure functions of the configuration and
//! the rules.
//!
//! Everything starts disabled, steps apply in order, and the last one that matches wins. Then
//! `implies` is applied transitively. `tags_agree_with_a_naive_model` in `resolve/tests.rs` guards
//! this.

pub(crate) mod schedule;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, HashMap};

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

/// Returns the state of each tag of `config`, and a warning for each exclusion that `implies`
/// overrides.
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

    let positions: HashMap<_, _> = config.tags.iter().map(|tag| &tag.name).zip(0..).collect();
    let implies: Vec<Vec<_>> = config
        .tags
        .iter()
        .map(|tag| {
            tag.implies
                .iter()
                .map(|implied| positions[&implied.name])
                .collect()
        })
        .collect();
    let mut tags: Vec<_> = config
        .tags
        .iter()
        .zip(&winners)
        .map(|(declared, &winner)| tag(config, declared, winner))
        .collect();
    let mut warnings = apply_implies(config, &implies, &winners, &mut tags);
    warnings.append(&mut schedule::propagate(&mut tags, &implies));
    (tags, warnings)
}

/// Returns the state of a tag before `implies`, given the last step that matches it.
fn tag(config: &Config, declared: &Declaration, winner: Option<Step<'_>>) -> Tag {
    let (active, mode, when, cause) = match winner {
        Some(Step::Rule(rule)) => (rule.is_on, rule.mode, rule.when, Some(rule.cause())),
        Some(Step::Predicate(_, origin)) => {
            let cause = Cause {
                rule: "activate_if".to_owned(),
                origin: origin.to_string(),
            };
            (true, None, When::Always, Some(cause))
        }
        None => (false, None, When::Always, None),
    };
    Tag {
        name: declared.name.clone(),
        doc: declared.doc.clone(),
        active,
        mode: mode.unwrap_or(declared.mode),
        when,
        implies: declared
            .implies
            .iter()
            .map(|implied| implied.name.clone())
            .collect(),
        settings: declared.settings.or(config.settings).or_defaults(),
        cause,
    }
}

/// Enables the tags that enabled tags imply. For each tag, `implies` has the indices of the tags
/// that it implies directly.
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
            tags[at].active = true;
            tags[at].when = When::Asleep;
            tags[at].cause = Some(Cause {
                rule: format!("implied by {by}"),
                origin: implied.origin.to_string(),
            });
            // `none` resets everything. It is not a request to disable this tag in particular.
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

/// Returns the state of the modules of `package`, given its module rules.
pub(crate) fn modules(package: &str, rules: &[&Rule]) -> Result<Modules> {
    modules_by(package, rules, Rule::module_mode)
}

/// Like [`modules`], but a module or a line gets the `state` of the last rule that matches it.
fn modules_by(
    package: &str,
    rules: &[&Rule],
    state: impl Fn(&Rule) -> Option<Mode>,
) -> Result<Modules> {
    let mut lines = BTreeMap::new();
    let mut whole = Vec::new();
    for &rule in rules {
        if let Some(line) = rule.pattern.line() {
            lines.insert(line, state(rule));
        } else {
            lines.retain(|(module, _), _| !rule.pattern.matches(module));
            whole.push(rule);
        }
    }
    let mut modules = whole_modules_by(package, &whole, state)?;
    for ((module, line), state) in lines {
        if let Some(path) = module.strip_prefix(package)
            && modules.state(path) != state
        {
            modules = automaton::with_line(modules, path, line, state);
        }
    }
    Ok(modules)
}

/// Like [`modules_by`], for rules that name no line.
fn whole_modules_by(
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
        let text = &suspect.text;
        let limit = automaton::MAX_STATES;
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

/// Ranks how likely `rule` is to be what makes a table too large.
fn weight(rule: &Rule) -> Option<(bool, usize)> {
    matches!(rule.pattern, Pattern::Regex(_)).then_some((rule.text.contains('{'), rule.text.len()))
}
