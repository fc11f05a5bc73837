//! A point in a source file.

use std::fmt::{self, Display, Formatter};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use proc_macro2::{LineColumn, Span};

use crate::output::shell;

/// A canonical path, and a line and a column that both count from 1. The column counts characters.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub(crate) file: Rc<PathBuf>,
    pub(crate) line: usize,
    pub(crate) column: usize,
}

impl Place {
    pub(crate) fn new(file: &Path, line: usize, column: usize) -> Self {
        Self {
            file: Rc::new(file.to_owned()),
            line,
            column,
        }
    }

    /// Returns the start of `span`, which must be in the same file as `self`.
    pub(crate) fn with(&self, span: Span) -> Self {
        self.at(span.start())
    }

    /// Returns another place in the same file.
    pub(crate) fn at(&self, LineColumn { line, column }: LineColumn) -> Self {
        Self {
            file: Rc::clone(&self.file),
            line,
            column: column + 1,
        }
    }

    /// Returns the byte offset of this place in `text`, which is the text of its file.
    pub(crate) fn offset_in(&self, text: &str) -> usize {
        let lines = text.split_inclusive('\n').take(self.line - 1);
        let line_start: usize = lines.map(str::len).sum();
        let before = text[line_start..].chars().take(self.column - 1);
        line_start + before.map(char::len_utf8).sum::<usize>()
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let file = shell::relative(&self.file);
        write!(f, "{file}:{}:{}", self.line, self.column)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_offset_counts_bytes() {
        let text = "ab\r\néé x\n";
        for (line, column, offset) in [(1, 1, 0), (1, 3, 2), (2, 1, 4), (2, 4, 9), (3, 1, 11)] {
            let place = Place::new("lib.rs".as_ref(), line, column);
            assert_eq!(place.offset_in(text), offset, "{place}");
        }
    }
}
