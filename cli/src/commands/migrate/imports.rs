//! Removes the import of a macro once all its calls have been rewritten, so that the migration adds
//! no `unused_imports` warning. [`super::usage`] finds the imports and the calls.

use std::ops::Range;

use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::syntax::tokens::{self, is_punct, is_word};

use super::draft::Draft;
use super::usage::{Import, Reach, Use};
use crate::edit::editable::{Edit, TextFile, extent};

/// Plans the removal of the imports that the `drafts` of one package leave unused.
pub(super) fn prune(drafts: &mut [Draft]) {
    let has_rewrites = drafts
        .iter()
        .any(|draft| draft.rewritten().next().is_some());
    let remaining: Vec<_> = drafts
        .iter()
        .flat_map(|draft| draft.remaining_uses().map(move |call| (draft, call)))
        .collect();
    let removals_for = |draft: &Draft, import: &Import| {
        let is_needed = |name: &str| {
            remaining.iter().any(|&(user, call)| {
                call.name == name && may_resolve_through(import, draft, call, user)
            })
        };
        let is_unused =
            |name: &str| import.names.iter().any(|imported| imported == name) && !is_needed(name);
        removals(import, &draft.file, &is_unused)
    };
    let removals: Vec<Vec<_>> = drafts
        .iter()
        .map(|draft| {
            draft
                .usage
                .imports
                .iter()
                .filter(|_| has_rewrites)
                .flat_map(|import| removals_for(draft, import))
                .collect()
        })
        .collect();
    for (draft, removals) in drafts.iter_mut().zip(removals) {
        draft.removals = removals;
    }
}

/// Whether `call`, in the file `user`, may resolve through `import`, in the file `home`.
fn may_resolve_through(import: &Import, home: &Draft, call: &Use, user: &Draft) -> bool {
    match &import.reach {
        _ if call.is_in_macro_body => true,
        Reach::Crate => true,
        Reach::Bytes(scope) if home.file.path == user.file.path => {
            scope.contains(&call.span.byte_range().start)
        }
        Reach::Bytes(_) => user
            .modules
            .iter()
            .any(|module| home.modules.iter().any(|parent| module.is_within(parent))),
    }
}

fn removals(import: &Import, file: &TextFile, is_unused: &dyn Fn(&str) -> bool) -> Vec<Edit> {
    let ranges =
        unused_parts(&import.tree, is_unused).unwrap_or_else(|| vec![import.extent.clone()]);
    let removal = |range| (file.with_its_space(range), String::new());
    ranges.into_iter().map(removal).collect()
}

/// Returns the byte ranges of the unused parts of the `use` tree `trees`, or `None` if the whole
/// tree is unused.
fn unused_parts(
    trees: &[TokenTree],
    is_unused: &dyn Fn(&str) -> bool,
) -> Option<Vec<Range<usize>>> {
    let list = match trees {
        [.., keyword, _] if is_word(keyword, "as") => return Some(Vec::new()),
        [.., TokenTree::Ident(name)] if is_unused(&name.to_string()) => return None,
        [.., TokenTree::Group(list)] if list.delimiter() == Delimiter::Brace => {
            tokens::trees(list.stream())
        }
        _ => return Some(Vec::new()),
    };
    let mut parts = Vec::new();
    let mut is_used = list.is_empty();
    for entry in list.split_inclusive(|tree| is_punct(tree, ',')) {
        let inner = unused_parts(tokens::until(entry, |tree| is_punct(tree, ',')), is_unused);
        is_used |= inner.is_some();
        parts.extend(inner.unwrap_or_else(|| vec![extent(entry)]));
    }
    is_used.then_some(parts)
}
