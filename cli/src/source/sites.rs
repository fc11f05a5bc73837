//! Finds the call sites of tagassert's macros and attributes in a package's source. It reads
//! tokens, and does not expand macros.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use cargo_metadata::Target;
use proc_macro2::{Group, TokenTree};
use tagassert_core::form::Form;
use tagassert_core::syntax::expr::TagExpr;
use tagassert_core::syntax::{sighting, tokens};
use tagassert_core::table::CFG;

use super::walk::{self, Clause, Context};
use super::{clause, files, forwarding};
use crate::cargo::FEATURE;

/// A use of one of our macros or attributes. A `debug_assert!` that `--keep-names` redefined counts
/// as a [`Form::Assert`], and our cfg as a [`Form::Only`].
#[derive(Clone)]
pub(crate) struct Site {
    pub(crate) form: Form,
    /// The tags that the call site names, directly or through its scope. `_` stands for its module.
    pub(crate) names: BTreeSet<String>,
    pub(crate) file: PathBuf,
    /// The line of the macro's or the attribute's name.
    pub(crate) first_line: usize,
    /// The line on which its tags end.
    pub(crate) line: usize,
    /// The path of the site's module after the package's name. One file can be several modules.
    pub(crate) modules: BTreeSet<String>,
    /// The `macro_rules!` macro whose body has the site.
    pub(crate) enclosing_macro: Option<String>,
    pub(crate) is_const: bool,
    /// Whether the site is in a `cfg_attr` that depends on an optional library's feature.
    pub(crate) needs_feature: bool,
}

pub(crate) fn of(targets: &[Target]) -> Vec<Site> {
    let files: Vec<_> = files::of(targets)
        .into_iter()
        .map(|(file, modules)| (tokens::of_file(&file).unwrap_or_default(), file, modules))
        .collect();
    let mut kept: HashMap<_, Vec<_>> = HashMap::new();
    for (trees, _, modules) in &files {
        for module in modules {
            kept.entry(module.root)
                .or_default()
                .extend(forwarding::defined_in(trees));
        }
    }
    let mut sites = Vec::new();
    for (trees, file, modules) in &files {
        let kept: Vec<_> = modules
            .iter()
            .flat_map(|module| &kept[&module.root])
            .copied()
            .collect();
        let mut scopes = vec![Site {
            form: Form::Assert,
            names: BTreeSet::from(["_".to_owned()]),
            file: file.clone(),
            first_line: 0,
            line: 0,
            enclosing_macro: None,
            modules: modules
                .iter()
                .map(|module| module.in_crate.clone())
                .collect(),
            is_const: false,
            needs_feature: false,
        }];
        walk::clauses(trees, &Context::of_file(file), &mut |clause| {
            let mut reader = Reader {
                here: scopes[clause.context.scope_index.unwrap_or(0)].clone(),
                sites: &mut sites,
            };
            reader.clause(clause, &kept);
            clause.context.scope_index = Some(scopes.len());
            scopes.push(reader.here);
        });
    }
    sites
}

struct Reader<'a> {
    /// What `tag_assert!(_, ...)` would be at this point of the clause.
    here: Site,
    sites: &'a mut Vec<Site>,
}

impl Reader<'_> {
    /// Adds the call sites in a clause. `kept` lists the standard macros that are redefined as `_`
    /// checks in this file.
    fn clause(&mut self, Clause { trees, context, .. }: &Clause<'_>, kept: &[&str]) {
        if context
            .enclosing_macro
            .as_deref()
            .is_some_and(|name| kept.contains(&name))
        {
            return;
        }
        self.here.is_const = context.is_const;
        // The context forgets the macro inside a function that the macro defines.
        if context.enclosing_macro.is_some() {
            self.here
                .enclosing_macro
                .clone_from(&context.enclosing_macro);
        }
        for (at, tree) in trees.iter().enumerate() {
            let is_kept = |before| {
                tokens::bare_macro_name(before)
                    .is_some_and(|called| kept.iter().any(|name| called == name))
            };
            match (&trees[..at], tree) {
                (before, TokenTree::Group(group)) if tokens::is_attribute(before, group) => {
                    self.attributes(group, false);
                }
                (before, TokenTree::Group(_)) if is_kept(before) => {
                    self.add(Form::Assert, ["_".to_owned()], before, tree);
                }
                (before, TokenTree::Group(group)) => self.call(before, group, false),
                (before @ [.., key, _], value) if tokens::is_word(key, CFG) => {
                    self.add(Form::Only, tokens::string(value), before, value);
                }
                _ => {}
            }
        }
        if let [keyword, TokenTree::Ident(name), _] = clause::without_attributes(trees)
            && tokens::is_word(keyword, "mod")
        {
            let inner = |outer| format!("{outer}::{}", tokens::unraw(name));
            self.here.modules = self.here.modules.iter().map(inner).collect();
        }
    }

    /// Adds the call sites in `list`, which is an attribute's brackets, or the parentheses of a
    /// `cfg_attr`.
    fn attributes(&mut self, list: &Group, needs_feature: bool) {
        let trees = tokens::trees(list.stream());
        let is_feature =
            |tree: &TokenTree| tokens::string(tree).is_some_and(|text| text == FEATURE);
        for (at, tree) in trees.iter().enumerate() {
            let TokenTree::Group(group) = tree else {
                continue;
            };
            self.here.needs_feature = needs_feature;
            self.call(&trees[..at], group, true);
            self.here.needs_feature = false;
            if matches!(&trees[..at], [.., name] if tokens::is_word(name, "cfg_attr")) {
                let inner = tokens::trees(group.stream());
                let has_feature = tokens::any_deep(sighting::tags(&inner), &is_feature);
                self.attributes(group, needs_feature || has_feature);
            }
        }
    }

    /// Adds the site whose arguments are `group`, if it is one, and enters any scope that it opens.
    fn call(&mut self, before: &[TokenTree], group: &Group, in_attribute: bool) {
        let arguments = tokens::trees(group.stream());
        let Some(sighting) = sighting::recognise(before, in_attribute) else {
            return;
        };
        let Some(tags @ [.., last]) = sighting.tags(&arguments) else {
            return;
        };
        let expr = TagExpr::parse(tags).ok();
        let names: BTreeSet<_> = expr
            .iter()
            .flat_map(TagExpr::leaves)
            .flat_map(|(leaf, _)| match leaf {
                TagExpr::Tag(name, _) => BTreeSet::from([name.clone()]),
                _ => self.here.names.clone(),
            })
            .collect();
        self.add(sighting.form, names.clone(), before, last);
        let opens_scope = [Form::Asserting, Form::Assertion, Form::Only, Form::Scope];
        if expr.is_some() && opens_scope.contains(&sighting.form) {
            self.here.names = names;
        }
    }

    /// `before` are the tokens before the site's arguments, and `at` is the last token of its tags.
    fn add(
        &mut self,
        form: Form,
        names: impl IntoIterator<Item = String>,
        before: &[TokenTree],
        at: &TokenTree,
    ) {
        self.sites.push(Site {
            form,
            names: names.into_iter().collect(),
            first_line: before.last().unwrap_or(at).span().start().line,
            line: at.span().start().line,
            ..self.here.clone()
        });
    }
}
