//! Splits a list of rules, such as the value of `ASSERT_TAGS`. [`crate::rule`] parses each one.

use core::iter;

/// Returns a variable's `value` without the quotes that `cmd.exe` leaves around it.
pub fn unquote(value: &str) -> &str {
    let value = value.trim();
    let inside = |quote| value.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).unwrap_or(value)
}

/// Splits at commas, semicolons and white space outside brackets. Space beside `=` does not split.
pub fn split(text: &str) -> impl Iterator<Item = &str> {
    let mut start = 0;
    let mut end_of_space = 0;
    let separators = outside_brackets(text).filter(move |&(at, c)| {
        if !c.is_whitespace() || at < end_of_space {
            return c == ',' || c == ';';
        }
        let after = text[at..].trim_start();
        end_of_space = text.len() - after.len();
        !text[..at].ends_with('=') && !after.starts_with('=')
    });
    separators
        .chain(iter::once((text.len(), ',')))
        .map(move |(at, c)| {
            let rule = text[start..at].trim();
            start = at + c.len_utf8();
            rule
        })
        .filter(|rule| !rule.is_empty())
}

/// Returns the characters, with their offsets, that are neither escaped nor inside a regex's
/// brackets.
pub(crate) fn outside_brackets(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut groups: usize = 0;
    let mut classes: usize = 0;
    let mut escaped = false;
    text.char_indices().filter(move |&(_, c)| {
        match c {
            _ if escaped => escaped = false,
            '\\' => escaped = true,
            '[' => classes += 1,
            ']' => classes = classes.saturating_sub(1),
            _ if classes > 0 => {}
            '(' | '{' => groups += 1,
            ')' | '}' => groups = groups.saturating_sub(1),
            _ => return groups == 0,
        }
        false
    })
}
