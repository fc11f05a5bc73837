//! Finds the scopes where a glob such as `use std::prelude::v1::*` imports the standard
//! `debug_assert!`.
//!
//! In such a scope, a call without a path would be ambiguous between that macro and the one from
//! [`crate::source::forwarding`], so `--keep-names` renames the call. The verification builds may
//! not show the problem, because such imports are usually behind a feature.

use std::ops::Range;

use proc_macro2::TokenTree;
use tagassert_core::syntax::tokens;

use crate::source::clause;
use crate::source::module_path::ModulePath;
use crate::source::place::Place;
use crate::source::read::Source;
use crate::source::walk::Context;

/// The start and the end of each scope that may have such an import.
#[derive(Default)]
pub(crate) struct PreludeGlobs(Vec<Range<Place>>);

/// Any glob import.
struct Glob<'a> {
    source: &'a Source,
    /// The start and the end of the enclosing module or block.
    scope: Range<Place>,
    is_of_prelude: bool,
    has_visibility: bool,
}

impl PreludeGlobs {
    pub(crate) fn of(sources: &[Source]) -> Self {
        let mut globs = Vec::new();
        for source in sources {
            collect(&source.trees, source, &mut globs);
        }
        let direct: Vec<_> = globs.iter().filter(|glob| glob.is_of_prelude).collect();
        let is_affected = |glob: &&Glob<'_>| direct.iter().any(|first| first.may_pass_to(glob));
        Self(
            globs
                .iter()
                .filter(is_affected)
                .map(|glob| glob.scope.clone())
                .collect(),
        )
    }

    /// Whether such an import may be in scope for the call at `place`. A call in a macro's body may
    /// be expanded in any scope.
    pub(crate) fn may_reach(&self, place: &Place, context: &Context) -> bool {
        self.0
            .iter()
            .any(|scope| scope.contains(place) || context.enclosing_macro.is_some())
    }
}

impl Glob<'_> {
    /// Whether `other` may import what this glob does, as `use super::*` would.
    fn may_pass_to(&self, other: &Self) -> bool {
        if self.has_visibility {
            return true;
        }
        if self.source.file.path == other.source.file.path {
            return self.scope.contains(&other.scope.start);
        }
        let is_below =
            |module: &ModulePath| self.source.modules.iter().any(|own| module.is_within(own));
        self.scope == bounds(&self.source.trees, self.source)
            && other.source.modules.iter().any(is_below)
    }
}

/// Returns the start and the end of `trees`, which are in `source`.
fn bounds(trees: &[TokenTree], source: &Source) -> Range<Place> {
    let file = Place::new(&source.file.path, 1, 1);
    match (trees.first(), trees.last()) {
        (Some(first), Some(last)) => file.with(first.span())..file.at(last.span().end()),
        _ => file.clone()..file,
    }
}

fn collect<'a>(scope: &[TokenTree], source: &'a Source, globs: &mut Vec<Glob<'a>>) {
    for item in clause::split(scope) {
        if clause::is_glob_import(item) {
            globs.push(Glob {
                source,
                scope: bounds(scope, source),
                is_of_prelude: has_standard_macros(&clause::words(item)),
                has_visibility: tokens::has_word(item, "pub"),
            });
        }
        for tree in item {
            if let TokenTree::Group(group) = tree {
                collect(&tokens::trees(group.stream()), source, globs);
            }
        }
    }
}

/// Whether the `words` of a glob import name a standard prelude, or the root of `core` or `std`.
fn has_standard_macros(words: &[String]) -> bool {
    let is_prelude = |pair: &[String]| {
        pair[0] == "prelude" && (pair[1] == "v1" || pair[1].starts_with("rust_20"))
    };
    let is_root = matches!(words, [.., keyword, root] if keyword == "use" && (root == "core" || root == "std"));
    is_root || words.windows(2).any(is_prelude)
}
