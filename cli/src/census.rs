//! How many sites in a package's source name each tag.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::mem;

use cargo_metadata::Target;
use proc_macro2::{Group, Ident, TokenTree};
use tagassert_core::form::Form;
use tagassert_core::syntax::expr::TagExpr;
use tagassert_core::syntax::{sighting, tokens};
use tagassert_core::table::CFG;

use crate::{files, kept_names};

/// Tags by name, and `None` for the module.
type Names = BTreeSet<Option<String>>;

#[derive(Default)]
pub(crate) struct Census {
    by_tag: HashMap<String, usize>,
    /// By each module's path after the package's name.
    by_module: BTreeMap<String, usize>,
    of_modules: usize,
    /// The modules of the tokens being read. One file can be several.
    here: BTreeSet<String>,
    /// The standard macros that are `_` sites in those modules.
    kept_names: Vec<&'static str>,
}

impl Census {
    pub(crate) fn count(targets: &[Target]) -> Self {
        let mut census = Self::default();
        let files: Vec<_> = (files::of(targets).into_iter())
            .map(|(file, modules)| (tokens::of_file(&file).unwrap_or_default(), modules))
            .collect();
        let mut kept: HashMap<_, Vec<_>> = HashMap::new();
        for (trees, modules) in &files {
            for module in modules {
                (kept.entry(files::root(module)).or_default())
                    .extend(kept_names::defined_in(trees));
            }
        }
        for (trees, modules) in &files {
            census.here = modules
                .iter()
                .map(|it| files::in_package(it).to_owned())
                .collect();
            census.kept_names = modules
                .iter()
                .flat_map(|it| kept[files::root(it)].clone())
                .collect();
            census.walk(trees, &Names::from([None]), false);
        }
        census
    }

    pub(crate) fn of_tag(&self, name: &str) -> usize {
        self.by_tag.get(name).copied().unwrap_or_default()
    }

    pub(crate) fn of_modules(&self) -> usize {
        self.of_modules
    }

    /// Each module that has sites, by its path after the package's name, with their number.
    pub(crate) fn modules(&self) -> &BTreeMap<String, usize> {
        &self.by_module
    }

    /// Counts the sites in `trees`, where `_` means `outer`. Inside an attribute, it returns the
    /// scope that the attribute opens.
    fn walk(&mut self, trees: &[TokenTree], outer: &Names, in_attribute: bool) -> Option<Names> {
        let mut opened = None;
        for (at, tree) in trees.iter().enumerate() {
            match (&trees[..at], tree) {
                ([.., keyword, TokenTree::Ident(name)], TokenTree::Group(body))
                    if tokens::is_word(keyword, "mod") =>
                {
                    let inner = self
                        .here
                        .iter()
                        .map(|it| format!("{it}::{}", tokens::unraw(name)))
                        .collect();
                    let here = mem::replace(&mut self.here, inner);
                    self.walk(
                        &tokens::trees(body.stream()),
                        opened.as_ref().unwrap_or(outer),
                        false,
                    );
                    self.here = here;
                }
                (before, _) if kept_names::defined(before, tree).is_some() => {}
                (before, TokenTree::Group(group)) => {
                    let is_kept = |it: &Ident| self.kept_names.iter().any(|name| it == name);
                    if tokens::bare_macro_name(before).is_some_and(is_kept) {
                        self.add([None]);
                    }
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
        let Some((sighting, expr)) = sighting::recognise(before, in_attribute)
            .and_then(|sighting| Some((sighting, TagExpr::parse(sighting.tags(&inner)?).ok()?)))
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
            if let Some(tag) = name {
                *self.by_tag.entry(tag).or_default() += 1;
            } else {
                self.of_modules += 1;
                for module in &self.here {
                    *self.by_module.entry(module.clone()).or_default() += 1;
                }
            }
        }
    }
}
