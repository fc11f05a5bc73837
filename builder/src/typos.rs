//! Telling a misspelt rule or feature from one that is meant for another package.

use std::cell::OnceCell;
use std::path::PathBuf;

use tagassert_core::module_tree::Checks;
use tagassert_core::{RULES_VAR, name, suggest};

use crate::cargo::Build;
use crate::config::{Config, Occasion};
use crate::manifest::Manifest;
use crate::neighbours::{Neighbour, Neighbourhood};
use crate::origin::{Origin, Reference};
use crate::package::{Package, TagNames};
use crate::pattern::Pattern;
use crate::rule::Rule;

/// The most other packages whose tags are read only to suggest one.
const MAX_CONSULTED: usize = 8;

pub(crate) struct Typos<'a> {
    build: &'a Build,
    package: &'a Package,
    /// Looked for only when something is unknown in this package.
    neighbourhood: OnceCell<Neighbourhood>,
    pub(crate) warnings: Vec<String>,
    /// The files of other packages that have decided a warning, or the lack of one.
    pub(crate) witnesses: Vec<PathBuf>,
}

/// A warning or none, and the files of other packages that it depends on.
type Verdict = (Option<String>, Vec<PathBuf>);

impl<'a> Typos<'a> {
    pub(crate) fn new(build: &'a Build, package: &'a Package) -> Self {
        Self {
            build,
            package,
            neighbourhood: OnceCell::new(),
            warnings: Vec::new(),
            witnesses: Vec::new(),
        }
    }

    /// Checks that each `features.NAME` is a feature of a package that reads the file.
    pub(crate) fn check_features(&mut self, config: &Config) {
        for list in &config.lists {
            if let Occasion::Feature(feature) = &list.occasion {
                self.note(self.judge_feature(feature));
            }
        }
    }

    /// Returns the rules that match nothing in this package.
    pub(crate) fn check_rules(&mut self, rules: &[Rule]) -> Vec<String> {
        let mut unmatched = Vec::new();
        for rule in rules {
            if !self.package.answers_to(&rule.pattern) {
                self.note(self.judge_rule(rule));
                unmatched.push(rule.text.clone());
            } else if rule.is_on {
                self.warnings.extend(self.warn_if_no_check(rule));
            }
        }
        unmatched
    }

    /// A warning if `rule` matches only modules that have no check.
    fn warn_if_no_check(&self, rule: &Rule) -> Option<String> {
        let Rule { origin, text, .. } = rule;
        let written = name::of_package(rule.pattern_text());
        // A rule that does not start with this package's name may enable another package's checks.
        let is_ours = addresses(&written, &self.package.name);
        if !is_ours || !self.package.matches_no_check(&rule.pattern) {
            return None;
        }
        let candidates: Vec<_> = (self.package.source().checks.iter())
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

    fn note(&mut self, (warning, mut witnesses): Verdict) {
        self.warnings.extend(warning);
        if let Some(neighbourhood) = self.neighbourhood.get() {
            witnesses.extend_from_slice(&neighbourhood.lockfiles);
        }
        self.witnesses.append(&mut witnesses);
    }

    fn judge_feature(&self, Reference { name, origin }: &Reference) -> Verdict {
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
            _ if manifest.optional_dependencies().any(|it| it == name) => {
                format!("`dep:{name}` hides it, so name a feature that enables that dependency")
            }
            Some(nearest) => nearest.to_string(),
            None => "add it under [features]".to_owned(),
        };
        let warning = format!("{origin}: Cargo.toml has no feature `{name}`; {fix}");
        (Some(warning), Vec::new())
    }

