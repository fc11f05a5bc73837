//! Renders a table as aligned columns, for the terminal output of `list`, `check` and `cover`.

use anstyle::Style;

use super::shell::{self, BOLD};

pub(crate) struct Cell {
    text: String,
    style: Style,
    is_number: bool,
}

impl Cell {
    pub(crate) fn styled(text: impl AsRef<str>, style: Style) -> Self {
        Self {
            text: shell::printable(text.as_ref()),
            style,
            is_number: false,
        }
    }

    pub(crate) fn plain(text: impl AsRef<str>) -> Self {
        Self::styled(text, Style::new())
    }

    /// Creates a numeric cell. A column that contains one is right-aligned.
    pub(crate) fn number(text: impl AsRef<str>) -> Self {
        Self {
            is_number: true,
            ..Self::plain(text)
        }
    }

    fn width(&self) -> usize {
        self.text.chars().count()
    }
}

pub(crate) fn render<const N: usize>(
    headings: [&str; N],
    rows: impl IntoIterator<Item = [Cell; N]>,
) -> String {
    let mut all = vec![headings.map(|heading| Cell::styled(heading, BOLD))];
    all.extend(rows);
    let mut lines = vec![String::new(); all.len()];
    for column in 0..N {
        let cells = all.iter().map(|row| &row[column]);
        let width = cells.clone().map(Cell::width).max().unwrap_or_default();
        let has_numbers = cells.clone().any(|cell| cell.is_number);
        for (line, cell @ Cell { text, style, .. }) in lines.iter_mut().zip(cells) {
            let padding = " ".repeat(width - cell.width());
            let padded = if has_numbers {
                format!("{padding}{style}{text}{style:#}  ")
            } else {
                format!("{style}{text}{style:#}{padding}  ")
            };
            *line += &padded;
        }
    }
    lines
        .iter()
        .flat_map(|line| [line.trim_end(), "\n"])
        .collect()
}
