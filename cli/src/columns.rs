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
    let rows: Vec<_> = [headings.map(|heading| Cell::styled(heading, BOLD))]
        .into_iter()
        .chain(rows)
        .collect();
    let layouts: [_; N] = std::array::from_fn(|column| {
        let cells = rows.iter().map(|row| &row[column]);
        (
            cells.clone().map(Cell::width).max().unwrap_or_default(),
            cells.clone().any(|cell| cell.is_number),
        )
    });
    let line = |row: &[Cell; N]| {
        let cells: Vec<_> = (row.iter().zip(layouts))
            .map(|(cell @ Cell { text, style, .. }, (width, has_numbers))| {
                let padding = " ".repeat(width - cell.width());
                let (before, after) = if has_numbers {
                    (&*padding, "")
                } else {
                    ("", &*padding)
                };
                format!("{before}{style}{text}{style:#}{after}")
            })
            .collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
