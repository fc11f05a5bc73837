//! Renders the resolved table as Markdown, for rustdoc and for `cargo tagassert list`.

use crate::Mode;
use crate::table::{Cause, ModuleRule, Table, Tag};
use crate::when::When;

/// The column headings for [`tag_cells`].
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

/// Returns the cells of one tag's row.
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

/// Renders `tags` as a table.
pub fn tags(tags: &[Tag]) -> String {
    table(&TAG_COLUMNS, tags.iter().map(tag_cells))
}

/// Renders the state of the modules, and the module rules that decided it.
pub fn modules(resolved: &Table) -> String {
    let summary = format!("Modules enabled: {}.\n", resolved.modules.extent());
    if resolved.module_rules.is_empty() {
        return summary;
    }
    let row = |module_rule: &ModuleRule| {
        let [rule, origin] = cause_cells(&module_rule.cause);
        let [state, mode] = state_cells(module_rule.mode);
        vec![rule, state, mode, origin]
    };
    let rows = resolved.module_rules.iter().map(row);
    let rules = table(&["Module rule", "State", "Mode", "From"], rows);
    format!("{summary}\n{rules}")
}

/// Returns the cells for a module's state and mode.
pub fn state_cells(mode: Option<Mode>) -> [String; 2] {
    match mode {
        Some(mode) => ["**on**".to_owned(), mode.name().to_owned()],
        None => ["off".to_owned(), String::new()],
    }
}

/// Returns the cell that says how often a tag or a module runs. It is empty unless `is_on`.
pub fn when_cell(is_on: bool, when: When) -> String {
    if is_on {
        when.to_string()
    } else {
        String::new()
    }
}

/// Renders a table whose cells are already Markdown.
pub fn table(headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let line = |cells: String| format!("| {cells} |\n");
    let mut table = line(headings.join(" | "));
    table += &line(vec!["---"; headings.len()].join(" | "));
    for cells in rows {
        table += &line(cells.join(" | "));
    }
    table
}

/// Escapes `raw` as one line of Markdown that shows it literally, with no markup, links, HTML or
/// smart punctuation.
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

/// Like [`text`], but formatted as code.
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
