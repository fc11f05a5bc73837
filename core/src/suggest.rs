//! Finds the nearest valid name to a misspelt one, for "did you mean" hints.

use std::fmt::{self, Display};

/// A valid name, and how well it fits what was written. It displays as the end of a message.
#[derive(Debug)]
pub struct Nearest<'a> {
    /// The valid name.
    pub name: &'a str,
    /// Whether a typo could explain the difference.
    pub is_close: bool,
}

/// Returns the candidate most like `written`. In a tie, the first one wins.
pub fn nearest<'a>(written: &str, candidates: &'a [impl AsRef<str>]) -> Option<Nearest<'a>> {
    // Distance is quadratic, and no valid name is long.
    let written = written[..written.floor_char_boundary(crate::name::MAX_LEN)].to_lowercase();
    let (least, name) = candidates
        .iter()
        .map(AsRef::as_ref)
        .map(|name| (distance(&written, &name.to_lowercase()), name))
        .min_by_key(|&(distance, _)| distance)?;
    let is_close = least <= (written.chars().count() / 3).clamp(1, 3);
    Some(Nearest { name, is_close })
}

/// Counts the edits that turn `name` into `written`. An edit is a character added, left out,
/// changed, or swapped with the next.
fn distance(written: &str, name: &str) -> usize {
    if is_other_path(written, name) {
        1
    } else {
        strsim::osa_distance(written, name)
    }
}

/// Whether `written` is `name` with segments left out, as `btree` and `pkg::node` are for
/// `pkg::btree::node`.
fn is_other_path(written: &str, name: &str) -> bool {
    let mut segments = name.split("::");
    let is_next = |wanted| segments.any(|segment| segment == wanted);
    written != name && written.split("::").all(is_next)
}

/// Returns a hint such as `"; did you mean ...?"` for the end of a message. It is empty if there
/// are no candidates.
pub fn hint(written: &str, candidates: &[impl AsRef<str>]) -> String {
    nearest(written, candidates).map_or_else(String::new, |nearest| format!("; {nearest}"))
}

/// Returns advice for a rule that names `line` of `module`, whose checks are on other `lines`.
pub fn line(module: &str, line: u32, lines: impl Iterator<Item = u32>) -> String {
    match lines.min_by_key(|other| other.abs_diff(line)) {
        Some(nearest) => format!("the nearest is `{module}:{nearest}`."),
        None => format!("`{module}` has no check whose tag is `_`"),
    }
}

impl Display for Nearest<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_close {
            write!(f, "did you mean `{}`?", self.name)
        } else {
            write!(f, "the nearest is `{}`.", self.name)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hints() {
        let names = &["bounds", "heap", "pkg::btree"];
        assert_eq!(hint("haep", names), "; did you mean `heap`?");
        assert_eq!(hint("BOUNDS", names), "; did you mean `bounds`?");
        assert_eq!(hint("btree", names), "; did you mean `pkg::btree`?");
        assert_eq!(
            hint("a::c", &["a::x::b", "a::long::c"]),
            "; did you mean `a::long::c`?"
        );
        assert_eq!(hint("sounding", names), "; the nearest is `bounds`.");
        assert_eq!(hint("heap", &names[..0]), "");
    }
}
