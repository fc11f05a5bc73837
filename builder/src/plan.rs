//! From what was declared and the build at hand to the resolved table.

use std::path::PathBuf;

use tagassert_core::RULES_VAR;
use tagassert_core::table::{CFG, ModuleRule, Table, Variable};

use crate::cargo::Build;
use crate::config::{Config, Occasion};
use crate::error::Result;
use crate::manifest::Manifest;
use crate::origin::Origin;
use crate::package::Package;
use crate::resolve::{self, Step, schedule};
use crate::rule::{Override, Rule};
use crate::typos::Typos;

/// What a `Builder` adds after the file's rules.
pub(crate) enum Addition<'a> {
    Rules(String, Origin),
    Predicate(Box<dyn Fn(&str) -> bool + 'a>, Origin),
}

/// All there is to tell Cargo.
pub(crate) struct Plan {
    pub(crate) table: Table,
    pub(crate) warnings: Vec<String>,
    /// What was read beside the configuration files.
    pub(crate) inputs: Vec<PathBuf>,
    /// The files of other packages that decided a warning.
    pub(crate) witnesses: Vec<PathBuf>,
}

impl Plan {
    pub(crate) fn new(build: &Build, config: &Config, additions: &[Addition<'_>]) -> Result<Self> {
        config.validate()?;

        let package = Package::new(
            &build.package,
            &config.tag_names(),
            Manifest::read(&build.manifest_dir),
        );

        let added: Vec<_> = additions
            .iter()
            .map(Addition::rules)
            .collect::<Result<_>>()?;
        let overrides: Vec<_> = (build.variables.iter())
            .map(|(name, value)| Override::parse(name, value))
            .collect::<Result<_>>()?;
        let steps = steps(build, config, additions, &added, &overrides);

        let (tags, mut warnings) = resolve::tags(config, &package.tags, &steps);
        let module_rules: Vec<_> = (steps.iter())
            .filter_map(|step| match *step {
                Step::Rule(rule) if package.bears_on_modules(&rule.pattern) => Some(rule),
                _ => None,
            })
            .collect();
        let modules = resolve::modules(&package.name, &module_rules)?;

        let settings = config.settings.or_defaults();
        let module_whens = schedule::of_modules(&package.name, &module_rules, settings)?;
        for Rule {
            origin,
            text,
            pattern,
            when,
            ..
        } in &module_rules
        {
            if schedule::allowed(*when, settings) != *when && package.matches_a_module(pattern) {
                warnings.push(format!(
                    "{origin}: the modules of the rule `{text}` run in full; if skipping any `_` site does \
                     no harm, set `stateless = true` at the top of the file"
                ));
            }
        }
        warnings.extend(config.warnings.iter().cloned());
        let mut typos = Typos::new(build, &package);
        typos.check_features(config);
        // Also the rules that are not in force, so that a typo in `debug` shows in any build.
        for rules in config.lists.iter().map(|list| &list.rules).chain(&added) {
            typos.check_rules(rules);
        }
        let variables = (build.variables.iter().zip(&overrides))
            .map(|((name, value), parsed)| Variable {
                name: name.clone(),
                value: value.clone(),
                unmatched: typos.check_rules(&parsed.rules),
            })
            .collect();
        let Typos {
            warnings: mut typos,
            witnesses,
            ..
        } = typos;
        warnings.append(&mut typos);
        if build.sets_cfg_by_hand {
            warnings.push(format!(
                "the cfg `{CFG}` in RUSTFLAGS does not switch all of a tag's sites on; name the tag in {RULES_VAR}"
            ));
        }

        let table = Table {
            package: package.name.clone(),
            facade: package.manifest.facade(),
            settings,
            module_whens,
            tags,
            modules,
            module_rules: (module_rules.iter())
                .map(|rule| ModuleRule {
                    cause: rule.cause(),
                    mode: rule.module_mode(),
                    when: schedule::allowed(rule.when, settings),
                })
                .collect(),
            variables,
            cover: build.cover.clone(),
        };
        Ok(Self {
            table,
            warnings,
            witnesses,
            inputs: package.inputs(),
        })
    }
}

/// What applies in this build, in order. `added` has the rules of each of `additions`.
fn steps<'a>(
    build: &Build,
    config: &'a Config,
    additions: &'a [Addition<'_>],
    added: &'a [Vec<Rule>],
    overrides: &'a [Override],
) -> Vec<Step<'a>> {
    let last_replacement = overrides.iter().rposition(|it| !it.appends);

    let mut steps = Vec::new();
    if last_replacement.is_none() {
        let lists = config
            .lists
            .iter()
            .filter(|list| applies(&list.occasion, build));
        steps.extend(lists.flat_map(|list| &list.rules).map(Step::Rule));
        for (addition, rules) in additions.iter().zip(added) {
            steps.extend(rules.iter().map(Step::Rule));
            if let Addition::Predicate(predicate, origin) = addition {
                steps.push(Step::Predicate(predicate, origin));
            }
        }
    }
    let in_force = &overrides[last_replacement.unwrap_or(0)..];
    steps.extend(in_force.iter().flat_map(|it| &it.rules).map(Step::Rule));
    steps
}

impl Addition<'_> {
    fn rules(&self) -> Result<Vec<Rule>> {
        match self {
            Self::Rules(text, origin) => Rule::parse_list(text, origin),
            Self::Predicate(..) => Ok(Vec::new()),
        }
    }
}

fn applies(occasion: &Occasion, build: &Build) -> bool {
    match occasion {
        Occasion::Always => true,
        Occasion::Debug => build.debug_assertions,
        Occasion::Feature(feature) => build.features.contains(&feature.name),
    }
}
