//! Telling a misspelt rule or feature from one that is meant for another package.

use std::cell::OnceCell;

use tagassert_core::{name, suggest};

use crate::cargo::Build;
use crate::config::{Config, When};
use crate::error::{Error, Result};
use crate::neighbours::{Neighbour, Neighbourhood};
use crate::origin::{Origin, Reference};
use crate::package::Package;
use crate::pattern::Pattern;
use crate::rule::Rule;

pub(crate) struct Typos<'a> {
    build: &'a Build,
    package: &'a Package,
    /// Looked for only when something is unknown in this package.
    neighbourhood: OnceCell<Neighbourhood>,
}

impl<'a> Typos<'a> {
    pub(crate) fn new(build: &'a Build, package: &'a Package) -> Self {
        Self {
            build,
            package,
            neighbourhood: OnceCell::new(),
        }
    }

    /// Checks that each `features.NAME` is a feature of a package that reads the file.
    pub(crate) fn check_features(&self, config: &Config) -> Result<()> {
        let features = self.package.manifest.features();
        for list in &config.lists {
            if let When::Feature(Reference { name, origin }) = &list.when
                && !features.contains(name)
                && !self
                    .readers(origin)
                    .any(|it| it.package.manifest.features().contains(name))
            {
                let fix = match suggest::nearest(name, features.iter().map(String::as_str)) {
                    Some(nearest) => nearest.to_string(),
                    None => "add it under [features]".to_owned(),
                };
                let message = format!("Cargo.toml has no feature `{name}`; {fix}");
                return Err(Error::at(origin, message));
            }
        }
        Ok(())
    }

    /// The warning for a rule that matches nothing in this package, unless it is another's.
    pub(crate) fn warning(&self, rule: &Rule) -> Option<String> {
        let written = match &rule.pattern {
            Pattern::Literal(literal) => literal,
            _ => rule.pattern_text(),
        };
        let is_ours = addresses(written, &self.package.name);
        let others = if is_ours {
            Vec::new()
        } else {
            self.readers(&rule.origin).collect()
        };
        // Cargo shows a local package's warnings, so it can speak for itself.
        if others.iter().any(|other| {
            (other.is_local && addresses(written, &other.package.name))
                || other.package.answers_to(&rule.pattern)
        }) {
            return None;
        }

        let names = (self.package.names())
            .chain(others.iter().flat_map(|other| other.package.names()))
            .chain(["all", "none"]);
        let nearest = suggest::nearest(written, names)?;
        if !is_ours && matches!(rule.origin, Origin::Environment) {
            let Neighbourhood {
                unread,
                found_project,
                ..
            } = self.neighbourhood();
            let may_be_anothers = !found_project || !unread.is_empty();
            if unread.iter().any(|name| addresses(written, name))
                || (may_be_anothers && !nearest.is_close)
            {
                return None;
            }
        }
        let Rule { origin, text, .. } = rule;
        Some(format!(
            "{origin}: the rule `{text}` matches no tag or module; {nearest}"
        ))
    }

    /// The other packages that see what is written at `origin`.
    fn readers(&self, origin: &Origin) -> impl Iterator<Item = &Neighbour> {
        self.neighbourhood()
            .packages
            .iter()
            .filter(move |other| match origin {
                Origin::Environment => true,
                Origin::File { path, .. } => other.reads(&self.build.manifest_dir.join(path)),
                Origin::Code(_) => false,
            })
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
