//! The rewrites of one file. Each can still be changed for another, or given up.

use std::ops::Range;

use super::comments::Comments;
use super::usage::{Usage, Use};
use crate::code::cause::{Cause, Place};
use crate::editable::{Edit, TextFile};
use crate::expansions::Verdict;
use crate::expansions::calls::{Location, MacroCall};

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
    /// Whether the package does not get our macros, so that its skipped checks need no edit.
    pub(super) is_idle: bool,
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
    pub(super) kind: Kind,
    /// Whether a build has shown that it leaves the finding out.
    pub(super) is_not_compiled: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A call that is to name one of our macros.
    Renamed,
    /// A bare call that keeps its name.
    Kept,
    /// Code under `debug_assertions` that only checks.
    Block,
    /// A call of another macro, which might expand to a check.
    Suspect,
    /// A use of `debug_assertions` that is no check.
    Other,
}

impl Finding {
    pub(super) fn new(kind: Kind, place: Place, extent: Range<usize>, ways: Ways) -> Self {
        Self {
            place,
            extent,
            tag: "_".to_owned(),
            ways,
            if_left: Vec::new(),
            kind,
            is_not_compiled: false,
        }
    }

    pub(super) fn with_tag(mut self, tag: &str) -> Self {
        tag.clone_into(&mut self.tag);
        self
    }

    fn edits(&self) -> &[Edit] {
        self.ways.as_ref().map_or(&self.if_left, |ways| &ways[0])
    }
}

impl Draft {
    pub(super) fn edits(&self) -> Vec<Edit> {
        let findings = self.findings.iter().filter(|_| !self.is_idle);
        let sites = findings.flat_map(Finding::edits);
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
        (self.findings.iter()).filter(|it| it.ways.is_ok() && it.kind != Kind::Suspect)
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

    /// Where a byte of the original text is after the edits.
    pub(super) fn location(&self, offset: usize) -> Location {
        let (line, column) = self.file.position_after(self.edits(), offset);
        let file = self.file.path.clone();
        Location { file, line, column }
    }

    /// Replaces our guesses with the compiler's `verdicts`, which are in the order of the source.
    pub(super) fn accept(&mut self, verdicts: &[(MacroCall, Verdict)]) {
        let starts = self.findings.iter().map(|finding| finding.extent.start);
        let starts: Vec<_> = starts.map(|start| self.location(start)).collect();
        for (finding, start) in self.findings.iter_mut().zip(starts) {
            // A comment that an edit has kept may come before the call.
            let position = verdicts.partition_point(|(call, _)| call.location < start);
            let Some((_, verdict)) = verdicts.get(position) else {
                continue;
            };
            let is_kept = finding.kind == Kind::Kept;
            match (verdict, &finding.ways) {
                (Verdict::NotCompiled, Ok(_)) => finding.is_not_compiled = true,
                (Verdict::Uncontrolled(cause), Ok(_)) if is_kept => {
                    finding.ways = Err(Cause::new(cause));
                    // It may be another macro than the standard one, so it must keep its name.
                    finding.if_left.clear();
                }
                (Verdict::Controlled, Err(_)) if is_kept && finding.if_left.is_empty() => {
                    finding.ways = Ok(vec![Vec::new()]);
                }
                _ => {}
            }
        }
    }

    /// Whether `finding`, which is in this file, counts as a check. A block does unless it has checks
    /// inside, which count instead.
    pub(super) fn is_check(&self, finding: &Finding) -> bool {
        let is_inside = |inner: &Finding| {
            inner.kind == Kind::Renamed && finding.extent.contains(&inner.place.offset)
        };
        match finding.kind {
            Kind::Renamed | Kind::Kept => true,
            Kind::Block => !self.findings.iter().any(is_inside),
            Kind::Suspect => finding.ways.is_err(),
            Kind::Other => false,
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
