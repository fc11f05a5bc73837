//! `tags!` and `tags_doc!`.

use proc_macro::{TokenStream, TokenTree};
use tagassert_core::markdown;
use tagassert_core::syntax::compiler::tokens::is_word;
use tagassert_core::table::{Table, Tag};

use crate::error::{Result, misuse};
use crate::quote::quote;
use crate::resolved::Resolved;
use crate::site::schedule::public_when;

pub(crate) fn expand(input: &[TokenTree]) -> Result<TokenStream> {
    let [facade, name] = input else {
        return Err(misuse());
    };
    let table = &Resolved::load()?.table;
    Ok(if is_word(name, "tags") {
        list(facade, table)
    } else {
        doc(table)
    })
}

fn list(facade: &TokenTree, table: &Table) -> TokenStream {
    let mut tags = Vec::new();
    for Tag {
        name, doc, when, ..
    } in &table.tags
    {
        let when = public_when(facade, *when);
        tags.push(
            quote!(#facade::__private::tag(#name, #doc, ::core::cfg!(assert_tag = #name), #when),),
        );
    }
    quote!({
        const TAGS: &[#facade::Tag] = &[#tags];
        TAGS
    })
}

fn doc(table: &Table) -> TokenStream {
    let tags = if table.tags.is_empty() {
        "No tags are declared.\n".to_owned()
    } else {
        markdown::tags(&table.tags)
    };
    // The empty line ends any paragraph that the user's own lines left open.
    let page = format!("\n\n{tags}\n{}\n", markdown::modules(table));
    quote!(#page)
}
