//! Turns a TOML syntax error into a message, with a fix for the mistakes that are common in this
//! file.

use tagassert_core::name;

use super::text::Text;
use crate::error::Error;
use crate::rule::CURLY_QUOTES;

pub(super) fn explain(text: &Text, error: &toml::de::Error) -> Error {
    let span = error.span().unwrap_or(0..0);
    let culprit = text.content().get(span.clone()).unwrap_or_default();
    let cause = error.message();
    let fix = fix(cause, text.line(span.start), culprit)
        .map_or_else(String::new, |fix| format!("; {fix}"));
    let origin = text.origin(span.start);
    Error::at(origin, format!("invalid TOML: {cause}{fix}"))
}

fn fix(cause: &str, line: &str, culprit: &str) -> Option<String> {
    let key = line.split('=').next()?.trim();
    let is_quoted = key.contains('"') || key.contains('\'');
    Some(if cause.contains("duplicate") {
        format!("`{culprit}` is already defined above, so remove or merge one")
    } else if line.contains(CURLY_QUOTES) {
        "replace the curly quotes with straight ones (\")".to_owned()
    } else if line.contains('\r') {
        "save the file with LF or CRLF line ends".to_owned()
    } else if let Some(c) = line.chars().find(|&c| is_invisible(c)) {
        format!("remove the invisible character U+{:04X}", u32::from(c))
    } else if !is_quoted && (key.contains("::") || !key.is_ascii()) {
        let name = key.trim_matches(['[', ']']);
        let name = name.strip_prefix("tags.").unwrap_or(name);
        format!("a name like this needs quotes: write \"{name}\"")
    } else if cause.contains("escape") {
        "write a regex in single quotes, where `\\` is not an escape".to_owned()
    } else if key.starts_with("```") {
        "remove the Markdown fence".to_owned()
    } else if !line.contains('=') && name::validate(key).is_ok() {
        format!("to declare a tag, write {key} = \"description\" under [tags]")
    } else {
        return None;
    })
}

fn is_invisible(c: char) -> bool {
    !c.is_ascii() && (c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}'))
}
