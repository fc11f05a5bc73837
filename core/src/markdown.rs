//! The resolved table as Markdown, for rustdoc and for `cargo tagassert list`.

use crate::Mode;
use crate::table::{Cause, ModuleRule, Table, Tag};
use crate::when::When;

/// The headings over [`tag_cells`].
pub const TAG_COLUMNS: [&str; 8] = [
    "Tag",
    "Description",
    "State",
    "Mode",
    "cfg",
    "Rule",
    "From",
    "When",
];

/// The cells of one tag's row.
pub fn tag_cells(tag: &Tag) -> Vec<String> {
    let [rule, origin] = match &tag.cause {
        Some(cause) => cause_cells(cause),
        None => ["no rule matches".to_owned(), String::new()],
    };
    vec![
        code(&tag.name),
        text(&tag.doc),
        if tag.active { "**on**" } else { "off" }.to_owned(),
        tag.mode.name().to_owned(),
        code(&tag.cfg()),
        rule,
        origin,
        when_cell(tag.active, tag.when),
    ]
}

/// The table of `tags`.
pub fn tags(tags: &[Tag]) -> String {
    table(&TAG_COLUMNS, tags.iter().map(tag_cells))
}

/// The state of the modules, and the rules behind it.
pub fn modules(resolved: &Table) -> String {
    let summary = format!("Modules enabled: {}.\n", resolved.modules.extent());
    if resolved.module_rules.is_empty() {
        return summary;
    }
    let row = |it: &ModuleRule| {
        let ([rule, origin], [state, mode]) = (cause_cells(&it.cause), state_cells(it.mode));
        vec![rule, state, mode, origin]
    };
    let rows = resolved.module_rules.iter().map(row);
    let rules = table(&["Module rule", "State", "Mode", "From"], rows);
    format!("{summary}\n{rules}")
}

/// The cells for a module's state and mode.
pub fn state_cells(mode: Option<Mode>) -> [String; 2] {
    match mode {
        Some(mode) => ["**on**".to_owned(), mode.name().to_owned()],
        None => ["off".to_owned(), String::new()],
    }
}

/// How often a tag or a module runs, if it `is_on`.
pub fn when_cell(is_on: bool, when: When) -> String {
    if is_on {
        when.to_string()
    } else {
        String::new()
    }
}

/// A table of cells that are Markdown already.
pub fn table(headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let line = |cells: String| format!("| {cells} |\n");
    let head = line(headings.join(" | ")) + &line(vec!["---"; headings.len()].join(" | "));
    (rows.into_iter()).fold(head, |table, cells| table + &line(cells.join(" | ")))
}

/// Markdown on one line that shows `raw` as it is: no markup, link, HTML or typographic change.
pub fn text(raw: &str) -> String {
    let mut out = String::new();
    let mut previous = ' ';
    for c in raw.trim().replace("\r\n", "\n").chars() {
        let is_markup = match c {
            '-' | '.' => previous == c,
            '/' => previous == ':',
            _ => "\\`*_[]<>|&#~$\"'".contains(c),
        };
        match c {
            '\n' | '\r' => out.push_str("<br>"),
            _ if c.is_control() => out.push(' '),
            _ if is_markup => out.extend(['\\', c]),
            _ => out.push(c),
        }
        previous = c;
    }
    out
}

/// Like [`text`], in the font of code.
pub fn code(raw: &str) -> String {
    // A code span has no escapes, and these would end the span, the cell or the row.
    if raw.chars().any(|c| c == '`' || c == '|' || c.is_control()) {
        format!("<code>{}</code>", text(raw))
    } else {
        format!("`{raw}`")
    }
}

fn cause_cells(cause: &Cause) -> [String; 2] {
    [code(&cause.rule), text(&cause.origin)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_is_escaped() {
        assert_eq!(text("a|b\r\n```\n<i>"), r"a\|b<br>\`\`\`<br>\<i\>");
        assert_eq!(text("O(n) -- see x://y"), r"O(n) -\- see x:\//y");
        assert_eq!(code("db::*"), "`db::*`");
        assert_eq!(code(r"(a|b)\d"), r"<code>(a\|b)\\d</code>");
    }
}
