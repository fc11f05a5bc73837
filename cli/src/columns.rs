//! Aligned columns for the terminal.

use anstyle::Style;

use crate::shell::{self, BOLD};

pub(crate) struct Cell(String, Style);

impl Cell {
    pub(crate) fn styled(text: impl AsRef<str>, style: Style) -> Self {
        Self(shell::printable(text.as_ref()), style)
    }

    pub(crate) fn plain(text: impl AsRef<str>) -> Self {
        Self::styled(text, Style::new())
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
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter()
            .map(|row| row[column].0.chars().count())
            .max()
            .unwrap_or_default()
    });
    let line = |row: &[Cell; N]| {
        let cells: Vec<_> = (row.iter().zip(widths))
            .map(|(Cell(text, style), width)| {
                let padding = " ".repeat(width - text.chars().count());
                format!("{style}{text}{style:#}{padding}")
            })
            .collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
