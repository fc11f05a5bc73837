//! As much of Rust's lexical syntax as it takes to find modules. It accepts any text, since rustc
//! reports what is wrong.

#[cfg(test)]
mod tests;

use crate::name;

pub(super) enum Token<'a> {
    /// An identifier or a keyword, with any `r#`.
    Word(&'a str),
    /// As written. The `b` or `c` before a quote, and a suffix after one, are words.
    Literal(&'a str),
    Punct(char),
    /// The opening bracket, and the contents.
    Group(char, Vec<Token<'a>>),
}

/// The tokens of `source`, without its comments.
pub(super) fn lex(mut source: &str) -> Vec<Token<'_>> {
    until_closed(&mut source)
}

/// Takes tokens from `rest`, and the bracket that closes them.
fn until_closed<'a>(rest: &mut &'a str) -> Vec<Token<'a>> {
    let mut tokens = Vec::new();
    loop {
        *rest = rest.trim_start();
        let Some(first) = rest.chars().next() else {
            return tokens;
        };
        if let Some(len) = comment_len(rest.as_bytes()) {
            take(rest, len);
        } else if let Some(len) = literal_len(rest) {
            tokens.push(Token::Literal(take(rest, len)));
        } else if name::is_name_char(first) {
            let start = if rest.starts_with("r#") { 2 } else { 0 };
            tokens.push(Token::Word(take(rest, start + word_len(&rest[start..]))));
        } else {
            take(rest, first.len_utf8());
            tokens.push(match first {
                ')' | ']' | '}' => return tokens,
                '(' | '[' | '{' => Token::Group(first, until_closed(rest)),
                _ => Token::Punct(first),
            });
        }
    }
}

/// A comment or a literal that is never closed may be said to end after the text does.
fn take<'a>(rest: &mut &'a str, len: usize) -> &'a str {
    let taken;
    (taken, *rest) = rest.split_at(len.min(rest.len()));
    taken
}

fn comment_len(text: &[u8]) -> Option<usize> {
    match text {
        [b'/', b'/', ..] => Some(end_of(b"\n", text, 2)),
        [b'/', b'*', ..] => {
            let (mut depth, mut at) = (1_usize, 2);
            while depth > 0 {
                (depth, at) = match text[at..] {
                    [] => break,
                    [b'/', b'*', ..] => (depth + 1, at + 2),
                    [b'*', b'/', ..] => (depth - 1, at + 2),
                    _ => (depth, at + 1),
                };
            }
            Some(at)
        }
        _ => None,
    }
}

fn literal_len(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    match bytes {
        [b'0'..=b'9', ..] => Some(word_len(text)),
        [b'"', ..] | [b'\'', b'\\', ..] => {
            let mut at = 1;
            while at < bytes.len() && bytes[at] != bytes[0] {
                at += if bytes[at] == b'\\' { 2 } else { 1 };
            }
            Some(at + 1)
        }
        // A character, or else a lifetime.
        [b'\'', ..] => {
            let end = 1 + text[1..].chars().next()?.len_utf8();
            text[end..].starts_with('\'').then_some(end + 1)
        }
        [b'r', after @ ..] | [b'b' | b'c', b'r', after @ ..] => {
            let mut closing = vec![b'"'];
            while after.get(closing.len() - 1) == Some(&b'#') {
                closing.push(b'#');
            }
            let start = bytes.len() - after.len() + closing.len();
            (bytes.get(start - 1) == Some(&b'"')).then(|| end_of(&closing, bytes, start))
        }
        _ => None,
    }
}

fn word_len(text: &str) -> usize {
    for (at, c) in text.char_indices() {
        if !name::is_name_char(c) {
            return at;
        }
    }
    text.len()
}

/// Where the first `closing` from `at` on ends.
fn end_of(closing: &[u8], text: &[u8], mut at: usize) -> usize {
    while at < text.len() && (text[at] != closing[0] || !text[at..].starts_with(closing)) {
        at += 1;
    }
    at + closing.len()
}
