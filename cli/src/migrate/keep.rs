//! Finds the edits for `--keep-names`, in place of the main part of [`super::rewrite`].
//!
//! The macros of [`crate::kept_names`] make `ASSERT_TAGS` control every `debug_assert!` that has no
//! path. So in this mode a controlled check usually needs no edit, and a *skipped* check needs one:
//! it becomes `core::debug_assert!`.

use std::ops::Range;

use tagassert_core::form::Form;
use tagassert_core::syntax::tokens;

use super::draft::{Finding, Kind, Ways};
use super::rewrite::Rewriter;
use super::source::Source;
use crate::code::call::Call;
use crate::code::cause::Cause;
use crate::code::walk::{Clause, Context};
use crate::editable::extent;
use crate::mapping::{self, DEBUG_ASSERT_MATCHES, DEBUG_ASSERTS};

impl Rewriter<'_> {
    /// Returns the findings at the top level of `clause`.
    pub(super) fn kept(&self, clause: &Clause<'_>, source: &Source) -> Vec<Finding> {
        let Clause { trees, context, .. } = clause;
        let finding = |call: Call<'_>| match call.name.to_string() {
            name if self.mappings.get(&name).is_some() || name == DEBUG_ASSERT_MATCHES => {
                self.call(&call, trees, source, context)
            }
            name if DEBUG_ASSERTS.contains(&&*name) => {
                Some(self.site(&call, &name, source, context))
            }
            _ => self.suspect(&call, source, context),
        };
        (1..=trees.len())
            .filter_map(|end| finding(Call::ending(&trees[..end])?))
            .collect()
    }

    fn site(&self, call: &Call<'_>, name: &str, source: &Source, context: &Context) -> Finding {
        let place = context.place(call.name.span());
        let extent = extent(call.trees);
        if let Some(cause) = self.out_of_reach(call, name, source, context) {
            return Finding::new(Kind::Kept, place, extent, Err(cause));
        }
        let form = mapping::form(name);
        let is_ambiguous = self.dialect.survey.prelude_globs.may_reach(&place, context);
        let kind = if is_ambiguous || (form == Form::Assert && self.dialect.is_const(context)) {
            Kind::Renamed
        } else {
            Kind::Kept
        };
        let ways = self.ways(call, form, kind, source, context);
        let start = extent.start;
        Finding {
            if_left: vec![(start..start, format!("{}core::", self.dialect.root()))],
            ..Finding::new(kind, place, extent, ways)
        }
    }

    /// Returns the reason why the generated macros are not in scope in `source`. This is like
    /// [`Self::taboo`], except that they are in scope in a module that the build script also uses.
    fn unreached(&self, source: &Source) -> Option<&'static str> {
        let is_own_module = source.is_published && source.file.path.starts_with(self.dir);
        self.taboo(source).filter(|_| !is_own_module)
    }

    /// Returns the reason why `call` does not resolve to the generated macro.
    fn out_of_reach(
        &self,
        call: &Call<'_>,
        name: &str,
        source: &Source,
        context: &Context,
    ) -> Option<Cause> {
        let survey = self.dialect.survey;
        if let Some(problem) = self.unreached(source) {
            Some(Cause::new(problem))
        } else if context.is_quoted {
            Some(Cause::new("it is quoted, not compiled here"))
        } else if !call.qualifier.is_empty() {
            Some(Cause::new(
                "a macro that is named by its path stays out of the rules",
            ))
        } else {
            let place = survey.rival(name).or_else(|| survey.shadow(name, source))?;
            let problem = format!(
                "this is another `{name}!` than the standard one; remove it, or define it over ours"
            );
            Some(Cause::new(problem).at(place.clone()))
        }
    }

    fn ways(
        &self,
        call: &Call<'_>,
        form: Form,
        kind: Kind,
        source: &Source,
        context: &Context,
    ) -> Ways {
        let arguments = tokens::trees(call.arguments.stream());
        let tag = (kind == Kind::Renamed).then_some("_");
        let obstacle = if tag.is_some() {
            self.obstacle(&arguments, source, context)
        } else {
            let guarded = context.guard.clone().map(Cause::under);
            guarded.or_else(|| self.debug_state(&arguments, context))
        };
        match obstacle {
            Some(cause) => Err(cause),
            None => call.ways(form, tag, &source.file, context, &self.dialect),
        }
    }

    /// Returns a finding for a call of any other macro in const code. Another crate's macro may
    /// expand to a `debug_assert!` without a path, and the generated macro does not compile in
    /// const code. If that happens, the call is wrapped in a block that restores the standard
    /// macro.
    fn suspect(&self, call: &Call<'_>, source: &Source, context: &Context) -> Option<Finding> {
        if !context.is_const || self.unreached(source).is_some() {
            return None;
        }
        let Range { start, end } = extent(call.trees);
        let place = context.place(call.name.span());
        let open = format!("{{ {} ", standard_again(self.dialect.root()));
        Some(Finding {
            if_left: vec![(start..start, open), (end..end, " }".to_owned())],
            ..Finding::new(Kind::Suspect, place, start..end, Ok(vec![Vec::new()]))
        })
    }
}

/// Returns a definition that makes `debug_assert!` the standard macro again in the code after it.
/// `root` is the prefix for the path `core`.
pub(super) fn standard_again(root: &str) -> String {
    format!(
        "macro_rules! debug_assert {{ ($($t:tt)*) => {{ {root}core::debug_assert!($($t)*) }} }}"
    )
}
