//! Warns about rules and features that match nothing. Every package sees `ASSERT_TAGS`, and several
//! can share a file, so this has to tell a typo from a name that is meant for one of the
//! [`crate::neighbours`].

use std::cell::OnceCell;
use std::path::PathBuf;

use tagassert_core::module_tree::Checks;
use tagassert_core::rules::rule::without_line;
use tagassert_core::{RULES_VAR, name, suggest};

use crate::cargo::Build;
use crate::config::{Condition, Config};
use crate::manifest::Manifest;
use crate::neighbours::{Neighbour, Neighbourhood};
use crate::origin::{Origin, Reference};
use crate::package::{Package, TagNames};
use crate::pattern::Pattern;
use crate::rule::Rule;

/// The maximum number of other packages whose tags are read just to suggest a name.
const MAX_CONSULTED: usize = 8;

pub(crate) struct Typos<'a> {
    build: &'a Build,
    package: &'a Package,
    /// The other packages, which are looked for only when something is unknown in this package.
    neighbourhood: OnceCell<Neighbourhood>,
    pub(crate) warnings: Vec<String>,
    /// The files of other packages that affect whether there is a warning.
    pub(crate) warning_inputs: Vec<PathBuf>,
}

/// An optional warning, and the files of other packages that it depends on.
type Verdict = (Option<String>, Vec<PathBuf>);

impl<'a> Typos<'a> {
    pub(crate) fn new(build: &'a Build, package: &'a Package) -> Self {
        Self {
            build,
            package,
            neighbourhood: OnceCell::new(),
            warnings: Vec::new(),
            warning_inputs: Vec::new(),
        }
    }

    /// Checks that each `features.NAME` is a feature of a package that reads the file.
    pub(crate) fn check_features(&mut self, config: &Config) {
        for list in &config.lists {
            if let Condition::Feature(feature) = &list.condition {
                self.record(self.validate_feature(feature));
            }
        }
    }

    /// Returns the rules that match nothing in this package.
    pub(crate) fn check_rules(&mut self, rules: &[Rule]) -> Vec<String> {
        let mut unmatched = Vec::new();
        for rule in rules {
            if !self.package.matches_tag_or_module(&rule.pattern) {
                self.record(self.validate_rule(rule));
                unmatched.push(rule.text.clone());
            } else if rule.is_on {
                self.warnings.extend(self.warn_if_no_check(rule));
            }
        }
        unmatched
    }

    /// Returns a warning if `rule` matches only modules that have no check.
    fn warn_if_no_check(&self, rule: &Rule) -> Option<String> {
        let Rule { origin, text, .. } = rule;
        let written = name::of_package(rule.pattern_text());
        // A rule that does not start with this package's name may enable another package's checks.
        let is_ours = addresses(&written, &self.package.name);
        if !is_ours || !self.package.matches_no_check(&rule.pattern) {
            return None;
        }
        let candidates: Vec<_> = self
            .package
            .source()
            .checks
            .iter()
            .filter(|&(_, &checks)| checks == Checks::Present)
            .map(|(module, _)| module)
            .collect();
        // `raw_mutex` is a better guess for `mutex` than a short name that takes fewer edits.
        let last = written.rsplit("::").next().unwrap_or_default();
        let mut similar = candidates.clone();
        similar.retain(|module| module[self.package.name.len()..].contains(last));
        let nearest = suggest::nearest(&written, &similar);
        let advice = match nearest.or_else(|| suggest::nearest(&written, &candidates)) {
            Some(nearest) => format!("the nearest module with checks is `{}`", nearest.name),
            None => "a module rule enables only checks whose tag is `_`".to_owned(),
        };
        Some(format!(
            "{origin}: the rule `{text}` enables no check; {advice}"
        ))
    }

    fn record(&mut self, (warning, mut warning_inputs): Verdict) {
        self.warnings.extend(warning);
        if let Some(neighbourhood) = self.neighbourhood.get() {
            warning_inputs.extend_from_slice(&neighbourhood.lockfiles);
        }
        self.warning_inputs.append(&mut warning_inputs);
    }

    fn validate_feature(&self, Reference { name, origin }: &Reference) -> Verdict {
        let manifest = &self.package.manifest;
        let features = manifest.features();
        // Another build system may give the script no manifest.
        if features.contains(name) || !manifest.path().exists() {
            return (None, Vec::new());
        }
        let has_it = |other: &&Neighbour| other.manifest.features().contains(name);
        if let Some(other) = self.readers(origin).into_iter().find(has_it) {
            return (None, other.inputs());
        }
        let fix = match suggest::nearest(name, &features) {
            _ if manifest
                .optional_dependencies()
                .any(|dependency| dependency == name) =>
            {
                format!("`dep:{name}` hides it, so name a feature that enables that dependency")
            }
            Some(nearest) => nearest.to_string(),
            None => "add it under [features]".to_owned(),
        };
        let warning = format!("{origin}: Cargo.toml has no feature `{name}`; {fix}");
        (Some(warning), Vec::new())
    }

