//! Finds where a file imports the macros that `migrate` replaces, and where it uses them.
//! [`super::imports`] then removes the imports that are no longer needed.

use std::ops::Range;

use proc_macro2::{Span, TokenTree};
use tagassert_core::syntax::tokens::{self, is_punct, is_word};

use crate::edit::editable::extent;
use crate::source::clause;
use crate::source::mapping::{self, Mappings};

#[derive(Default)]
pub(super) struct Usage {
    pub(super) imports: Vec<Import>,
    pub(super) uses: Vec<Use>,
}

/// A `use` item that is not public.
pub(super) struct Import {
    /// The byte range of the import, including its attributes.
    pub(super) extent: Range<usize>,
    /// The tokens between `use` and `;`.
    pub(super) tree: Vec<TokenTree>,
    /// The mapped macros that the import names.
    pub(super) names: Vec<String>,
    pub(super) reach: Reach,
}

/// The code in which an import can be used.
pub(super) enum Reach {
    /// This byte range of the file, and the files of its submodules.
    Bytes(Range<usize>),
    Crate,
}

/// A mention of such a macro's name, other than in an [`Import`] or in its definition.
pub(super) struct Use {
    pub(super) name: String,
    pub(super) span: Span,
    /// Whether the use is a bare name in another macro, and so is looked up wherever that macro is
    /// called.
    pub(super) is_in_macro_body: bool,
}

impl Usage {
    pub(super) fn of(trees: &[TokenTree], mappings: &Mappings<'_>) -> Self {
        let mut usage = Self::default();
        usage.add(trees, false, mappings);
        usage
    }

    fn add(&mut self, scope: &[TokenTree], is_in_macro_body: bool, mappings: &Mappings<'_>) {
        let is_mapped =
            |name: &String| mappings.get(name).is_some() || mapping::is_debug_assert(name);
        for trees in clause::split(scope) {
            if !is_in_macro_body && let Some(import) = Import::read(trees, scope, &is_mapped) {
                self.imports.push(import);
                continue;
            }
            for (at, tree) in trees.iter().enumerate() {
                match tree {
                    TokenTree::Group(group) => {
                        let defined = tokens::defined_macro(&trees[..at]).map(ToString::to_string);
                        let is_macro_body = defined.is_some_and(|name| !is_mapped(&name));
                        let inner = tokens::trees(group.stream());
                        self.add(&inner, is_in_macro_body || is_macro_body, mappings);
                    }
                    TokenTree::Ident(name)
                        if is_mapped(&name.to_string())
                            && tokens::defined_macro(&trees[..=at]).is_none() =>
                    {
                        let is_bare = !trees[..at].last().is_some_and(|last| is_punct(last, ':'));
                        self.uses.push(Use {
                            name: name.to_string(),
                            span: name.span(),
                            is_in_macro_body: is_in_macro_body && is_bare,
                        });
                    }
                    _ => {}
                }
            }
        }
    }
}

impl Import {
    /// Returns `None` unless `item` is a non-public `use`. It also does so if the import renames a
    /// mapped macro, which then counts as used.
    fn read(
        item: &[TokenTree],
        scope: &[TokenTree],
        is_mapped: &dyn Fn(&String) -> bool,
    ) -> Option<Self> {
        let [keyword, tree @ .., _] = clause::without_attributes(item) else {
            return None;
        };
        let reach = match clause::attributes(item) {
            _ if !is_word(keyword, "use") => return None,
            _ if clause::is_public(item) => return None,
            [.., keyword, _] if is_word(keyword, "pub") => Reach::Crate,
            _ => Reach::Bytes(extent(scope)),
        };
        let words = clause::words(tree);
        let renames = words
            .windows(2)
            .any(|pair| is_mapped(&pair[0]) && pair[1] == "as");
        (!renames).then(|| Self {
            extent: extent(item),
            tree: tree.to_vec(),
            names: words.into_iter().filter(is_mapped).collect(),
            reach,
        })
    }
}
