//! Finds which modules have a check that a module rule would enable, so that the build script can
//! warn about a rule that enables nothing.
//!
//! A macro's checks belong to the module that calls it. So this follows the package's own
//! `macro_rules!` macros, and assumes that any unfamiliar macro may expand to a check.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::slice;

use proc_macro2::TokenTree;

use crate::form::Form;
use crate::graph;
use crate::syntax::{calls, sighting, tokens};

/// Common macros that contain no check, beside those that [`calls::is_foreign`] knows.
const WITHOUT_CHECKS: [&str; 12] = [
    "anyhow",
    "bail",
    "bitflags",
    "cfg_if",
    "debug",
    "ensure",
    "error",
    "info",
    "lazy_static",
    "thread_local",
    "trace",
    "warn",
];

/// What the source shows of a module's checks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Checks {
    /// The module has none.
    #[default]
    Absent,
    /// The module has code that cannot be read, such as another crate's macro.
    Possible,
    /// The module has one.
    Present,
}

/// The code of one module, or of the macros with one name.
#[derive(Debug, Default)]
struct Code {
    /// The checks that are written in the code itself.
    checks: Checks,
    /// The names of the macros that the code calls.
    calls: HashSet<String>,
}

#[derive(Debug, Default)]
pub(super) struct CheckIndex {
    modules: HashMap<String, Code>,
    macros: HashMap<String, Code>,
}

impl CheckIndex {
    /// Records the group `tree` in `module`, but not the groups inside it. `before` precedes it.
    pub(super) fn add_group(&mut self, module: &str, before: &[TokenTree], tree: &TokenTree) {
        if let Some(name) = tokens::defined_macro(before) {
            let code = self.macros.entry(name.to_string()).or_default();
            code.add_all(slice::from_ref(tree));
        } else {
            self.module(module).add(before, tree);
        }
    }

    /// Records that some code of `module` could not be read.
    pub(super) fn add_unread(&mut self, module: &str) {
        self.module(module).raise(Checks::Possible);
    }

    /// Returns the modules whose checks are not [`Checks::Absent`].
    pub(super) fn finish(&self) -> BTreeMap<String, Checks> {
        self.modules
            .iter()
            .map(|(module, code)| (module.clone(), self.expand(code)))
            .filter(|&(_, checks)| checks != Checks::Absent)
            .collect()
    }

    /// Returns the checks that the group `tree` makes as the arguments of a macro or an attribute.
    pub(super) fn of_group(
        &self,
        before: &[TokenTree],
        tree: &TokenTree,
        in_attribute: bool,
    ) -> Checks {
        let mut code = Code::default();
        match tree {
            TokenTree::Group(group) if in_attribute => {
                code.add_tags(&tokens::trees(group.stream()));
            }
            _ if tokens::macro_name(before).is_some() => code.add(before, tree),
            _ => {}
        }
        self.expand(&code)
    }

    fn module(&mut self, module: &str) -> &mut Code {
        self.modules.entry(module.to_owned()).or_default()
    }

    /// Combines the checks in `code` and in the macros that it calls, however indirectly.
    fn expand(&self, code: &Code) -> Checks {
        let called = graph::reach(&code.calls, |&name| {
            self.macros
                .get(name)
                .into_iter()
                .flat_map(|code| &code.calls)
        });
        let checks = called.into_iter().map(|name| match self.macros.get(name) {
            Some(definition) => definition.checks,
            // Another crate may supply one that forwards to tagassert.
            None if name.starts_with("debug_assert") => Checks::Possible,
            None if calls::is_foreign(name) && !WITHOUT_CHECKS.contains(&name.as_str()) => {
                Checks::Possible
            }
            None => Checks::Absent,
        });
        checks.fold(code.checks, Checks::max)
    }
}

impl Code {
    fn add(&mut self, before: &[TokenTree], tree: &TokenTree) {
        let TokenTree::Group(group) = tree else {
            return;
        };
        if let Some(name) = tokens::macro_name(before).map(ToString::to_string) {
            if Form::of_macro(&name).is_some() {
                self.add_tags(&tokens::trees(group.stream()));
            }
            if !is_standard(before) {
                self.calls.insert(name);
            }
        } else if tokens::is_attribute(before, group) {
            self.add_attribute(&tokens::trees(group.stream()));
        }
    }

    fn add_all(&mut self, trees: &[TokenTree]) {
        for (at, tree) in trees.iter().enumerate() {
            if let TokenTree::Group(group) = tree {
                self.add(&trees[..at], tree);
                self.add_all(&tokens::trees(group.stream()));
            }
        }
    }

    /// Ignores the attribute's name, because it may have been renamed, or be inside a `cfg_attr`.
    fn add_attribute(&mut self, trees: &[TokenTree]) {
        for tree in trees {
            if let TokenTree::Group(group) = tree {
                let arguments = tokens::trees(group.stream());
                self.add_tags(&arguments);
                self.add_attribute(&arguments);
            }
        }
    }

    fn add_tags(&mut self, arguments: &[TokenTree]) {
        let tags = sighting::tags(arguments);
        if tokens::mentions(tags, "_") {
            self.raise(Checks::Present);
        } else if tokens::any_deep(tags, &|tree| tokens::is_punct(tree, '$')) {
            self.raise(Checks::Possible);
        }
    }

    fn raise(&mut self, checks: Checks) {
        self.checks = self.checks.max(checks);
    }
}

/// Whether the macro call after `before` has a path such as `core::`, so that no macro can shadow
/// it.
fn is_standard(before: &[TokenTree]) -> bool {
    tokens::bare_macro_name(before).is_none()
        && matches!(before, [.., root, _, _, _, _] if tokens::is_any_word(root, &["core", "std"]))
}
