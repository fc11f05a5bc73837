//! Removes the imports of the macros whose last call has been rewritten.

use std::ops::Range;

use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::name;
use tagassert_core::syntax::tokens::{self, is_punct, is_word};

use super::draft::Draft;
use super::usage::{Import, Reach, Use};
use crate::editable::{Edit, TextFile, extent};

/// Plans the removal of the imports that the `drafts` of one package leave unused.
pub(super) fn prune(drafts: &mut [Draft]) {
    let is_busy = drafts.iter().any(|it| it.rewritten().next().is_some());
    let remaining: Vec<_> = (drafts.iter())
        .flat_map(|draft| draft.remaining_uses().map(move |it| (draft, it)))
        .collect();
    let dead = |draft: &Draft, import: &Import| {
        let is_needed = |name: &str| {
            (remaining.iter())
                .any(|&(user, it)| it.name == name && may_serve(import, draft, it, user))
        };
        let is_dead = |name: &str| import.names.iter().any(|it| it == name) && !is_needed(name);
        removals(import, &draft.file, &is_dead)
    };
    let removals: Vec<Vec<_>> = (drafts.iter())
        .map(|draft| {
            (draft.usage.imports.iter().filter(|_| is_busy))
                .flat_map(|it| dead(draft, it))
                .collect()
        })
        .collect();
    for (draft, removals) in drafts.iter_mut().zip(removals) {
        draft.removals = removals;
    }
}

/// Whether `import`, in `home`, may be how `call`, in `user`, finds its macro.
fn may_serve(import: &Import, home: &Draft, call: &Use, user: &Draft) -> bool {
    match &import.reach {
        _ if call.is_in_template => true,
        Reach::Crate => true,
        Reach::Bytes(scope) if home.file.path == user.file.path => scope.contains(&call.offset),
        Reach::Bytes(_) => (user.modules.iter())
            .any(|module| home.modules.iter().any(|it| name::is_within(module, it))),
    }
}

fn removals(import: &Import, file: &TextFile, is_dead: &dyn Fn(&str) -> bool) -> Vec<Edit> {
    let ranges = dead_parts(&import.tree, is_dead).unwrap_or_else(|| vec![import.extent.clone()]);
    let removal = |range| (file.with_its_space(range), String::new());
    ranges.into_iter().map(removal).collect()
}

/// The bytes of what is dead in the `use` tree `trees`. `None` if all of it is.
fn dead_parts(trees: &[TokenTree], is_dead: &dyn Fn(&str) -> bool) -> Option<Vec<Range<usize>>> {
    let list = match trees {
        [.., keyword, _] if is_word(keyword, "as") => return Some(Vec::new()),
        [.., TokenTree::Ident(name)] if is_dead(&name.to_string()) => return None,
        [.., TokenTree::Group(list)] if list.delimiter() == Delimiter::Brace => {
            tokens::trees(list.stream())
        }
        _ => return Some(Vec::new()),
    };
    let (mut parts, mut is_alive) = (Vec::new(), list.is_empty());
    for entry in list.split_inclusive(|it| is_punct(it, ',')) {
        let inner = dead_parts(tokens::until(entry, |it| is_punct(it, ',')), is_dead);
        is_alive |= inner.is_some();
        parts.extend(inner.unwrap_or_else(|| vec![extent(entry)]));
    }
    is_alive.then_some(parts)
}
