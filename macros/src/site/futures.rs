//! Decides whether a call site may be inside a future, where borrowing an operand has a cost.
//!
//! There it needs the code of `split::scalars`, which takes twice as long to compile as the rest of
//! a check, and under `try` it shows no operands. A macro is not told what surrounds it. So this
//! module reads the source file and looks at the enclosing function or other item. It scans text,
//! because rustc gives no line numbers for the tokens of a file that a macro parses.

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fs;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use proc_macro2::TokenTree;
use tagassert_core::syntax::tokens;

/// The keywords that indicate a future. In the path of a macro or an attribute, they also count as
/// part of a name.
const ASYNC_KEYWORDS: [&str; 3] = ["async", "await", "yield"];

/// The `macro_rules!` macros of a file whose definitions and calls count as signs of a future.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Macros {
    All,
    /// Those with one of the [`ASYNC_KEYWORDS`]. The definition of another macro counts only if it
    /// may declare a variable in its caller.
    #[cfg_attr(
        not(feature = "_try"),
        allow(dead_code, reason = "only `try` selects it")
    )]
    Async,
}

type Lines = Vec<RangeInclusive<usize>>;

/// Returns `false` only if `variable` is written in its source file, in an item that shows no sign
/// of a future.
pub(crate) fn may_be_in_future(variable: &TokenTree, suspects: Macros) -> bool {
    static FILES: Mutex<BTreeMap<(PathBuf, Macros), Lines>> = Mutex::new(BTreeMap::new());

    let span = variable.span().unwrap();
    let Some(file) = span.local_file().filter(|_| tokens::is_in_source(variable)) else {
        return true;
    };
    let mut files = FILES.lock().unwrap_or_else(PoisonError::into_inner);
    let ranges = files
        .entry((file, suspects))
        .or_insert_with_key(|(file, _)| {
            fs::read_to_string(file).map_or_else(
                |_| vec![0..=usize::MAX],
                |text| maybe_async_lines(&text, suspects),
            )
        });
    ranges.iter().any(|lines| lines.contains(&span.line()))
}

/// Returns the lines of each item in `text` that contains one of the [`ASYNC_KEYWORDS`], or that
/// defines or calls one of the `suspects`.
fn maybe_async_lines(text: &str, suspects: Macros) -> Lines {
    // Most files return here, which matters because macros are built without optimisation.
    if !text.contains("macro_rules") && !ASYNC_KEYWORDS.iter().any(|keyword| text.contains(keyword))
    {
        return Vec::new();
    }
    let code = code_only(text);
    let mut macros = Vec::new();
    let mut found = Vec::new();
    let mut line = 1;
    for item in items(&code) {
        line += item.matches('\n').count();
        let first = line - item.trim_start().matches('\n').count();
        let known = macros.len();
        let mut is_suspect = may_be_async(item, &mut macros);
        if !is_suspect && macros.len() > known {
            let has = |keyword| words(item).any(|word| word == keyword);
            is_suspect = suspects == Macros::All || (has("let") && !has("fn"));
            if suspects == Macros::Async {
                macros.truncate(known);
            }
        }
        if is_suspect {
            found.push(first..=line);
        }
    }
    found
}

/// Whether `item` has one of the [`ASYNC_KEYWORDS`], or calls one of `macros`. The macros that it
/// defines are added to those. The name of a variable, a function or a type never counts.
fn may_be_async<'a>(item: &'a str, macros: &mut Vec<&'a str>) -> bool {
    let is_in_path = |c: char| c.is_alphanumeric() || "_:".contains(c);
    let mut found = false;
    let mut rest = item;
    while let Some(start) = rest.find(is_in_path) {
        let (before, tail) = rest.split_at(start);
        rest = tail.trim_start_matches(is_in_path);
        let path = &tail[..tail.len() - rest.len()];
        let name = path.rsplit(':').next().unwrap_or(path);
        let after = rest.trim_start();
        let is_macro = after.starts_with('!') && !after.starts_with("!=");
        found |= if is_macro && name == "macro_rules" {
            macros.extend(words(after).next());
            false
        } else if is_macro || before.ends_with("#[") {
            ASYNC_KEYWORDS.iter().any(|keyword| path.contains(keyword)) || macros.contains(&name)
        } else {
            // `r#yield` is an ordinary identifier.
            ASYNC_KEYWORDS.contains(&name) && !before.ends_with('#')
        };
    }
    found
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
}

/// Splits `code` after each item. The members of an `impl`, a module or a trait count as items.
fn items(code: &str) -> Vec<&str> {
    let mut items = Vec::new();
    let mut start = 0;
    let mut depth = 0_usize;
    for (at, byte) in code.bytes().enumerate() {
        let has_members = || {
            words(&code[start..at])
                .find(|word| ["const", "fn", "impl", "mod", "static", "trait"].contains(word))
                .is_some_and(|word| ["impl", "mod", "trait"].contains(&word))
        };
        let ends_item = match byte {
            b'{' if depth == 0 && has_members() => true,
            b'{' | b'(' | b'[' => {
                depth += 1;
                false
            }
            b'}' | b')' | b']' => {
                depth = depth.saturating_sub(1);
                // The braces of a const argument, as in `Buffer<{ N + 1 }>`, do not end an item.
                depth == 0 && byte == b'}' && !code[at + 1..].trim_start().starts_with(['>', ','])
            }
            _ => depth == 0 && byte == b';',
        };
        if ends_item {
            items.push(&code[start..=at]);
            start = at + 1;
        }
    }
    items.push(&code[start..]);
    items
}

/// Removes the comments, strings and character literals from `text`, but keeps all its line breaks.
fn code_only(text: &str) -> String {
    let mut code = String::new();
    let mut rest = text;
    while let Some(at) = rest.find(['/', '"', '\'']) {
        code += &rest[..at];
        rest = &rest[at..];
        let len = non_code_len(rest, &code).unwrap_or(rest.len()).max(1);
        code.push(' ');
        code.extend(rest[..len].matches('\n'));
        rest = &rest[len..];
    }
    code + rest
}

/// Returns the length of the comment, string or character literal at the start of `text`, which
/// follows the code `before`. The length is 0 for a division or a lifetime, and `None` if the end
/// is missing.
fn non_code_len(text: &str, before: &str) -> Option<usize> {
    let prefix = before.trim_end_matches('#');
    match text.as_bytes() {
        [b'/', b'/', ..] => text.find('\n'),
        [b'/', b'*', ..] => {
            let mut at = 2;
            loop {
                at += match text.as_bytes().get(at..at + 2)? {
                    b"*/" => return Some(at + 2),
                    b"/*" => non_code_len(&text[at..], "")?,
                    _ => 1,
                };
            }
        }
        [b'"', ..] if prefix.ends_with('r') => {
            let end = format!("\"{}", &before[prefix.len()..]);
            Some(1 + text[1..].find(&end)? + end.len())
        }
        [b'\'', second, ..] if *second != b'\\' && text.chars().nth(2) != Some('\'') => Some(0),
        [quote @ (b'"' | b'\''), inner @ ..] => {
            let mut at = 0;
            while inner.get(at)? != quote {
                at += if inner[at] == b'\\' { 2 } else { 1 };
            }
            Some(at + 2)
        }
        _ => Some(0),
    }
}
