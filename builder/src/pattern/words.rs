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
    let mut words = Vec::new();
    match hir.kind() {
        HirKind::Literal(literal) => words.push(longest_word(&literal.0)),
        HirKind::Capture(capture) => return of(&capture.sub),
        HirKind::Repetition(repetition) if repetition.min > 0 => return of(&repetition.sub),
        HirKind::Alternation(branches) => {
            for branch in branches {
                words.append(&mut of(branch));
            }
        }
        HirKind::Concat(parts) => {
            for part in parts {
                let found = of(part);
                if words.is_empty() || shortest(&found) > shortest(&words) {
                    words = found;
                }
            }
        }
        _ => words.push(String::new()),
    }
    words
}

fn longest_word(text: &[u8]) -> String {
    let (mut longest, mut word) = (String::new(), String::new());
    for &byte in text {
        if byte == b'_' || byte.is_ascii_alphanumeric() {
            word.push(byte.into());
        } else {
            word.clear();
        }
        if word.len() > longest.len() {
            longest.clone_from(&word);
        }
    }
    longest
}

fn shortest(words: &[String]) -> usize {
    let mut shortest = usize::MAX;
    for word in words {
        shortest = shortest.min(word.len());
    }
    shortest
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
