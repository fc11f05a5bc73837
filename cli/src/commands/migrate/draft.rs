//! The planned rewrites of one file. [`super::rewrite`] creates the draft, and [`super::verify`]
//! revises it when a rewrite does not compile.

use std::ops::Range;

use super::usage::{Usage, Use};
use crate::edit::comments::Comments;
use crate::edit::editable::{Edit, TextFile};
use crate::source::cause::Cause;
use crate::source::expansions::Outcome;
use crate::source::expansions::calls::MacroCall;
use crate::source::module_path::ModulePath;
use crate::source::place::Place;

pub(super) struct Draft {
    pub(super) file: TextFile,
    pub(super) comments: Comments,
    /// The modules that the file is part of; see [`crate::source::files::of`].
    pub(super) modules: Vec<ModulePath>,
    pub(super) findings: Vec<Finding>,
    pub(super) usage: Usage,
    /// The edits that remove unused imports.
    pub(super) removals: Vec<Edit>,
    /// The edits that the package's setup makes to this file.
    pub(super) setup_edits: Vec<Edit>,
    /// Whether the package does not get the `--keep-names` macros or any rewritten check. Its
    /// skipped checks then need no edit.
    pub(super) skips_package: bool,
}

/// The rewrites of a call that have not been ruled out, best first, or the reason why it is
/// skipped.
pub(super) type Candidates = Result<Vec<Vec<Edit>>, Cause>;

/// A check, or another use of `debug_assertions`.
pub(super) struct Finding {
    /// The place of the macro's name, or of the first token.
    pub(super) place: Place,
    /// The finding's byte range in the original text.
    pub(super) extent: Range<usize>,
    /// The tag that the check gets, or `_`.
    pub(super) tag: String,
    pub(super) candidates: Candidates,
    /// The edits that stop `ASSERT_TAGS` from controlling the check if it is skipped.
    pub(super) if_skipped: Vec<Edit>,
    pub(super) kind: Kind,
    /// Whether a build has shown that the finding is not compiled.
    pub(super) is_not_compiled: bool,
    /// Whether the rewrite removes a `#[cfg(debug_assertions)]`, so that release builds compile the
    /// code for the first time.
    pub(super) removes_cfg: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A call that is rewritten to use a tagassert macro.
    Renamed,
    /// A call in const code that becomes `tag_const_assert!`, under `--keep-names`.
    RenamedInConst,
    /// A call without a path that keeps its name, under `--keep-names`.
    Kept,
    /// Code under `debug_assertions` that does nothing but check.
    Block,
    /// A call of another macro in const code, which might expand to a `debug_assert!`.
    MacroInConst,
    /// A use of `debug_assertions` that is not a check.
    Other,
}

impl Finding {
    pub(super) fn new(
        kind: Kind,
        place: Place,
        extent: Range<usize>,
        candidates: Candidates,
    ) -> Self {
        Self {
            place,
            extent,
            tag: "_".to_owned(),
            candidates,
            if_skipped: Vec::new(),
            kind,
            is_not_compiled: false,
            removes_cfg: false,
        }
    }

    pub(super) fn with_tag(mut self, tag: &str) -> Self {
        tag.clone_into(&mut self.tag);
        self
    }

    fn edits(&self) -> &[Edit] {
        self.candidates
            .as_ref()
            .map_or(&self.if_skipped, |candidates| &candidates[0])
    }
}

impl Draft {
    pub(super) fn edits(&self) -> Vec<Edit> {
        let findings = self.findings.iter().filter(|_| !self.skips_package);
        let check_edits = findings.flat_map(Finding::edits);
        let all = self
            .setup_edits
            .iter()
            .chain(check_edits)
            .chain(&self.removals);
        all.map(|edit| self.comments.keep(edit, &self.file))
            .collect()
    }

    /// Returns the uses of macros that may still need an import after the edits.
    pub(super) fn remaining_uses(&self) -> impl Iterator<Item = &Use> {
        let edited = self
            .findings
            .iter()
            .filter(|finding| finding.candidates.is_ok() || !finding.if_skipped.is_empty());
        self.usage.uses.iter().filter(move |used| {
            edited
                .clone()
                .all(|finding| finding.place != finding.place.with(used.span))
        })
    }

