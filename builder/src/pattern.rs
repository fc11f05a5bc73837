//! The pattern of a rule, which is a name, a glob or a regex that matches tag names and module
//! paths, or else `MODULE:LINE`.

mod lower;

use regex::{Regex, RegexBuilder};
use tagassert_core::name;
use tagassert_core::rules::rule::module_and_line;

/// The longest pattern, in bytes.
const MAX_LEN: usize = 1000;

/// The maximum memory for one compiled regex, in bytes.
const MAX_COMPILED: usize = 1 << 20;

#[derive(Debug)]
pub(crate) enum Pattern {
    /// `all` or `*`
    Everything,
    /// A glob without `*`. Most patterns are of this kind, and they need no regex engine. So is
    /// `MODULE:LINE`, which matches no name; see [`Self::line`].
    Literal(String),
    Regex(Regex),
}

impl Pattern {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        if text.len() > MAX_LEN {
            return Err(format!(
                "the pattern is over the limit of {MAX_LEN} bytes; split it"
            ));
        }
        let regex = match as_glob(text) {
            _ if matches!(text, "all" | "*") => return Ok(Self::Everything),
            None => lower::regex(text)?,
            Some(glob) if glob.contains('*') => glob.replace('*', ".*"),
            Some(glob) => return Ok(Self::Literal(glob)),
        };
        let mut builder = RegexBuilder::new(&anchor(&regex));
        match builder.size_limit(MAX_COMPILED).build() {
            Ok(regex) => Ok(Self::Regex(regex)),
            Err(regex::Error::CompiledTooBig(_)) => {
                Err("the regex is too large; use smaller repetition counts".to_owned())
            }
            Err(error) => {
                // Only the last line is useful. The others show the rewritten regex, which the user
                // did not write.
                let message = error.to_string();
                let (_, cause) = message.rsplit_once('\n').unwrap_or(("", &message));
                let cause = cause.strip_prefix("error: ").unwrap_or(cause);
                Err(format!("invalid regex: {cause}"))
            }
        }
    }

    /// Whether the pattern matches all of `name`, or all of a prefix that ends at `::`.
    pub(crate) fn matches(&self, name: &str) -> bool {
        match self {
            Self::Everything => true,
            Self::Literal(literal) => name::is_within(name, literal),
            Self::Regex(regex) => regex.is_match(name),
        }
    }

    /// Returns the module and the line, if the pattern is `MODULE:LINE`.
    pub(crate) fn line(&self) -> Option<(&str, u32)> {
        match self {
            Self::Literal(literal) => module_and_line(literal),
            _ => None,
        }
    }

    /// Returns a regex that finds a match exactly where [`Self::matches`] holds.
    pub(crate) fn to_regex(&self) -> String {
        match self {
            Self::Everything => anchor(".*"),
            Self::Literal(literal) => anchor(literal),
            Self::Regex(regex) => regex.as_str().to_owned(),
        }
    }
}

fn as_glob(pattern: &str) -> Option<String> {
    let glob = pattern.replace("r#", "").replace('-', "_");
    let is_glob = glob
        .chars()
        .all(|c| name::is_name_char(c) || c == ':' || c == '*');
    is_glob.then_some(glob)
}

fn anchor(regex: &str) -> String {
    format!("^(?:{regex})(?:$|::)")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_path_and_a_number_name_a_line() {
        for (pattern, line) in [
            ("pkg:7", Some(("pkg", 7))),
            (
                "my-pkg::r#loop::größe:41",
                Some(("my_pkg::loop::größe", 41)),
            ),
            ("pkg::a::41", None),
            ("pkg::a:", None),
            (":41", None),
            ("pkg::*:41", None),
            ("pkg::a:+41", None),
            ("level(?i:1)", None),
            ("a|b:1", None),
            ("pkg:99999999999", None),
        ] {
            assert_eq!(Pattern::parse(pattern).unwrap().line(), line, "{pattern}");
        }
    }

    #[test]
    fn what_patterns_match() {
        for (pattern, matched, missed) in [
            ("db", "db db::index", "dbx x::db Db"),
            ("db$", "db", "db::index dbx"),
            ("db::*", "db::index db::a::b", "db dbx::a"),
            ("heap*", "heap heap_order heap::x", "cheap"),
            ("*::index", "db::index a::b::index::c", "index db::indexes"),
            ("re.*", "re read", "are"),
            ("a|bc", "a bc a::x", "ab abc"),
            (r"(a|b)\d{1,2}", "a1 b22", "a b333 ax"),
            (r"\w+$", "heap größe 堆", "a::b"),
            (r"[\w:]+x", "größe::x", "y"),
            (r"\D\S\W\W.", "ab::ü", "1b::c abcde"),
            (r"\bdb\b.*", "db db::x", "dbx"),
            ("gr.ße", "größe", "groesse"),
            ("(?i)heap", "heap HEAP Heap::x", "heaps"),
            ("(?i)GRÖßE", "größe", "grösse"),
            ("(?i:a)b", "Ab ab", "AB"),
            ("(?i)a(?-i)b", "Ab", "aB"),
            ("((?i)a)b|c", "Ab c", "AB C"),
            ("(?i)[a-cä][^x]", "Ba Äa", "aX ax da"),
            ("(?i)[[:upper:]]", "a A", "ab"),
            (r"(?-u:\w)", "a", "ab"),
            ("my-pkg::heap", "my_pkg::heap", "heap"),
            ("my-pkg::.*::[a-c]", "my_pkg::x::b", "my_pkg::b"),
            ("pkg::r#loop", "pkg::loop", "pkg"),
        ] {
            let parsed = Pattern::parse(pattern).unwrap();
            for name in matched.split(' ') {
                assert!(parsed.matches(name), "{pattern} should match {name}");
            }
            for name in missed.split(' ') {
                assert!(!parsed.matches(name), "{pattern} should miss {name}");
            }
        }
    }
}
