//! Makes the copy of a body for [`TypeCheckCopy`](super::strategy::Strategy::TypeCheckCopy). The
//! copy is compiled but never runs.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Item, Stmt};
use tagassert_core::syntax::tokens;

/// Copies the statements of `block` for use inside that same block, leaving out the items that must
/// not be defined twice.
pub(super) fn copy(block: &Block) -> TokenStream {
    let mut block = block.clone();
    // The copy shares the original's items, except for `macro_rules!` macros, which are visible
    // only below their definitions.
    block.stmts.retain(|statement| match statement {
        Stmt::Item(item) => matches!(item, Item::Macro(_)),
        _ => true,
    });
    Pruner(Vec::new()).visit_block_mut(&mut block);
    let statements = block.stmts;
    quote!(#(#statements)*)
}

/// Removes each nested `impl` that would conflict with its original. The list holds the names of
/// the types and traits that the copy declares again, whose `impl`s do not conflict.
struct Pruner(Vec<Ident>);

impl VisitMut for Pruner {
    fn visit_block_mut(&mut self, block: &mut Block) {
        let outer = self.0.len();
        self.0
            .extend(block.stmts.iter().filter_map(|statement| match statement {
                Stmt::Item(Item::Enum(item)) => Some(item.ident.clone()),
                Stmt::Item(Item::Mod(item)) => Some(item.ident.clone()),
                Stmt::Item(Item::Struct(item)) => Some(item.ident.clone()),
                Stmt::Item(Item::Trait(item)) => Some(item.ident.clone()),
                Stmt::Item(Item::Union(item)) => Some(item.ident.clone()),
                _ => None,
            }));
        block.stmts.retain(|statement| {
            let Stmt::Item(Item::Impl(item)) = statement else {
                return true;
            };
            let name = item.trait_.as_ref().map(|(path, _)| path);
            let ty = &item.self_ty;
            let words = tokens::identifiers(&tokens::trees(quote!(#name #ty)));
            words.iter().any(|word| self.0.contains(word))
        });
        visit_mut::visit_block_mut(self, block);
        self.0.truncate(outer);
    }
}
