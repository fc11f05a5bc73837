//! Adds each contract to the rustdoc of its function.

use quote::{ToTokens, quote};
use syn::{Attribute, LitStr, Meta, parse_quote};
use tagassert_core::markdown;

use super::clause::Clause;
use crate::editor;
use crate::syntax::function::Function;
use crate::syntax::text::on_one_line;

/// Adds a paragraph about `clause`, without changing how the user's own documentation is rendered.
pub(crate) fn document(function: &mut Function, clause: &Clause, title: &str) {
    // rust-analyzer finds the cursor by its offset, which a second copy of the condition would
    // shift.
    if editor::is_running() {
        return;
    }
    let written: Vec<_> = function.attributes.iter().filter_map(text).collect();
    let lines = || written.iter().flat_map(|text| text.lines());
    // Rustdoc strips the indentation that all lines share. If our line had less, the user's
    // indented lists would turn into code blocks.
    let depths = lines().filter_map(|line| line.find(|c: char| !c.is_whitespace()));
    let margin = " ".repeat(depths.min().unwrap_or_default());
    let open_fence = lines().fold(None, after_line);
    let close = open_fence.map_or_else(String::new, |fence| format!("\n{margin}{fence}"));

    let tags = markdown::code(&clause.expr.to_string());
    let condition = markdown::code(&on_one_line(&clause.text));
    let text = format!("{close}\n\n{margin}**{title}** ({tags}): {condition}");
    // On a function without docs, the paragraph would hide `missing_docs`, so only rustdoc sees it.
    if function.has_attribute("doc") {
        function.attributes.push(parse_quote!(#[doc = #text]));
    } else {
        function.add_attribute(parse_quote!(cfg_attr), quote!(doc, doc = #text));
    }
}

/// Returns the text of a `#[doc = "..."]` attribute.
fn text(attribute: &Attribute) -> Option<String> {
    let Meta::NameValue(pair) = &attribute.meta else {
        return None;
    };
    let text: LitStr = syn::parse2(pair.value.to_token_stream()).ok()?;
    pair.path.is_ident("doc").then(|| text.value())
}

/// Returns the fence of the code block that is still open after `line`. Users may leave their last
/// code block unclosed.
fn after_line<'a>(open: Option<&'a str>, line: &'a str) -> Option<&'a str> {
    let line = line.trim();
    let rest = line.trim_start_matches(['`', '~']);
    let fence = &line[..line.len() - rest.len()];
    match open {
        Some(open) if fence.starts_with(open) && rest.is_empty() => None,
        None if fence.len() >= 3 && !rest.contains('`') => Some(fence),
        _ => open,
    }
}