    pub(super) fn rewritten(&self) -> impl Iterator<Item = &Finding> {
        self.findings
            .iter()
            .filter(|finding| finding.candidates.is_ok() && finding.kind != Kind::MacroInConst)
    }

    /// Discards the current candidate of the finding at `position`, which caused `error`. If that
    /// was the last candidate, the finding is skipped.
    pub(super) fn fall_back(&mut self, position: usize, error: &str) {
        let finding = &mut self.findings[position];
        if let Ok(candidates) = &mut finding.candidates
            && candidates.len() > 1
        {
            candidates.remove(0);
            return;
        }
        let problem = format!("the migrated check would not compile {error}");
        self.skip(position, Cause::new(problem));
    }

    /// Skips each finding that would lose its `#[cfg]` although no release build has compiled it.
    /// `is_verified` says whether such a build has compiled what [`Self::accept`] saw compiled.
    pub(super) fn keep_unverified_cfgs(&mut self, is_verified: bool) {
        for position in 0..self.findings.len() {
            let finding = &self.findings[position];
            if finding.removes_cfg
                && finding.candidates.is_ok()
                && (finding.is_not_compiled || !is_verified)
            {
                self.skip(position, Cause::unverified());
            }
        }
    }

    fn skip(&mut self, position: usize, cause: Cause) {
        let finding = &mut self.findings[position];
        finding.candidates = Err(cause);
        // A skipped block keeps its `cfg`, so the checks inside it are under `debug_assertions`
        // again.
        let extent = finding.extent.clone();
        let cause = Cause::under(finding.place.clone());
        for inner in &mut self.findings {
            if inner.candidates.is_ok() && extent.contains(&inner.extent.start) {
                inner.candidates = Err(cause.clone());
            }
        }
    }

    /// Returns the place that a byte of the original text has after the edits.
    pub(super) fn place_after(&self, offset: usize) -> Place {
        let (line, column) = self.file.position_after(self.edits(), offset);
        Place::new(&self.file.path, line, column)
    }

    /// Corrects the findings with the compiler's `outcomes`, which must be in source order.
    pub(super) fn accept(&mut self, outcomes: &[(MacroCall, Outcome)]) {
        let starts = self.findings.iter().map(|finding| finding.extent.start);
        let starts: Vec<_> = starts.map(|start| self.place_after(start)).collect();
        for (finding, start) in self.findings.iter_mut().zip(starts) {
            // A comment that an edit has kept may come before the call.
            let position = outcomes.partition_point(|(call, _)| call.place < start);
            let Some((_, outcome)) = outcomes.get(position) else {
                continue;
            };
            let is_kept = finding.kind == Kind::Kept;
            match (outcome, &finding.candidates) {
                (Outcome::NotCompiled, Ok(_)) => finding.is_not_compiled = true,
                (Outcome::Uncontrolled(cause), Ok(_)) if is_kept => {
                    finding.candidates = Err(Cause::new(cause));
                    // The macro may not be the standard one, so the call must not get a path.
                    finding.if_skipped.clear();
                }
                (Outcome::Controlled, Err(_)) if is_kept && finding.if_skipped.is_empty() => {
                    finding.candidates = Ok(vec![Vec::new()]);
                }
                _ => {}
            }
        }
    }

    /// Whether `finding`, which is in this file, counts as a check. A block counts only if it
    /// contains no checks, since those are counted instead.
    pub(super) fn is_check(&self, finding: &Finding) -> bool {
        let is_inside = |inner: &Finding| {
            inner.kind == Kind::Renamed && finding.extent.contains(&inner.extent.start)
        };
        match finding.kind {
            Kind::Renamed | Kind::RenamedInConst | Kind::Kept => true,
            Kind::Block => !self.findings.iter().any(is_inside),
            Kind::MacroInConst => finding.candidates.is_err(),
            Kind::Other => false,
        }
    }

    /// Returns the index of the innermost rewritten finding at the byte `offset` of the edited
    /// file.
    pub(super) fn at(&self, offset: usize) -> Option<usize> {
        let original = self.file.offset_before(self.edits(), offset);
        self.findings
            .iter()
            .enumerate()
            .filter(|(_, finding)| finding.candidates.is_ok() && finding.extent.contains(&original))
            .min_by_key(|(_, finding)| finding.extent.len())
            .map(|(position, _)| position)
    }
}
