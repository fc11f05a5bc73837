//! Code as text, for reports and docs.

use proc_macro2::TokenTree;
use tagassert_core::syntax::tokens;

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
    for c in tokens::text(trees).chars() {
        if !c.is_whitespace() {
            let mut rest = text.trim_start().chars();
            rest.next();
            text = rest.as_str();
        }
    }
    text
}
