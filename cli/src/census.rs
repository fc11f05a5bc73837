//! How many sites in a package's source name each tag.

use std::collections::{BTreeSet, HashMap};

use cargo_metadata::Target;
use proc_macro2::{Group, TokenTree};
use tagassert_core::expr::TagExpr;
use tagassert_core::form::{self, Form};
use tagassert_core::table::CFG;
use tagassert_core::{module_tree, tokens};

use crate::files;

/// Tags by name, and `None` for the module.
type Names = BTreeSet<Option<String>>;

#[derive(Default)]
pub(crate) struct Census(HashMap<Option<String>, usize>);

impl Census {
    pub(crate) fn count(targets: &[Target]) -> Self {
        let mut census = Self::default();
        for file in files::of(targets).keys() {
            census.walk(
                &module_tree::lex(file).unwrap_or_default(),
                &Names::from([None]),
                false,
            );
        }
        census
    }

    pub(crate) fn of_tag(&self, name: &str) -> usize {
        self.0
            .get(&Some(name.to_owned()))
            .copied()
            .unwrap_or_default()
    }

    pub(crate) fn of_modules(&self) -> usize {
        self.0.get(&None).copied().unwrap_or_default()
    }

    /// Counts the sites in `trees`, where `_` means `outer`. Inside an attribute, it returns the
    /// scope that the attribute opens.
    fn walk(&mut self, trees: &[TokenTree], outer: &Names, in_attribute: bool) -> Option<Names> {
        let mut opened = None;
        for (at, tree) in trees.iter().enumerate() {
            match (&trees[..at], tree) {
                (before, TokenTree::Group(group)) => {
                    let scope = opened.as_ref().unwrap_or(outer);
                    opened = self.group(before, group, scope, in_attribute).or(opened);
                }
                ([.., key, _], value) if tokens::is_word(key, CFG) => {
                    self.add(tokens::string(value).map(Some));
                }
                _ => {}
            }
            if tokens::ends_item(tree) {
                opened = None;
            }
        }
        opened.filter(|_| in_attribute)
    }

    fn group(
        &mut self,
        before: &[TokenTree],
        group: &Group,
        scope: &Names,
        in_attribute: bool,
    ) -> Option<Names> {
        let inner = tokens::trees(group.stream());
        let Some((sighting, expr)) = form::recognise(before, in_attribute)
            .and_then(|sighting| Some((sighting, TagExpr::parse(form::tags(&inner)).ok()?)))
        else {
            return self.walk(
                &inner,
                scope,
                in_attribute || tokens::is_attribute(before, group),
            );
        };
        let names: Names = (expr.leaves().into_iter())
            .flat_map(|(leaf, _)| match leaf {
                TagExpr::Tag(name, _) => Names::from([Some(name.clone())]),
                _ => scope.clone(),
            })
            .collect();
        if sighting.form != Form::Scope {
            self.add(names.iter().cloned());
        }
        match sighting.form {
            Form::Assertion | Form::Only | Form::Scope => Some(names),
            Form::Asserting => self.walk(&inner, &names, false),
            _ => self.walk(&inner, scope, false),
        }
    }

    fn add(&mut self, names: impl IntoIterator<Item = Option<String>>) {
        for name in names {
            *self.0.entry(name).or_default() += 1;
        }
    }
}
