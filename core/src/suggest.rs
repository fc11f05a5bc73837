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
pub fn nearest<'a>(written: &str, candidates: &'a [impl AsRef<str>]) -> Option<Nearest<'a>> {
    // Distance is quadratic, and no valid name is long.
    let written = written[..written.floor_char_boundary(crate::name::MAX_LEN)].to_lowercase();
    let (mut least, mut name) = (usize::MAX, candidates.first()?.as_ref());
    for candidate in candidates {
        let distance = distance(&written, &candidate.as_ref().to_lowercase());
        if distance < least {
            (least, name) = (distance, candidate.as_ref());
        }
    }
    let is_close = least <= (written.chars().count() / 3).clamp(1, 3);
    Some(Nearest { name, is_close })
}

/// How many slips turn `name` into `written`: a character added, left out, changed, or swapped with
/// the next.
fn distance(written: &str, name: &str) -> usize {
    if is_other_path(written, name) {
        return 1;
    }
    let (a, b) = (characters(written), characters(name));
    // The distances between their prefixes: a row for each of `a`.
    let width = b.len() + 1;
    let mut table = Vec::new();
    for at in 0..width * (a.len() + 1) {
        let (i, j) = (at / width, at % width);
        if i == 0 || j == 0 {
            table.push(i + j);
            continue;
        }
        let changed = table[at - width - 1] + usize::from(a[i - 1] != b[j - 1]);
        let mut least = changed.min(1 + table[at - 1].min(table[at - width]));
        if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
            least = least.min(1 + table[at - 2 * width - 2]);
        }
        table.push(least);
    }
    table[table.len() - 1]
}

fn characters(text: &str) -> Vec<char> {
    let mut characters = Vec::new();
    for c in text.chars() {
        characters.push(c);
    }
    characters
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
pub fn hint(written: &str, candidates: &[impl AsRef<str>]) -> String {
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
    fn distances_are_those_of_strsim() {
        let mut rng = fastrand::Rng::with_seed(3);
        let mut word = || -> String {
            (0..rng.usize(..7))
                .map(|_| *rng.choice(&['a', 'b', 'c', 'é']).unwrap())
                .collect()
        };
        for _ in 0..5000 {
            let (a, b) = (word(), word());
            assert_eq!(distance(&a, &b), strsim::osa_distance(&a, &b), "{a} {b}");
        }
    }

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
