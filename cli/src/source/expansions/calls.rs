//! Lists the macro calls in a package's source, so that they can be compared with the checks that a
//! build has recorded.

use std::collections::BTreeSet;
use std::path::Path;

use cargo_metadata::Package;
use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::graph;
use tagassert_core::syntax::tokens;

use crate::edit::editable::TextFile;
use crate::source::call::Call;
use crate::source::debug_cfg::INERT;
use crate::source::place::Place;
use crate::source::walk::QUOTING;
use crate::source::{clause, files, mapping};

pub(crate) struct MacroCall {
    /// Where the call starts.
    pub(crate) place: Place,
    pub(crate) name: String,
    /// Whether the macro is named without a path.
    pub(super) is_bare: bool,
    /// See [`Call::has_standard_path`].
    pub(super) has_standard_path: bool,
    pub(super) context: CallContext,
}

#[derive(Clone, Default)]
pub(super) struct CallContext {
    /// The name of the enclosing `macro_rules!` macro.
    pub(super) enclosing_macro: Option<String>,
    /// Whether an attribute or a macro may remove the code even though rustc reads its file.
    pub(super) is_conditional: bool,
}

impl MacroCall {
    /// Whether this seems to call a standard debug assertion, with or without a path.
    pub(crate) fn is_debug_assert(&self) -> bool {
        (self.is_bare || self.has_standard_path) && mapping::is_debug_assert(&self.name)
    }

    pub(crate) fn is_bare_debug_assert(&self) -> bool {
        self.is_bare && mapping::is_debug_assert(&self.name)
    }
}

/// Returns the macro calls in `package`. A file that cannot be read as Rust tokens is ignored.
pub(crate) fn of(package: &Package) -> Vec<MacroCall> {
    let mut calls = Vec::new();
    for path in files::of(&package.targets).into_keys() {
        if let Ok(trees) = TextFile::read(&path).and_then(|file| file.tokens()) {
            add(&trees, &path, CallContext::default(), &mut calls);
        }
    }
    calls
}

/// Returns the names of the macros whose calls expanded to a check, and of the macros that
/// those call.
pub(crate) fn macros_with_checks(
    calls: &[MacroCall],
    has_check: impl Fn(&Place) -> bool,
) -> Vec<&String> {
    let outermost = calls.iter().filter(|call| has_check(&call.place));
    let names: BTreeSet<_> = outermost.map(|call| &call.name).collect();
    graph::reach(names, |&name| {
        calls
            .iter()
            .filter(move |call| call.context.enclosing_macro.as_ref() == Some(name))
            .map(|call| &call.name)
    })
}

fn add(trees: &[TokenTree], file: &Path, mut outer: CallContext, calls: &mut Vec<MacroCall>) {
    outer.is_conditional |= may_remove_code(tokens::split_inner_attributes(trees).0);
    for clause in clause::split(trees) {
        let mut context = outer.clone();
        context.is_conditional |= may_remove_code(clause::attributes(clause));
        for (at, tree) in clause.iter().enumerate() {
            let TokenTree::Group(group) = tree else {
                continue;
            };
            let mut inner = context.clone();
            if let Some(name) = tokens::defined_macro(&clause[..at]) {
                inner.enclosing_macro = Some(name.to_string());
                inner.is_conditional = true;
            } else if tokens::macro_name(&clause[..at]).is_some()
                && let Some(call) = Call::ending(&clause[..=at])
            {
                let start = call.trees[0].span().start();
                calls.push(MacroCall {
                    place: Place::new(file, start.line, start.column + 1),
                    name: call.name.to_string(),
                    is_bare: call.qualifier.is_empty(),
                    has_standard_path: call.has_standard_path(),
                    context: context.clone(),
                });
                if QUOTING.iter().any(|name| call.name == name) {
                    continue;
                }
                inner.is_conditional = true;
            }
            add(&tokens::trees(group.stream()), file, inner, calls);
        }
    }
}

/// Whether any of the attributes is not [`INERT`]. `cfg`, `test` and other crates' attribute macros
/// can all remove the code that they are on.
fn may_remove_code(attributes: &[TokenTree]) -> bool {
    let is_inert = |first: TokenTree| tokens::is_any_word(&first, &INERT);
    attributes
        .iter()
        .filter_map(|tree| tokens::group(tree, Delimiter::Bracket))
        .any(|attribute| !attribute.stream().into_iter().next().is_some_and(is_inert))
}
