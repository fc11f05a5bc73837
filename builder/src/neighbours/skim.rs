//! Facts from a file's text, without parsing it.
//!
//! Each member of a workspace may have to look at every other, in a script that is not optimised.
//! A mistake here costs no more than a needless warning.

/// The strings that stand after `KEY =` in TOML.
pub(super) fn values<'a>(text: &'a str, key: &'a str) -> impl Iterator<Item = &'a str> {
    text.match_indices(key).filter_map(move |(at, _)| {
        let line = &text[text[..at].rfind('\n').map_or(0, |end| end + 1)..at];
        let value = text[at + key.len()..]
            .trim_start()
            .strip_prefix('=')?
            .trim_start();
        let value = value.strip_prefix(['"', '\''])?;
        let is_key =
            !line.contains('#') && !line.ends_with(|c: char| c.is_alphanumeric() || c == '-');
        is_key.then_some(&value[..value.find(['"', '\''])?])
    })
}

/// The string literals in Rust code, and what stands between any other two quotes on a line.
pub(super) fn strings(code: &str) -> impl Iterator<Item = &str> {
    code.lines()
        .flat_map(|line| line.split('"').skip(1).step_by(2))
}