    /// Decides whether to warn about a rule that matches nothing in this package.
    fn validate_rule(&self, rule: &Rule) -> Verdict {
        let Rule { origin, text, .. } = rule;
        if self.build.is_under_try && matches!(origin, Origin::Variable(_)) {
            return (None, Vec::new());
        }
        let written = match &rule.pattern {
            Pattern::Literal(literal) => without_line(literal),
            _ => rule.pattern_text(),
        };
        let is_ours = addresses(written, &self.package.name);
        let mut others = self.readers(origin);
        // A rule that starts with this package's name can only be for another version of it.
        others.retain(|other| !is_ours || other.name == self.package.name);

        let mut names = Vec::new();
        let mut line_advice = self.package.advise_on_line(&rule.pattern);
        for other in &others {
            if !addresses(written, &other.name) {
                let tags = TagNames::new(&other.name, &other.tags());
                if rule.pattern.matches(&other.name) || tags.has(&rule.pattern) {
                    return (None, other.inputs());
                }
            } else if other.is_local && !is_ours {
                // Cargo shows its warnings, so that package reports the rule itself.
                return (None, Vec::new());
            } else {
                let manifest = Manifest::new(&other.manifest.dir);
                let package = Package::new(&other.name, &other.tags(), manifest);
                if package.matches_tag_or_module(&rule.pattern) {
                    return (None, other.inputs());
                }
                names.append(&mut package.names());
                line_advice = line_advice.or(package.advise_on_line(&rule.pattern));
            }
        }
        let known = self.known_names(&names, &others);
        let Some(nearest) = suggest::nearest(written, &known) else {
            return (None, Vec::new());
        };
        let advice = match origin {
            _ if line_advice.is_some() => line_advice,
            _ if is_ours => Some(nearest.to_string()),
            _ if origin.is_global() => self.advise_on_global(rule, written, &nearest),
            Origin::File { .. } | Origin::Code(_) if self.has_neighbour(written) => Some(format!(
                "it names another package, and only {RULES_VAR} applies to dependencies"
            )),
            _ => Some(nearest.to_string()),
        };
        let what = rule.pattern.line().map_or("tag or module", |_| "check");
        let warning =
            advice.map(|advice| format!("{origin}: the rule `{text}` matches no {what}; {advice}"));
        let warning_inputs = others.iter().flat_map(|other| other.likely_inputs());
        (warning, warning_inputs.collect())
    }

    /// Returns the names that a misspelt rule may have meant. `addressed` has the tags and modules
    /// of the other packages that it starts with.
    fn known_names(&self, addressed: &[String], others: &[&Neighbour]) -> Vec<String> {
        let consulted = others.iter().filter(|_| others.len() <= MAX_CONSULTED);
        self.package
            .names()
            .into_iter()
            .chain(addressed.iter().cloned())
            .chain(consulted.flat_map(|other| other.tags().into_iter().chain([other.name.clone()])))
            .chain(["all", "none"].map(str::to_owned))
            .collect()
    }

    /// Returns advice for an unmatched rule in `ASSERT_TAGS`, or `None` if the rule is likely to be
    /// for a package that we could not read.
    fn advise_on_global(
        &self,
        rule: &Rule,
        written: &str,
        nearest: &suggest::Nearest<'_>,
    ) -> Option<String> {
        let around = self.neighbourhood();
        let is_project_unknown = around.lockfiles.is_empty();
        let is_literal = matches!(rule.pattern, Pattern::Literal(_));
        let is_qualified = is_literal && written.contains("::") && !nearest.is_close;
        if addresses_any(written, &around.unread) || (is_project_unknown && is_qualified) {
            return None;
        }
        // A wildcard could match another package's module, and their source is not read.
        let may_be_anothers = is_project_unknown
            || !around.unread.is_empty()
            || (!is_literal && !around.packages.is_empty());
        Some(if may_be_anothers {
            format!("{nearest} If it is for another package, start it with `that_package::`")
        } else {
            nearest.to_string()
        })
    }

    fn has_neighbour(&self, pattern: &str) -> bool {
        let around = self.neighbourhood();
        around
            .packages
            .iter()
            .any(|other| addresses(pattern, &other.name))
            || addresses_any(pattern, &around.unread)
    }

    /// Returns the other packages that also read what is written at `origin`, so it may be meant
    /// for them.
    fn readers(&self, origin: &Origin) -> Vec<&Neighbour> {
        let file = match origin {
            Origin::File { path, .. } => self.build.manifest_dir.join(path).canonicalize().ok(),
            _ => None,
        };
        if file.is_none() && !origin.is_global() {
            return Vec::new();
        }
        self.neighbourhood()
            .packages
            .iter()
            .filter(|other| file.as_ref().is_none_or(|file| other.reads(file)))
            .collect()
    }

    fn neighbourhood(&self) -> &Neighbourhood {
        self.neighbourhood
            .get_or_init(|| Neighbourhood::discover(self.build))
    }
}

/// Whether a pattern starts with the name of `package`.
fn addresses(pattern: &str, package: &str) -> bool {
    name::is_within(&name::of_package(pattern), package)
}

fn addresses_any(pattern: &str, packages: &[String]) -> bool {
    packages.iter().any(|package| addresses(pattern, package))
}
