//! Expands `tags!` and `tags_doc!`, which describe the resolved table to the program and to
//! rustdoc.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use tagassert_core::markdown;
use tagassert_core::syntax::tokens::is_word;
use tagassert_core::table::Table;

use crate::error::{Result, misuse};
use crate::resolved::Resolved;
use crate::site::triggers::public_when;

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
    let tags = table.tags.iter().map(|tag| {
        let name = &tag.name;
        let doc = &tag.doc;
        let when = public_when(facade, tag.when);
        quote!(#facade::__private::tag(#name, #doc, ::core::cfg!(assert_tag = #name), #when))
    });
    quote!({
        const TAGS: &[#facade::Tag] = &[#(#tags),*];
        TAGS
    })
}

fn doc(table: &Table) -> TokenStream {
    let tags = if table.tags.is_empty() {
        "No tags are declared.\n".to_owned()
    } else {
        markdown::tags(&table.tags)
    };
    let profile = markdown::text(&table.profile);
    let with = if table.debug_assertions {
        "with"
    } else {
        "without"
    };
    let modules = markdown::modules(table);
    // The empty line ends any paragraph that the user's own lines left open.
    let page = format!(
        "\n\nThis describes a {profile} build, {with} debug assertions.\n\n{tags}\n{modules}\n"
    );
    quote!(#page)
}
