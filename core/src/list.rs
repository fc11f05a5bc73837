//! Lists of strings. These do once what would be compiled anew for each `collect` and `join`.

/// The parts of `text` between each `separator`.
pub fn split(text: &str, separator: char) -> Vec<&str> {
    let mut parts = Vec::new();
    for part in text.split(separator) {
        parts.push(part);
    }
    parts
}

/// `parts`, with `separator` between them.
pub fn join(parts: &[impl AsRef<str>], separator: &str) -> String {
    let (mut joined, mut before) = (String::new(), "");
    for part in parts {
        joined += before;
        joined += part.as_ref();
        before = separator;
    }
    joined
}

/// The parts between commas that are not empty.
pub fn from_commas(text: &str) -> Vec<String> {
    let mut parts = Vec::new();
    for &part in &split(text, ',') {
        if !part.is_empty() {
            parts.push(part.to_owned());
        }
    }
    parts
}
