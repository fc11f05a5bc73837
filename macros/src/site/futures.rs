//! Whether a site may be in a future, where it needs the code of `split::scalars`.
//!
//! That code takes twice as long to compile as the rest of a site, and a macro is not told what
//! surrounds it. So this reads the site's file, and looks at the function or other item around it.
//! It reads text, because rustc gives no lines for the tokens of a file that a macro parses.

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fs;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use proc_macro2::TokenTree;

/// The keywords of a future. In the path of a macro or an attribute, part of a name counts too.
const SIGNS: [&str; 3] = ["async", "await", "yield"];

/// `false` only if `variable` is written in its file, in an item that is surely no future's.
pub(crate) fn may_be_in_future(variable: &TokenTree) -> bool {
    static FILES: Mutex<BTreeMap<PathBuf, Vec<RangeInclusive<usize>>>> =
        Mutex::new(BTreeMap::new());

    let span = variable.span().unwrap();
    let is_as_written = || span.source_text() == Some(variable.to_string());
    let Some(file) = span.local_file().filter(|_| is_as_written()) else {
        return true;
    };
    let mut files = FILES.lock().unwrap_or_else(PoisonError::into_inner);
    let doubtful = files.entry(file).or_insert_with_key(|file| {
        fs::read_to_string(file).map_or_else(|_| vec![0..=usize::MAX], |text| doubtful_lines(&text))
    });
    doubtful.iter().any(|lines| lines.contains(&span.line()))
}

/// The lines of each item in `text` that has one of the [`SIGNS`], or defines a macro, or calls one
/// that is defined there.
fn doubtful_lines(text: &str) -> Vec<RangeInclusive<usize>> {
    // Most files are done with here, which matters in a macro that is built without optimisation.
    if !text.contains("macro_rules") && !SIGNS.iter().any(|it| text.contains(it)) {
        return Vec::new();
    }
    let code = without_prose(text);
    let mut macros = Vec::new();
    let mut found = Vec::new();
    let mut line = 1;
    for item in items(&code) {
        line += item.matches('\n').count();
        let first = line - item.trim_start().matches('\n').count();
        if has_sign(item, &mut macros) {
            found.push(first..=line);
        }
    }
    found
}

/// Whether `item` is one that [`doubtful_lines`] looks for. The macros that it defines are added to
/// `macros`. The name of a variable, a function or a type is never a sign.
fn has_sign<'a>(item: &'a str, macros: &mut Vec<&'a str>) -> bool {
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
            true
        } else if is_macro || before.ends_with("#[") {
            SIGNS.iter().any(|sign| path.contains(sign)) || macros.contains(&name)
        } else {
            // `r#yield` is a name.
            SIGNS.contains(&name) && !before.ends_with('#')
        };
    }
    found
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    (code.split(|c: char| !c.is_alphanumeric() && c != '_')).filter(|it| !it.is_empty())
}

/// `code`, cut after each item. The members of an `impl`, a module or a trait count as items.
fn items(code: &str) -> Vec<&str> {
    let (mut items, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    for (at, byte) in code.bytes().enumerate() {
        let has_members = || {
            words(&code[start..at])
                .find(|it| ["const", "fn", "impl", "mod", "static", "trait"].contains(it))
                .is_some_and(|it| ["impl", "mod", "trait"].contains(&it))
        };
        let ends_item = match byte {
            b'{' if depth == 0 && has_members() => true,
            b'{' | b'(' | b'[' => {
                depth += 1;
                false
            }
            b'}' | b')' | b']' => {
                depth = depth.saturating_sub(1);
                // Not the braces of a constant in a signature, as in `Buffer<{ N + 1 }>`.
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

/// `text` without its comments, strings and characters, but with all its line breaks.
fn without_prose(text: &str) -> String {
    let (mut code, mut rest) = (String::new(), text);
    while let Some(at) = rest.find(['/', '"', '\'']) {
        code += &rest[..at];
        rest = &rest[at..];
        let len = prose_len(rest, &code).unwrap_or(rest.len()).max(1);
        code.push(' ');
        code.extend(rest[..len].matches('\n'));
        rest = &rest[len..];
    }
    code + rest
}

/// The length of the comment, string or character that `text` starts with, after the code `before`.
/// The length is 0 for a division or a lifetime, and `None` for what is not closed.
fn prose_len(text: &str, before: &str) -> Option<usize> {
    let prefix = before.trim_end_matches('#');
    match text.as_bytes() {
        [b'/', b'/', ..] => text.find('\n'),
        [b'/', b'*', ..] => {
            let mut at = 2;
            loop {
                at += match text.as_bytes().get(at..at + 2)? {
                    b"*/" => return Some(at + 2),
                    b"/*" => prose_len(&text[at..], "")?,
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
