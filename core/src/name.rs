//! Validates tag names, and has helpers for the names of tags, modules, packages and variables.

use unicode_ident::{is_xid_continue, is_xid_start};

/// The longest tag name, in bytes.
pub const MAX_LEN: usize = 200;

/// Words that already mean something in a rule or a tag expression.
const RESERVED: [&str; 5] = ["all", "none", "true", "false", "_"];

/// Checks that `name` can be declared as a tag.
///
/// # Errors
///
/// The error says what is wrong with the name and, where there is one, which name to use instead.
pub fn validate(name: &str) -> Result<(), String> {
    if name.len() > MAX_LEN {
        return Err(format!(
            "the tag name `{name:.20}...` is longer than the limit of {MAX_LEN} bytes; shorten it"
        ));
    }
    if let Some(word) = RESERVED.iter().find(|word| is_within(name, word)) {
        return Err(format!(
            "`{word}` is reserved and cannot name a tag; choose another name"
        ));
    }
    if are_identifiers(name) {
        return Ok(());
    }
    let problem = format!("`{name}` is not a tag name: a name is identifiers joined by `::`");
    Err(match repair(name) {
        Some(repaired) => format!("{problem}; write `{repaired}`"),
        None => format!("{problem}, such as `heap` or `db::index`"),
    })
}

/// Whether `c` can appear in an identifier.
pub fn is_name_char(c: char) -> bool {
    is_xid_continue(c)
}

/// Whether `name` is `prefix` itself, or starts with `prefix` and `::`.
pub fn is_within(name: &str, prefix: &str) -> bool {
    name.strip_prefix(prefix)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
}

/// Returns each prefix of `name` that ends at `::`, then `name` itself.
pub fn prefixes(name: &str) -> impl Iterator<Item = &str> {
    name.match_indices("::")
        .map(|(end, _)| &name[..end])
        .chain([name])
}

/// Returns a package's name as rules and Rust paths spell it.
pub fn of_package(package: &str) -> String {
    package.replace('-', "_")
}

/// Returns the name of the variable that holds rules for `package` alone.
pub fn of_variable(package: &str) -> String {
    for_package(crate::RULES_VAR, package)
}

/// Returns the name of `variable` for one package.
pub(crate) fn for_package(variable: &str, package: &str) -> String {
    format!("{variable}_{}", of_package(package).to_uppercase())
}

fn are_identifiers(name: &str) -> bool {
    name.split("::").all(is_identifier)
}

fn is_identifier(word: &str) -> bool {
    word != "_"
        && word.starts_with(|c| c == '_' || is_xid_start(c))
        && word.chars().all(is_name_char)
}

/// Guesses the valid name that the author of an invalid one probably meant.
fn repair(name: &str) -> Option<String> {
    let segments: Vec<_> = name
        .split([':', '.', '/'])
        .map(|segment| segment.trim().trim_start_matches("r#"))
        .filter(|segment| !segment.is_empty())
        .collect();
    let repaired = of_package(&segments.join("::").replace(' ', "_"));
    (are_identifiers(&repaired) && !RESERVED.contains(segments.first()?)).then_some(repaired)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keywords_and_other_scripts_are_names() {
        for name in [
            "heap",
            "db::index",
            "unsafe",
            "loop",
            "größe",
            "堆",
            "_x",
            "db::all",
        ] {
            assert_eq!(validate(name), Ok(()));
        }
    }

    #[test]
    fn refusals_name_the_fix() {
        for (name, fix) in [
            ("slow-path", "write `slow_path`"),
            ("slow path", "write `slow_path`"),
            ("db.index", "write `db::index`"),
            ("db:index", "write `db::index`"),
            ("db::", "write `db`"),
            (" heap ", "write `heap`"),
            ("r#loop", "write `loop`"),
            ("1st", "such as `heap`"),
            ("db::_", "such as `heap`"),
            ("", "such as `heap`"),
            ("all", "reserved"),
            ("none::x", "reserved"),
            ("true", "reserved"),
            ("false", "reserved"),
            ("_", "reserved"),
            (&"é".repeat(101), "limit of 200 bytes"),
        ] {
            let error = validate(name).unwrap_err();
            assert!(error.contains(fix), "{name}: {error}");
        }
    }
}
