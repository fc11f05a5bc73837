//! Matches a tag or module name against a glob, without allocating.

/// Iterates over the characters of up to three strings, skipping `r#` and replacing `-` with `_`.
#[derive(Clone)]
pub(super) struct Normalised<'a>(pub(super) [&'a str; 3]);

impl<'a> Normalised<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        Self([text, "", ""])
    }

    /// Whether this glob matches all of `name`, or all of a prefix that ends at `::`.
    pub(super) fn matches(&self, mut name: Normalised<'_>) -> bool {
        let mut glob = self.clone();
        // This is where to backtrack to, with the last `*` consuming one more character.
        let mut retry = None;
        loop {
            match glob.next() {
                Some('*') => retry = Some((glob.clone(), name.clone())),
                None if name.is_after_segment() => return true,
                Some(c) if name.next() == Some(c) => {}
                _ => {
                    let Some((after_star, rest)) = &mut retry else {
                        return false;
                    };
                    if rest.next().is_none() {
                        return false;
                    }
                    glob = after_star.clone();
                    name = rest.clone();
                }
            }
        }
    }

    fn is_after_segment(&self) -> bool {
        let mut rest = self.clone();
        matches!(
            (rest.next(), rest.next()),
            (None, _) | (Some(':'), Some(':'))
        )
    }
}

impl Iterator for Normalised<'_> {
    type Item = char;

    fn next(&mut self) -> Option<char> {
        loop {
            match self.0 {
                ["", "", ""] => return None,
                ["", second, third] => self.0 = [second, third, ""],
                [first, ..] if matches!(first.as_bytes(), [b'r', b'#', ..]) => {
                    self.0[0] = &first[2..];
                }
                [first, ..] => {
                    let mut chars = first.chars();
                    let c = chars.next()?;
                    self.0[0] = chars.as_str();
                    return Some(if c == '-' { '_' } else { c });
                }
            }
        }
    }
}
