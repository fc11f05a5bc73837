//! Finds the edits for `--keep-names`, in place of the main part of [`super::rewrite`].
//!
//! The macros of [`crate::source::forwarding`] make `ASSERT_TAGS` control every `debug_assert!`
//! that has no path. So in this mode a controlled check usually needs no edit, and a *skipped*
//! check needs one: it becomes `core::debug_assert!`.

use std::ops::Range;

use tagassert_core::form::Form;
use tagassert_core::syntax::tokens;

use super::draft::{Candidates, Finding, Kind};
use super::rewrite::Rewriter;
use crate::edit::editable::extent;
use crate::source::call::Call;
use crate::source::cause::Cause;
use crate::source::mapping::{self, DEBUG_ASSERT_MATCHES, DEBUG_ASSERTS};
use crate::source::read::Source;
use crate::source::walk::{Clause, Context};

impl Rewriter<'_> {
    /// Returns the findings at the top level of `clause`.
    pub(super) fn keep_names_findings(&self, clause: &Clause<'_>, source: &Source) -> Vec<Finding> {
        let Clause { trees, context, .. } = clause;
        let finding = |call: Call<'_>| match call.name.to_string() {
            name if self.mappings.get(&name).is_some() || name == DEBUG_ASSERT_MATCHES => {
                self.call(&call, trees, source, context)
            }
            name if DEBUG_ASSERTS.contains(&&*name) => {
                Some(self.kept_call(&call, &name, source, context))
            }
            _ => self.macro_in_const(&call, source, context),
        };
        (1..=trees.len())
            .filter_map(|end| finding(Call::ending(&trees[..end])?))
            .collect()
    }

    fn kept_call(
        &self,
        call: &Call<'_>,
        name: &str,
        source: &Source,
        context: &Context,
    ) -> Finding {
        let place = context.place(call.name.span());
        let extent = extent(call.trees);
        if let Some(cause) = self.why_not_shadowed(call, name, source, context) {
            return Finding::new(Kind::Kept, place, extent, Err(cause));
        }
        let form = mapping::form(name);
        let is_ambiguous = self
            .call_style
            .survey
            .prelude_globs
            .may_reach(&place, context);
        let kind = if form == Form::Assert && self.call_style.is_const(context) {
            Kind::RenamedInConst
        } else if is_ambiguous {
            Kind::Renamed
        } else {
            Kind::Kept
        };
        let candidates = self.candidates(call, form, kind, source, context);
        let start = extent.start;
        Finding {
            if_skipped: vec![(start..start, format!("{}core::", self.call_style.root()))],
            ..Finding::new(kind, place, extent, candidates)
        }
    }

    /// Returns the reason why the generated macros are not in scope in `source`. This is like
    /// [`Self::why_excluded`], except that they are in scope in a module that the build script also
    /// uses.
    fn why_out_of_scope(&self, source: &Source) -> Option<&'static str> {
        let is_own_module = source.is_lib_or_bin && source.file.path.starts_with(self.dir);
        self.why_excluded(source).filter(|_| !is_own_module)
    }

    /// Returns the reason why `call` does not resolve to the generated macro.
    fn why_not_shadowed(
        &self,
        call: &Call<'_>,
        name: &str,
        source: &Source,
        context: &Context,
    ) -> Option<Cause> {
        let survey = self.call_style.survey;
        if let Some(problem) = self.why_out_of_scope(source) {
            Some(Cause::new(problem))
        } else if context.is_quoted {
            Some(Cause::quoted())
        } else if !call.qualifier.is_empty() {
            Some(Cause::new(
                "`ASSERT_TAGS` does not control a call with a path, such as `core::debug_assert!`",
            ))
        } else {
            let place = survey
                .conflict(name)
                .or_else(|| survey.shadow(name, source))?;
            let problem = format!(
                "this `{name}!` is not the standard macro; remove it, or make it forward to tagassert's macro"
            );
            Some(Cause::new(problem).at(place.clone()))
        }
    }

    fn candidates(
        &self,
        call: &Call<'_>,
        form: Form,
        kind: Kind,
        source: &Source,
        context: &Context,
    ) -> Candidates {
        let arguments = tokens::trees(call.arguments.stream());
        let tag = (kind != Kind::Kept).then_some("_");
        let obstacle = if tag.is_some() {
            self.obstacle(&arguments, source, context)
        } else {
            self.why_uncontrollable(&arguments, context)
        };
        match obstacle {
            Some(cause) => Err(cause),
            None => call.candidates(form, tag, &source.file, context, &self.call_style),
        }
    }

    /// Returns a finding for a call of any other macro in const code. Another crate's macro may
    /// expand to a `debug_assert!` without a path, and the generated macro does not compile in
    /// const code. If that happens, the call is wrapped in a block that restores the standard
    /// macro.
    fn macro_in_const(
        &self,
        call: &Call<'_>,
        source: &Source,
        context: &Context,
    ) -> Option<Finding> {
        if !context.is_const || self.why_out_of_scope(source).is_some() {
            return None;
        }
        let Range { start, end } = extent(call.trees);
        let place = context.place(call.name.span());
        let open = format!("{{ {} ", restoring_definition(self.call_style.root()));
        Some(Finding {
            if_skipped: vec![(start..start, open), (end..end, " }".to_owned())],
            ..Finding::new(Kind::MacroInConst, place, start..end, Ok(vec![Vec::new()]))
        })
    }
}

/// Returns a definition that makes `debug_assert!` the standard macro again in the code after it.
/// `root` is the prefix for the path `core`.
pub(super) fn restoring_definition(root: &str) -> String {
    format!(
        "macro_rules! debug_assert {{ ($($t:tt)*) => {{ {root}core::debug_assert!($($t)*) }} }}"
    )
}
