//! Converts code to the text that failure reports and documentation show.

use proc_macro2::{Delimiter, TokenTree};
use quote::{ToTokens, quote};
use syn::visit_mut::VisitMut;
use tagassert_core::syntax::tokens;

use super::grouping::{self, Ungroup};

/// Returns the expression `code` as `assert!` prints it.
pub(crate) fn expression(code: &TokenTree) -> String {
    let trees = grouping::unwrap(std::slice::from_ref(code));
    with_grouping(code.to_string(), &trees)
}

/// Adds parentheses to `text`, the printed form of `trees`, for the invisible groups that need
/// them. With `$c = at > 100`, rustc prints the tokens of `!$c` as `! at > 100`. `syn` knows where
/// the parentheses go, but only `text` has the user's spacing, so this merges the two.
pub(crate) fn with_grouping(text: String, trees: &[TokenTree]) -> String {
    let has_groups = tokens::any_deep(trees, &|tree| {
        tokens::group(tree, Delimiter::None).is_some()
    });
    let Some(Ok(mut expr)) = has_groups.then(|| syn::parse2(quote!(#(#trees)*))) else {
        return text;
    };
    Ungroup.visit_expr_mut(&mut expr);
    let mut merged = String::new();
    let mut rest = &*text;
    // Spaces inside a string literal must be kept.
    let has_string = text.contains('"');
    let grouped = expr.to_token_stream().to_string();
    for wanted in grouped.chars().filter(|c| !c.is_whitespace()) {
        let (space, next) = rest.split_at(rest.len() - rest.trim_start().len());
        let is_written = next.starts_with(wanted);
        if !is_written && wanted == ')' {
            merged.push(wanted);
            continue;
        }
        if has_string || !binds_tightly(&merged, wanted) {
            merged += space;
        }
        merged.push(wanted);
        rest = match next.strip_prefix(wanted) {
            Some(rest) => rest,
            None if wanted == '(' => next,
            None => return text,
        };
    }
    merged
}

/// Whether `next` follows a prefix operator in `text`, or starts an index or a field after an
/// operand. rustc prints a space there if either side comes from a macro's argument.
fn binds_tightly(text: &str, next: char) -> bool {
    let ends_operand = |text: &str| {
        text.trim_end()
            .ends_with(|c: char| c.is_alphanumeric() || "_)]}?\"'".contains(c))
    };
    let before_prefix = text
        .strip_suffix(['!', '-', '*', '&'])
        .filter(|_| !text.ends_with("&&"));
    before_prefix.is_some_and(|before| !ends_operand(before))
        || (ends_operand(text) && "[.".contains(next) && !text.ends_with(" in"))
}

/// Replaces each line break in `code`, and the indentation after it, with a space.
pub(crate) fn on_one_line(code: &str) -> String {
    code.lines().map(str::trim).collect::<Vec<_>>().join(" ")
}

/// Returns the part of the text `whole` that corresponds to the tokens `wanted`, which follow the
/// tokens `before`. Printing `wanted` itself would lose the user's spacing, which only an intact
/// stream keeps.
pub(crate) fn excerpt(whole: &str, before: &[TokenTree], wanted: &[TokenTree]) -> String {
    let start = skip(whole, before);
    let end = skip(start, wanted);
    start[..start.len() - end.len()].trim().to_owned()
}

/// Skips as many non-whitespace characters of `text` as `trees` contain.
fn skip<'a>(mut text: &'a str, trees: &[TokenTree]) -> &'a str {
    for _ in tokens::text(trees).matches(|c: char| !c.is_whitespace()) {
        let mut rest = text.trim_start().chars();
        rest.next();
        text = rest.as_str();
    }
    text
}
