//! Combines the configuration and the current build into the resolved table, the warnings and the
//! files to watch. This is the core of the build script: [`crate::builder`] calls it, and
//! [`crate::cargo`] passes on the result.

use std::path::PathBuf;

use tagassert_core::RULES_VAR;
use tagassert_core::table::{CFG, ModuleRule, Table, Variable};

use crate::cargo::Build;
use crate::config::{self, Condition, Config};
use crate::error::Result;
use crate::manifest::Manifest;
use crate::origin::Origin;
use crate::package::Package;
use crate::resolve::{self, Step, schedule};
use crate::rule::{Override, Rule};
use crate::typos::Typos;
use crate::watch::Watch;

/// What a `Builder` adds after the file's rules.
pub(crate) enum Addition<'a> {
    Rules(String, Origin),
    Predicate(Box<dyn Fn(&str) -> bool + 'a>, Origin),
}

/// Everything that the build script tells Cargo.
pub(crate) struct Plan {
    pub(crate) table: Table,
    pub(crate) warnings: Vec<String>,
    /// The files and directories that the table depends on, other than the configuration files.
    pub(crate) inputs: Vec<PathBuf>,
    /// The files that affect only whether there is a warning.
    pub(crate) warning_inputs: Vec<PathBuf>,
}

impl Plan {
    pub(crate) fn new(build: &Build, config: &Config, additions: &[Addition<'_>]) -> Result<Self> {
        let manifest = Manifest::new(&build.manifest_dir);
        let package = Package::new(&build.package, &config.tag_names(), manifest);
        Self::for_package(&package, build, config, additions)
    }

    pub(crate) fn for_package(
        package: &Package,
        build: &Build,
        config: &Config,
        additions: &[Addition<'_>],
    ) -> Result<Self> {
        config.validate()?;

        let added: Vec<_> = additions
            .iter()
            .map(Addition::rules)
            .collect::<Result<_>>()?;
        let overrides: Vec<_> = build
            .variables
            .iter()
            .map(|Variable { name, value, .. }| Override::parse(name, value))
            .collect::<Result<_>>()?;
        let steps = steps(build, config, additions, &added, &overrides);

        let (tags, mut warnings) = resolve::tags(config, &package.tags, &steps);
        let module_rules: Vec<_> = steps
            .iter()
            .filter_map(|step| match *step {
                Step::Rule(rule) if package.applies_to_modules(&rule.pattern) => Some(rule),
                _ => None,
            })
            .collect();
        let modules = resolve::modules(&package.name, &module_rules)?;

        let settings = config.settings.or_defaults();
        let module_whens = schedule::of_modules(&package.name, &module_rules, settings)?;
        let when = |rule: &Rule| schedule::allowed(rule.when, settings);
        let unsampled = module_rules
            .iter()
            .filter(|rule| when(rule) != rule.when && package.matches_a_module(&rule.pattern));
        warnings.extend(unsampled.map(|Rule { origin, text, .. }| {
            format!(
                "{origin}: the modules of the rule `{text}` are not sampled, so their checks always \
                 run; if it is safe to skip any check with the tag `_`, set `stateless = true` at \
                 the top of assertions.toml"
            )
        }));
        warnings.extend(module_rules.iter().filter_map(|rule| {
            let Rule { origin, text, .. } = rule;
            let block = package.disabled_block(&rule.pattern, &modules)?;
            Some(format!(
                "{origin}: the check of the rule `{text}` cannot run, because the block or function \
                 around it is disabled; add the rule `{block}`"
            ))
        }));
        let listed = module_rules.iter().map(|rule| ModuleRule {
            cause: rule.cause(),
            mode: rule.module_mode(),
            when: when(rule),
        });
        warnings.extend_from_slice(&config.warnings);
        let mut typos = Typos::new(build, package);
        typos.check_features(config);
        // Rules that do not apply to this build are validated too, so that a typo in `debug` shows
        // in any build.
        let written = config.lists.iter().map(|list| &list.rules).chain(&added);
        for rules in written.clone() {
            typos.check_rules(rules);
        }
        let variables = build
            .variables
            .iter()
            .zip(&overrides)
            .map(|(variable, Override { rules, .. })| Variable {
                unmatched: typos.check_rules(rules),
                ..variable.clone()
            })
            .collect();
        warnings.append(&mut typos.warnings);
        warnings.extend(environment_warnings(build, config));

        let table = Table {
            package: package.name.clone(),
            facade: package.manifest.facade(),
            profile: build.profile.clone(),
            debug_assertions: build.debug_assertions,
            settings,
            module_whens,
            tags,
            modules,
            module_rules: listed.collect(),
            variables,
            cover: build.cover.clone(),
        };
        let mut watch = Watch::new(package);
        for step in &steps {
            if let Step::Rule(rule) = step {
                watch.add_effect_of(&rule.pattern);
            }
        }
        let overriding = overrides.iter().map(|variable| &variable.rules);
        for rule in written.chain(overriding).flatten() {
            watch.add_warning_for(&rule.pattern);
        }
        Ok(Self {
            table,
            warnings,
            warning_inputs: typos
                .warning_inputs
                .into_iter()
                .chain(watch.warning_inputs)
                .collect(),
            inputs: watch.inputs.into_iter().collect(),
        })
    }
}

/// Returns the rules and predicates that apply to this build, in order. `added` has the rules of
/// each of `additions`.
fn steps<'a>(
    build: &Build,
    config: &'a Config,
    additions: &'a [Addition<'_>],
    added: &'a [Vec<Rule>],
    overrides: &'a [Override],
) -> Vec<Step<'a>> {
    let lists = config
        .lists
        .iter()
        .filter(|list| applies(&list.condition, build));
    let mut steps: Vec<_> = lists.flat_map(|list| &list.rules).map(Step::Rule).collect();
    for (addition, rules) in additions.iter().zip(added) {
        steps.extend(rules.iter().map(Step::Rule));
        if let Addition::Predicate(predicate, origin) = addition {
            steps.push(Step::Predicate(&**predicate, origin));
        }
    }
    for Override { rules, appends } in overrides {
        if !appends {
            steps.clear();
        }
        steps.extend(rules.iter().map(Step::Rule));
    }
    steps
}

/// Returns a warning for each way in which the environment keeps rules from taking effect.
fn environment_warnings(build: &Build, config: &Config) -> Vec<String> {
    let mut warnings = Vec::new();
    let is_debug = |list: &config::List| matches!(list.condition, Condition::Debug);
    if !build.knows_profile && !build.debug_assertions && config.lists.iter().any(is_debug) {
        warnings.push(
            "the `debug` rules are not applied, because OPT_LEVEL is not set; have the build \
             system set it for this build script"
                .to_owned(),
        );
    }
    if build.sets_cfg_by_hand {
        warnings.push(format!(
            "setting the cfg `{CFG}` in RUSTFLAGS does not enable all of a tag's checks; name \
             the tag in {RULES_VAR} instead"
        ));
    }
    warnings
}

impl Addition<'_> {
    fn rules(&self) -> Result<Vec<Rule>> {
        match self {
            Self::Rules(text, origin) => Rule::parse_list(text, origin),
            Self::Predicate(..) => Ok(Vec::new()),
        }
    }
}

fn applies(condition: &Condition, build: &Build) -> bool {
    match condition {
        Condition::Always => true,
        Condition::Debug => build.debug_assertions,
        Condition::Feature(feature) => build.has_feature(&feature.name),
    }
}
