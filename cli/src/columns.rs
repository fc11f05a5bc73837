//! Aligned columns for the terminal.

use anstyle::Style;

use crate::shell::{self, BOLD};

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

    /// A column with one of these is aligned to the right.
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
            let mut parts = [
                format!("{style}{text}{style:#}"),
                " ".repeat(width - cell.width()),
            ];
            if has_numbers {
                parts.reverse();
            }
            *line += &(parts.concat() + "  ");
        }
    }
    lines.iter().flat_map(|it| [it.trim_end(), "\n"]).collect()
}
