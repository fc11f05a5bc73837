//! Code as text, for reports and docs.

use proc_macro2::{Delimiter, TokenTree};
use quote::{ToTokens, quote};
use syn::visit_mut::VisitMut;
use tagassert_core::syntax::tokens;

use super::grouping::{self, Ungroup};

/// The expression `code` as `assert!` prints it.
pub(crate) fn expression(code: &TokenTree) -> String {
    let trees = grouping::unwrap(std::slice::from_ref(code));
    with_grouping(code.to_string(), &trees)
}

/// `text`, which is that of the expression `trees`, with parentheses for the invisible groups that need
/// them. With `$c = at > 100`, rustc prints the tokens of `!$c` as `! at > 100`. `syn` knows where the
/// parentheses go, but only `text` has the author's spaces.
pub(crate) fn with_grouping(text: String, trees: &[TokenTree]) -> String {
    let has_groups = tokens::any_deep(trees, &|it| tokens::group(it, Delimiter::None).is_some());
    let Some(Ok(mut expr)) = has_groups.then(|| syn::parse2(quote!(#(#trees)*))) else {
        return text;
    };
    Ungroup.visit_expr_mut(&mut expr);
    let (mut merged, mut rest) = (String::new(), &*text);
    // A space in a string is the author's.
    let has_string = text.contains('"');
    let grouped = expr.to_token_stream().to_string();
    for wanted in grouped.chars().filter(|it| !it.is_whitespace()) {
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

/// Whether `next` follows a prefix operator in `text`, or starts an index or a field after an operand.
/// rustc prints a space there if either side comes from a macro's argument.
fn binds_tightly(text: &str, next: char) -> bool {
    let ends_operand = |text: &str| {
        (text.trim_end()).ends_with(|c: char| c.is_alphanumeric() || "_)]}?\"'".contains(c))
    };
    let before_prefix = (text.strip_suffix(['!', '-', '*', '&'])).filter(|_| !text.ends_with("&&"));
    before_prefix.is_some_and(|it| !ends_operand(it))
        || (ends_operand(text) && "[.".contains(next) && !text.ends_with(" in"))
}

/// `code`, with a space for each line break and the indentation after it.
pub(crate) fn on_one_line(code: &str) -> String {
    code.lines().map(str::trim).collect::<Vec<_>>().join(" ")
}

/// The part of `whole` that is `wanted`, after `before`. Only a stream that has not been taken
/// apart still knows where its spaces were.
pub(crate) fn excerpt(whole: &str, before: &[TokenTree], wanted: &[TokenTree]) -> String {
    let start = skip(whole, before);
    let end = skip(start, wanted);
    start[..start.len() - end.len()].trim().to_owned()
}

/// `text` after as many visible characters as `trees` have.
fn skip<'a>(mut text: &'a str, trees: &[TokenTree]) -> &'a str {
    for _ in tokens::text(trees).matches(|c: char| !c.is_whitespace()) {
        let mut rest = text.trim_start().chars();
        rest.next();
        text = rest.as_str();
    }
    text
}
