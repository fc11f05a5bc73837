//! What the text of a token says.

/// An identifier's name, without `r#`.
pub fn unraw(identifier: &str) -> &str {
    identifier.strip_prefix("r#").unwrap_or(identifier)
}

/// The text of a string literal that holds a name or a path; of the escapes, only `\\` is read.
pub(crate) fn unquote(literal: &str) -> Option<String> {
    let (start, quoted) = literal.split_once('"')?;
    // A raw string has as many `#` after it as it has after its `r`.
    let end = quoted.len().checked_sub(start.len().max(1))?;
    let text = quoted.get(..end)?;
    match start.as_bytes() {
        [] => Some(text.replace(r"\\", r"\")),
        [b'r', ..] => Some(text.to_owned()),
        _ => None,
    }
}

/// Whether `word` before `!` is a macro's name, and not a keyword before a negation.
pub(crate) fn can_name_macro(word: &str) -> bool {
    !matches!(word, "if" | "while" | "match" | "return" | "in" | "break")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_strings_are_unquoted() {
        for (literal, text) in [
            (r#""a\\b.rs""#, Some(r"a\b.rs")),
            (r#"r"a\\b""#, Some(r"a\\b")),
            (r###"r##"a"#b"##"###, Some("a\"#b")),
            (r#""""#, Some("")),
            (r#"b"a""#, None),
            ("'\"'", None),
            ("\"", None),
            ("1", None),
        ] {
            assert_eq!(unquote(literal).as_deref(), text, "{literal}");
        }
    }
}
