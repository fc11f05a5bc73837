//! Finds the places in a file that can have a contract.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use syn::spanned::Spanned;
use syn::visit::{self, Visit};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Function,
    Impl,
    /// A macro call among the items of an `impl`.
    Call,
}

pub(crate) struct Place {
    pub(crate) file: PathBuf,
    pub(crate) kind: Kind,
    pub(crate) offset: usize,
    pub(crate) lines: RangeInclusive<usize>,
    pub(crate) is_annotated: bool,
}

impl Place {
    pub(crate) fn attributes(&self, tag: &str) -> String {
        match self.kind {
            Kind::Function => format!(
                "#[tagassert::requires({tag}, true)] #[tagassert::ensures({tag}, |_result| true)] "
            ),
            Kind::Impl => format!("#[tagassert::invariant({tag}, true)] "),
            Kind::Call => "#[tagassert::invariant(skip)] ".to_owned(),
        }
    }
}

/// Returns the places in source order, or none if `syn` cannot parse the file.
pub(crate) fn of(file: &Path, text: &str) -> Vec<Place> {
    let mut finder = Finder {
        file,
        places: Vec::new(),
    };
    if let Ok(syntax) = syn::parse_str(text) {
        finder.visit_file(&syntax);
    }
    finder.places
}

struct Finder<'a> {
    file: &'a Path,
    places: Vec<Place>,
}

impl Finder<'_> {
    fn add(&mut self, kind: Kind, code: &impl Spanned) {
        let span = code.span();
        self.places.push(Place {
            file: self.file.to_owned(),
            kind,
            offset: span.byte_range().start,
            lines: span.start().line..=span.end().line,
            is_annotated: true,
        });
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_item_fn(&mut self, item: &syn::ItemFn) {
        self.add(Kind::Function, item);
        visit::visit_item_fn(self, item);
    }

    fn visit_impl_item_fn(&mut self, item: &syn::ImplItemFn) {
        self.add(Kind::Function, item);
        visit::visit_impl_item_fn(self, item);
    }

    fn visit_trait_item_fn(&mut self, item: &syn::TraitItemFn) {
        if item.default.is_some() {
            self.add(Kind::Function, item);
        }
        visit::visit_trait_item_fn(self, item);
    }

    fn visit_item_impl(&mut self, item: &syn::ItemImpl) {
        self.add(Kind::Impl, item);
        visit::visit_item_impl(self, item);
    }

    fn visit_impl_item_macro(&mut self, item: &syn::ImplItemMacro) {
        self.add(Kind::Call, item);
    }

    /// Crates put whole items in macros like `cfg_net! { ... }`.
    fn visit_item_macro(&mut self, item: &syn::ItemMacro) {
        let is_switch = item
            .mac
            .path
            .get_ident()
            .is_some_and(|name| name.to_string().starts_with("cfg_"));
        if let Some(items) = item.mac.parse_body().ok().filter(|_| is_switch) {
            self.visit_file(&items);
        }
    }
}