    /// Judges a rule that matches nothing in this package.
    fn judge_rule(&self, rule: &Rule) -> Verdict {
        let Rule { origin, text, .. } = rule;
        if self.build.is_under_try && matches!(origin, Origin::Variable(_)) {
            return (None, Vec::new());
        }
        let written = match &rule.pattern {
            Pattern::Literal(literal) => literal,
            _ => rule.pattern_text(),
        };
        let is_ours = addresses(written, &self.package.name);
        let mut others = self.readers(origin);
        // Only another version of this package answers to its name.
        others.retain(|other| !is_ours || other.name == self.package.name);

        let mut names = Vec::new();
        for other in &others {
            if !addresses(written, &other.name) {
                let tags = TagNames::new(&other.name, &other.tags());
                if rule.pattern.matches(&other.name) || tags.has(&rule.pattern) {
                    return (None, other.inputs());
                }
            } else if other.is_local && !is_ours {
                // Cargo shows its warnings, so it can speak for itself.
                return (None, Vec::new());
            } else {
                let manifest = Manifest::new(&other.manifest.dir);
                let package = Package::new(&other.name, &other.tags(), manifest);
                if package.answers_to(&rule.pattern) {
                    return (None, other.inputs());
                }
                names.append(&mut package.names());
            }
        }
        let known = self.known_names(&names, &others);
        let Some(nearest) = suggest::nearest(written, &known) else {
            return (None, Vec::new());
        };
        let advice = match origin {
            _ if is_ours => Some(nearest.to_string()),
            _ if origin.is_global() => self.advise_on_global(rule, written, &nearest),
            Origin::File { .. } | Origin::Code(_) if self.has_neighbour(written) => Some(format!(
                "it names another package, and only {RULES_VAR} applies to dependencies"
            )),
            _ => Some(nearest.to_string()),
        };
        let warning =
            advice.map(|it| format!("{origin}: the rule `{text}` matches no tag or module; {it}"));
        let witnesses = others.iter().flat_map(|it| it.likely_inputs());
        (warning, witnesses.collect())
    }

    /// What a misspelt rule may have meant. `addressed` has the tags and modules of the other
    /// packages that it starts with.
    fn known_names(&self, addressed: &[String], others: &[&Neighbour]) -> Vec<String> {
        let consulted = others.iter().filter(|_| others.len() <= MAX_CONSULTED);
        (self.package.names().into_iter())
            .chain(addressed.iter().cloned())
            .chain(consulted.flat_map(|it| it.tags().into_iter().chain([it.name.clone()])))
            .chain(["all", "none"].map(str::to_owned))
            .collect()
    }

    /// `None` if the rule is likely to be for a package that we could not read.
    fn advise_on_global(
        &self,
        rule: &Rule,
        written: &str,
        nearest: &suggest::Nearest<'_>,
    ) -> Option<String> {
        let around = self.neighbourhood();
        // The project that builds this package was not found.
        let is_lost = around.lockfiles.is_empty();
        let is_literal = matches!(rule.pattern, Pattern::Literal(_));
        let is_qualified = is_literal && written.contains("::") && !nearest.is_close;
        if addresses_any(written, &around.unread) || (is_lost && is_qualified) {
            return None;
        }
        // A wildcard could match another package's module, and their source is not read.
        let may_be_anothers =
            is_lost || !around.unread.is_empty() || (!is_literal && !around.packages.is_empty());
        Some(if may_be_anothers {
            format!("{nearest} If it is for another package, start it with `that_package::`")
        } else {
            nearest.to_string()
        })
    }

    fn has_neighbour(&self, pattern: &str) -> bool {
        let around = self.neighbourhood();
        (around.packages.iter()).any(|other| addresses(pattern, &other.name))
            || addresses_any(pattern, &around.unread)
    }

    /// The other packages that see what is written at `origin`, and may have it meant for them.
    fn readers(&self, origin: &Origin) -> Vec<&Neighbour> {
        let file = match origin {
            Origin::File { path, .. } => self.build.manifest_dir.join(path).canonicalize().ok(),
            _ => None,
        };
        if file.is_none() && !origin.is_global() {
            return Vec::new();
        }
        (self.neighbourhood().packages.iter())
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
