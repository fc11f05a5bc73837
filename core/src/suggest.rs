//! The nearest valid name to a misspelt one.

use std::fmt::{self, Display};

/// A valid name, and how well it fits what was written. Displays as the end of a message.
#[derive(Debug)]
pub struct Nearest<'a> {
    /// The valid name.
    pub name: &'a str,
    /// Whether a slip of the fingers explains the difference.
    pub is_close: bool,
}

/// The candidate most like `written`; the first of them in a tie.
pub fn nearest<'a>(
    written: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<Nearest<'a>> {
    // Distance is quadratic, and no valid name is long.
    let written: String = written.chars().take(crate::name::MAX_LEN).collect();
    let written = written.to_lowercase();

    let (distance, name) = candidates
        .into_iter()
        .map(|name| {
            let folded = name.to_lowercase();
            if is_other_path(&written, &folded) {
                (1, name)
            } else {
                (strsim::osa_distance(&written, &folded), name)
            }
        })
        .min_by_key(|&(distance, _)| distance)?;
    let is_close = distance <= (written.chars().count() / 3).clamp(1, 3);
    Some(Nearest { name, is_close })
}

/// Whether `written` is `name` with segments left out, as `btree` and `pkg::node` are for
/// `pkg::btree::node`.
fn is_other_path(written: &str, name: &str) -> bool {
    let mut segments = name.split("::");
    written != name
        && written
            .split("::")
            .all(|wanted| segments.any(|segment| segment == wanted))
}

/// `"; did you mean ...?"` or the like, to end a message with. Empty without candidates.
pub fn hint<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    nearest(written, candidates).map_or_else(String::new, |nearest| format!("; {nearest}"))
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
        let names = ["bounds", "heap", "pkg::btree"];
        assert_eq!(hint("haep", names), "; did you mean `heap`?");
        assert_eq!(hint("BOUNDS", names), "; did you mean `bounds`?");
        assert_eq!(hint("btree", names), "; did you mean `pkg::btree`?");
        assert_eq!(
            hint("a::c", ["a::x::b", "a::long::c"]),
            "; did you mean `a::long::c`?"
        );
        assert_eq!(hint("sounding", names), "; the nearest is `bounds`.");
        assert_eq!(hint("heap", []), "");
    }
}
