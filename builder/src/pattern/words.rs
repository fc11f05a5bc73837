//! Words that a name must have to match a regex. To look for them in another package's files is far
//! cheaper than to parse those.

use regex_syntax::hir::{Hir, HirKind};

pub(super) fn of_regex(regex: &str) -> Vec<String> {
    match regex_syntax::parse(regex) {
        Ok(hir) => of(&hir),
        Err(_) => vec![String::new()],
    }
}

/// Each match of `hir` has one of these. The empty word says nothing.
fn of(hir: &Hir) -> Vec<String> {
    match hir.kind() {
        HirKind::Literal(literal) => vec![longest_word(&literal.0)],
        HirKind::Capture(capture) => of(&capture.sub),
        HirKind::Repetition(repetition) if repetition.min > 0 => of(&repetition.sub),
        HirKind::Alternation(branches) => branches.iter().flat_map(of).collect(),
        HirKind::Concat(parts) => (parts.iter().rev().map(of))
            .max_by_key(|words| words.iter().map(String::len).min())
            .unwrap_or_default(),
        _ => vec![String::new()],
    }
}

fn longest_word(text: &[u8]) -> String {
    let words = text.rsplit(|&byte| byte != b'_' && !byte.is_ascii_alphanumeric());
    String::from_utf8_lossy(words.max_by_key(|it| it.len()).unwrap_or_default()).into_owned()
}

#[cfg(test)]
mod tests {
    use crate::pattern::Pattern;

    #[test]
    fn the_words_of_each_kind_of_pattern() {
        for (pattern, words) in [
            ("db::index", "index"),
            ("my-pkg::*heap", "my_pkg"),
            ("größte", "gr"),
            (".*order.*", "order"),
            (r"(heap|bounds)\d", "heap bounds"),
            ("heap|.", ""),
            ("a(longer)?", "a"),
            ("x(longer)+", "longer"),
            ("all", ""),
        ] {
            let found = Pattern::parse(pattern).unwrap().sure_words();
            assert_eq!(found.join(" "), words, "{pattern}");
        }
    }
}
