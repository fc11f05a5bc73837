//! A second copy of a body, which is compiled and never runs.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Item, Stmt};
use tagassert_core::syntax::tokens;

/// The statements of `block` for a place inside that block, without what must not exist twice.
pub(super) fn copy(block: &Block) -> TokenStream {
    let mut block = block.clone();
    // A `macro_rules!` macro is known only below its definition.
    (block.stmts).retain(|it| !matches!(it, Stmt::Item(item) if !matches!(item, Item::Macro(_))));
    Pruner(Vec::new()).visit_block_mut(&mut block);
    let statements = block.stmts;
    quote!(#(#statements)*)
}

/// Removes each nested `impl` that would be the same in both copies. The list has the names of the types
/// and traits that the copy declares anew.
struct Pruner(Vec<Ident>);

impl VisitMut for Pruner {
    fn visit_block_mut(&mut self, block: &mut Block) {
        let outer = self.0.len();
        self.0.extend(block.stmts.iter().filter_map(|it| match it {
            Stmt::Item(Item::Enum(it)) => Some(it.ident.clone()),
            Stmt::Item(Item::Mod(it)) => Some(it.ident.clone()),
            Stmt::Item(Item::Struct(it)) => Some(it.ident.clone()),
            Stmt::Item(Item::Trait(it)) => Some(it.ident.clone()),
            Stmt::Item(Item::Union(it)) => Some(it.ident.clone()),
            _ => None,
        }));
        block.stmts.retain(|statement| {
            let Stmt::Item(Item::Impl(item)) = statement else {
                return true;
            };
            let name = item.trait_.as_ref().map(|it| it.0.to_token_stream());
            let ty = &item.self_ty;
            (tokens::identifiers(&tokens::trees(quote!(#name #ty))).iter())
                .any(|it| self.0.contains(it))
        });
        visit_mut::visit_block_mut(self, block);
        self.0.truncate(outer);
    }
}
