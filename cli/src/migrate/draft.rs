//! The rewrites of one file. Each can still be changed for another, or given up.

use std::ops::Range;

use super::comments::Comments;
use super::usage::{Usage, Use};
use crate::code::cause::{Cause, Place};
use crate::editable::{Edit, TextFile};

pub(super) struct Draft {
    pub(super) file: TextFile,
    pub(super) comments: Comments,
    /// The modules that the file is part of; see [`crate::files::of`].
    pub(super) modules: Vec<String>,
    pub(super) findings: Vec<Finding>,
    pub(super) usage: Usage,
    /// The edits that remove dead imports.
    pub(super) removals: Vec<Edit>,
    /// The edits by which the package's setup changes this file.
    pub(super) groundwork: Vec<Edit>,
}

/// The ways to rewrite a site that are still open, best first; or why it stays as it is.
pub(super) type Ways = Result<Vec<Vec<Edit>>, Cause>;

/// A site, or another use of `debug_assertions`.
pub(super) struct Finding {
    /// The place of the macro's name, or of the first token.
    pub(super) place: Place,
    /// The finding's bytes in the original text.
    pub(super) extent: Range<usize>,
    /// The tag that the site gets, or `_`.
    pub(super) tag: String,
    pub(super) ways: Ways,
    /// The edits that keep it out of the rules, should it be left.
    pub(super) if_left: Vec<Edit>,
    /// Whether the finding is only a call of another macro, which might expand to a site.
    pub(super) is_suspect: bool,
}

impl Finding {
    pub(super) fn new(place: Place, extent: Range<usize>, tag: &str, ways: Ways) -> Self {
        Self {
            place,
            extent,
            tag: tag.to_owned(),
            ways,
            if_left: Vec::new(),
            is_suspect: false,
        }
    }

    fn edits(&self) -> &[Edit] {
        self.ways.as_ref().map_or(&self.if_left, |ways| &ways[0])
    }
}

impl Draft {
    pub(super) fn edits(&self) -> Vec<Edit> {
        let sites = self.findings.iter().flat_map(Finding::edits);
        let all = self.groundwork.iter().chain(sites).chain(&self.removals);
        all.map(|edit| self.comments.keep(edit, &self.file))
            .collect()
    }

    /// The mentions of macros that may still need an import.
    pub(super) fn remaining_uses(&self) -> impl Iterator<Item = &Use> {
        let settled = (self.findings.iter()).filter(|it| it.ways.is_ok() || !it.if_left.is_empty());
        (self.usage.uses.iter())
            .filter(move |used| settled.clone().all(|it| it.place.offset != used.offset))
    }

    pub(super) fn rewritten(&self) -> impl Iterator<Item = &Finding> {
        (self.findings.iter()).filter(|it| it.ways.is_ok() && !it.is_suspect)
    }

    /// Gives up the best way of the finding at `position`, which drew `error`.
    pub(super) fn retreat(&mut self, position: usize, error: &str) {
        let finding = &mut self.findings[position];
        if let Ok(ways) = &mut finding.ways
            && ways.len() > 1
        {
            return drop(ways.remove(0));
        }
        finding.ways = Err(Cause::new(format!("it would not compile {error}")));
        // The sites inside it are under `debug_assertions` again.
        let (extent, cause) = (finding.extent.clone(), Cause::under(finding.place.clone()));
        for inner in &mut self.findings {
            if inner.ways.is_ok() && extent.contains(&inner.place.offset) {
                inner.ways = Err(cause.clone());
            }
        }
    }

    /// The position of the innermost rewritten finding at this byte of the new file.
    pub(super) fn at(&self, offset: usize) -> Option<usize> {
        let original = self.file.offset_before(self.edits(), offset);
        (self.findings.iter().enumerate())
            .filter(|(_, it)| it.ways.is_ok() && it.extent.contains(&original))
            .min_by_key(|(_, it)| it.extent.len())
            .map(|(position, _)| position)
    }
}
