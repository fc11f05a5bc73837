//! Facts from a file's text, without parsing it.
//!
//! Each member of a workspace may have to look at every other, in a script that is not optimised.
//! A mistake here costs no more than a needless warning.

/// The strings that stand after `KEY =` in TOML.
pub(super) fn values<'a>(text: &'a str, key: &str) -> Vec<&'a str> {
    let mut values = Vec::new();
    for (at, _) in text.match_indices(key) {
        let line = &text[text[..at].rfind('\n').map_or(0, |end| end + 1)..at];
        let ends_a_word =
            matches!(line.chars().next_back(), Some(c) if c.is_alphanumeric() || c == '-');
        if !line.contains('#')
            && !ends_a_word
            && let Some(value) = assigned(&text[at + key.len()..])
        {
            values.push(value);
        }
    }
    values
}

/// The first of the [`values`].
pub(super) fn value<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    values(text, key).first().copied()
}

/// The string in `= "..."`, if `text` starts so.
fn assigned(text: &str) -> Option<&str> {
    let mut quoted = text.trim_start().strip_prefix('=')?.trim_start().chars();
    let quote = quoted.next().filter(|it| matches!(it, '"' | '\''))?;
    Some(quoted.as_str().split_once(quote)?.0)
}

/// The string literals in Rust code, and what stands between any other two quotes on a line.
pub(super) fn strings(code: &str) -> Vec<&str> {
    let mut strings = Vec::new();
    for line in code.split('\n') {
        let mut rest = line;
        while let Some((_, opened)) = rest.split_once('"')
            && let Some((string, after)) = opened.split_once('"')
        {
            strings.push(string);
            rest = after;
        }
    }
    strings
}
