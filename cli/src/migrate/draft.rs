//! The rewrites of one file. Each can still be changed for another, or given up.

use std::ops::Range;

use proc_macro2::{LineColumn, Span};

use super::usage::{Usage, Use};
use crate::changes::Change;
use crate::editable::{Edit, TextFile};
use crate::shell;

pub(super) struct Draft {
    pub(super) file: TextFile,
    /// The modules that the file is part of; see [`crate::files::of`].
    pub(super) modules: Vec<String>,
    pub(super) findings: Vec<Finding>,
    pub(super) usage: Usage,
    /// The edits that remove dead imports.
    pub(super) removals: Vec<Edit>,
}

/// A site, or another use of `debug_assertions`.
pub(super) struct Finding {
    start: LineColumn,
    /// Its bytes in the original text.
    extent: Range<usize>,
    /// The tag that it gets, or `_`.
    pub(super) tag: String,
    /// The ways to rewrite it that are still open, best first; or why it stays as it is.
    pub(super) ways: Result<Vec<Vec<Edit>>, String>,
}

impl Finding {
    pub(super) fn new(
        name: Span,
        extent: Range<usize>,
        tag: &str,
        ways: Result<Vec<Vec<Edit>>, String>,
    ) -> Self {
        Self {
            start: name.start(),
            extent,
            tag: tag.to_owned(),
            ways,
        }
    }

    /// Gives up the best way, which drew `error`.
    pub(super) fn retreat(&mut self, error: &str) {
        match &mut self.ways {
            Ok(ways) if ways.len() > 1 => drop(ways.remove(0)),
            _ => self.ways = Err(format!("it would not compile {error}")),
        }
    }

    fn edits(&self) -> &[Edit] {
        self.ways.as_ref().map_or(&[], |ways| &ways[0])
    }
}

impl Draft {
    pub(super) fn change(&self) -> Change {
        self.file.edited(self.edits().cloned().collect())
    }

    /// The mentions of mapped macros that no rewrite replaces.
    pub(super) fn remaining_uses(&self) -> impl Iterator<Item = &Use> {
        let is_replaced = |offset| {
            (self.findings.iter().flat_map(Finding::edits)).any(|(range, _)| range.contains(offset))
        };
        self.usage
            .uses
            .iter()
            .filter(move |it| !is_replaced(&it.offset))
    }

    fn edits(&self) -> impl Iterator<Item = &Edit> {
        self.findings
            .iter()
            .flat_map(Finding::edits)
            .chain(&self.removals)
    }

    pub(super) fn rewritten(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|it| it.ways.is_ok())
    }

    /// The place of each finding that stays as it is, with the reason.
    pub(super) fn left(&self) -> impl Iterator<Item = String> {
        self.findings.iter().filter_map(|finding| {
            let (reason, LineColumn { line, column }) =
                (finding.ways.as_ref().err()?, finding.start);
            Some(format!(
                "{}:{line}:{}: {reason}",
                shell::relative(&self.file.path),
                column + 1
            ))
        })
    }

    /// The position of the innermost rewritten finding at this byte of the new file.
    pub(super) fn at(&self, offset: usize) -> Option<usize> {
        let mut edits: Vec<_> = self.edits().collect();
        edits.sort_by_key(|(range, _)| (range.start, range.end));
        let mut original = offset.saturating_sub(self.file.text_start());
        let (mut added, mut removed) = (0, 0);
        for (range, text) in edits {
            let start = range.start + added - removed;
            if original < start + text.len() {
                original = original.min(start);
                break;
            }
            (added, removed) = (added + text.len(), removed + range.len());
        }
        let original = original + removed - added;
        (self.findings.iter().enumerate())
            .filter(|(_, it)| it.ways.is_ok() && it.extent.contains(&original))
            .min_by_key(|(_, it)| it.extent.len())
            .map(|(position, _)| position)
    }
}
