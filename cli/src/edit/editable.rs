//! Edits to the text of a user's file, which preserve its byte-order mark and its line endings.
//! `init` and `migrate` turn them into [`Change`]s.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use proc_macro2::{LexError, TokenTree};
use tagassert_core::syntax::tokens;
use toml_edit::DocumentMut;

use super::changes::Change;
use crate::output::shell;

const BOM: char = '\u{feff}';

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct TextFile {
    pub(crate) path: PathBuf,
    original: String,
}

/// A byte range in [`TextFile::text`], and its replacement.
pub(crate) type Edit = (Range<usize>, String);

impl TextFile {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let name = shell::relative(path);
        let bytes = fs::read(path).with_context(|| format!("cannot read {name}"))?;
        let original = String::from_utf8(bytes)
            .map_err(|_| anyhow!("{name} is not UTF-8; save it as UTF-8 and try again"))?;
        Ok(Self::new(path.to_owned(), original))
    }

    pub(crate) fn new(path: PathBuf, original: String) -> Self {
        Self { path, original }
    }

    /// Returns the text after any byte-order mark.
    pub(crate) fn text(&self) -> &str {
        self.original.strip_prefix(BOM).unwrap_or(&self.original)
    }

    /// Returns the offset at which [`Self::text`] starts in the file.
    fn text_start(&self) -> usize {
        self.original.len() - self.text().len()
    }

    pub(crate) fn newline(&self) -> &'static str {
        if self.original.contains("\r\n") {
            "\r\n"
        } else {
            "\n"
        }
    }

    /// Returns the line break and the indentation at `offset`, if a line ends there.
    pub(crate) fn break_at(&self, offset: usize) -> Option<&str> {
        let rest = &self.text()[offset..];
        let space = &rest[..rest.len() - rest.trim_start().len()];
        let (before, _) = space.rsplit_once('\n')?;
        Some(&space[before.strip_suffix('\r').unwrap_or(before).len()..])
    }

    /// Extends `range` over the spaces after it, or over whole lines if nothing else is on them.
    pub(crate) fn with_its_space(&self, range: Range<usize>) -> Range<usize> {
        let text = self.text();
        let before = text[..range.start].trim_end_matches([' ', '\t']);
        let after = text[range.end..].trim_start_matches([' ', '\t']);
        match after.strip_prefix(self.newline()) {
            Some(next) if before.is_empty() || before.ends_with('\n') => {
                before.len()..text.len() - next.len()
            }
            _ => range.start..text.len() - after.len(),
        }
    }

    /// Parses the file into Rust tokens, whose spans give offsets in [`Self::text`].
    pub(crate) fn tokens(&self) -> Result<Vec<TokenTree>> {
        self.text()
            .parse()
            .map(tokens::trees)
            .map_err(|error: LexError| {
                let name = shell::relative(&self.path);
                let line = error.span().start().line;
                anyhow!("{name}:{line}: cannot parse: a bracket, quote or comment is not closed")
            })
    }

    pub(crate) fn toml(&self) -> Result<DocumentMut> {
        self.text()
            .parse()
            .with_context(|| format!("cannot parse {}", shell::relative(&self.path)))
    }

    /// Returns the change that applies `edits`. Overlapping edits would garble the text, so they
    /// are an error.
    pub(crate) fn edited(&self, edits: Vec<Edit>) -> Result<Change> {
        let edits = in_order(edits);
        for ((first, _), (second, _)) in edits.iter().zip(edits.iter().skip(1)) {
            ensure!(
                first.end <= second.start,
                "internal error: two edits overlap at {}:{}; please report this bug",
                shell::relative(&self.path),
                self.position_after(Vec::new(), second.start).0,
            );
        }
        Ok(self.replaced(&apply(self.text(), edits)))
    }

    /// Returns the change that replaces all of [`Self::text`].
    fn replaced(&self, text: &str) -> Change {
        Change {
            path: self.path.clone(),
            old: Some(self.original.clone()),
            new: Some(self.original[..self.text_start()].to_owned() + text),
        }
    }

    /// Returns the 1-based line and column that `offset` in [`Self::text`] has after `edits`.
    pub(crate) fn position_after(&self, mut edits: Vec<Edit>, offset: usize) -> (usize, usize) {
        edits.retain(|(range, _)| range.end <= offset);
        let before = apply(&self.text()[..offset], edits);
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }

    /// Maps `offset` in the file after `edits` back to an offset in [`Self::text`].
    pub(crate) fn offset_before(&self, edits: Vec<Edit>, offset: usize) -> usize {
        let mut offset = offset.saturating_sub(self.text_start());
        for (range, text) in in_order(edits) {
            if offset < range.start + text.len() {
                return offset.min(range.start);
            }
            offset = offset - text.len() + range.len();
        }
        offset
    }

    /// Returns the change that stores `text`, with the file's line endings.
    pub(crate) fn with_text(&self, text: &str) -> Change {
        let text = text.replace("\r\n", "\n").replace('\n', self.newline());
        self.replaced(&text)
    }
}

fn in_order(mut edits: Vec<Edit>) -> Vec<Edit> {
    edits.sort_by_key(|(range, _)| (range.start, range.end));
    edits
}

fn apply(text: &str, edits: Vec<Edit>) -> String {
    let mut text = text.to_owned();
    for (range, replacement) in in_order(edits).into_iter().rev() {
        text.replace_range(range, &replacement);
    }
    text
}

/// Replaces a TOML value, and keeps the comments and the space around it.
pub(crate) fn set(slot: &mut toml_edit::Value, mut value: toml_edit::Value) {
    *value.decor_mut() = slot.decor().clone();
    *slot = value;
}

/// Returns the byte range from the first of `trees` to the last.
pub(crate) fn extent(trees: &[TokenTree]) -> Range<usize> {
    let bytes = |tree: Option<&TokenTree>| {
        tree.map(|tree| tree.span().byte_range())
            .unwrap_or_default()
    };
    bytes(trees.first()).start..bytes(trees.last()).end
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_may_touch_but_not_overlap() {
        let file = TextFile::new("lib.rs".into(), "one\ntwo\n".to_owned());
        let edited = |ranges: [Range<usize>; 2]| {
            file.edited(ranges.map(|range| (range, "_".to_owned())).into())
        };
        assert_eq!(edited([4..7, 4..4]).unwrap().new.unwrap(), "one\n__\n");
        for ranges in [[0..5, 4..7], [5..5, 4..7], [4..7, 4..7]] {
            let error = edited(ranges).err().unwrap().to_string();
            assert!(error.contains("overlap at lib.rs:2"), "{error}");
        }
    }
}
