//! Makes the [`Draft`] of a file: finds its checks, and decides whether to rewrite or skip each
//! one.

use std::path::Path;

use proc_macro2::{Delimiter, TokenTree};
use tagassert_core::form::Form;
use tagassert_core::syntax::tokens::{self, is_punct, is_word};

use super::Migrate;
use super::call_style::CallStyle;
use super::draft::{Draft, Finding, Kind};
use super::usage::Usage;
use crate::analysis::debug_state::DebugState;
use crate::analysis::guard::{EarlyReturn, Guard};
use crate::analysis::verdict::Verdict;
use crate::edit::editable::extent;
use crate::source::call::Call;
use crate::source::cause::{Cause, Remedy};
use crate::source::clause;
use crate::source::mapping::{self, ASSERTS, Mappings, PANICS};
use crate::source::module_path::Root;
use crate::source::read::Source;
use crate::source::walk::{self, Context};

pub(super) struct Rewriter<'a> {
    pub(super) call_style: CallStyle<'a>,
    pub(super) debug_state: &'a DebugState,
    pub(super) mappings: &'a Mappings<'a>,
    pub(super) args: &'a Migrate,
    /// The package's directory.
    pub(super) dir: &'a Path,
}

impl Rewriter<'_> {
    pub(super) fn draft(&self, source: &Source) -> Draft {
        let mut findings = Vec::new();
        // The uses of `debug_assertions` in this byte range already belong to a finding.
        let mut handled = 0..0;
        // The offset of the `cfg!` in the last early return that is rewritten.
        let mut rewritten_exit = None;
        let context = self.call_style.survey.context(source);
        walk::clauses(&source.trees, &context, &mut |clause| {
            clause.debug_variables = self.debug_state.variables(clause);
            if self.args.keep_names {
                if let Some(early) = EarlyReturn::of(clause.trees) {
                    clause.context.guard = Some(clause.context.place(early.test[0].span()));
                }
                findings.extend(self.keep_names_findings(clause, source));
                return;
            }
            if let Some(early) = EarlyReturn::of(clause.trees)
                && let Some(tag) = self
                    .call_style
                    .survey
                    .tag_for(&early.predicate, self.mappings)
            {
                handled = extent(&early.test);
                let enabled = format!("{}!({tag})", self.call_style.path_of(Form::Enabled));
                let candidates = match self.obstacle(&early.checks, source, &clause.context) {
                    Some(cause) => Err(cause),
                    None => Ok(vec![vec![(handled.clone(), enabled)]]),
                };
                if candidates.is_ok() {
                    rewritten_exit = Some(handled.start);
                }
                let place = clause.context.place(early.test[0].span());
                let extent = handled.start..extent(clause.trees).end;
                findings.push(Finding::new(Kind::Block, place, extent, candidates).with_tag(tag));
            }
            clause.exits_in_release &=
                rewritten_exit.is_none_or(|at| !extent(clause.trees).contains(&at));
            if let Some(guard) = Guard::of(clause)
                && self.debug_state.only_checks(guard.body, &clause.context)
                && !self.is_in_mapped_macro(&clause.context)
            {
                handled = extent(guard.heading);
                clause.debug_variables.clear();
                if self.guard(&guard, source, &mut clause.context, &mut findings) {
                    return;
                }
            }
            let trees = clause.trees;
            let context = &clause.context;
            // Execution continues after a disabled `tag_fail!`, so it can replace a panic only
            // where no value is needed.
            let can_continue = context.is_unit_block && Call::of_statement(trees).is_some();
            for end in 1..=trees.len() {
                let last = &trees[end - 1];
                if is_word(last, "debug_assertions")
                    && !handled.contains(&last.span().byte_range().start)
                {
                    let cause = self.other_use(context);
                    let place = context.place(last.span());
                    findings.push(Finding::new(Kind::Other, place, 0..0, Err(cause)));
                }
                if let Some(call) = Call::ending(&trees[..end])
                    && (can_continue || !call.is_panic())
                {
                    findings.extend(self.call(&call, trees, source, context));
                }
            }
        });
        Draft {
            file: source.file.clone(),
            comments: source.comments.clone(),
            modules: source.modules.clone(),
            findings,
            usage: if self.why_excluded(source).is_some() {
                Usage::default()
            } else {
                Usage::of(&source.trees, self.mappings)
            },
            removals: Vec::new(),
            setup_edits: Vec::new(),
            skips_package: false,
        }
    }

    /// Adds the finding for a statement under `debug_assertions`. Returns whether that finding also
    /// covers the macro call in the statement.
    fn guard(
        &self,
        guard: &Guard<'_>,
        source: &Source,
        context: &mut Context,
        findings: &mut Vec<Finding>,
    ) -> bool {
        let heading = extent(guard.heading);
        let body = extent(guard.body);
        let place = context.place(guard.heading[0].span());
        let removes_cfg = is_punct(&guard.heading[0], '#');
        let block = |candidates| Finding {
            removes_cfg,
            ..Finding::new(Kind::Block, place, heading.start..body.end, candidates)
        };
        let lone_call = Call::of_statement(guard.body);
        // The block may hold only a panic, as in `if cfg!(debug_assertions) { panic!(...) }`.
        let inner = match guard.body {
            [only] => {
                tokens::group(only, Delimiter::Brace).map(|group| tokens::trees(group.stream()))
            }
            _ => None,
        };
        let lone_panic = inner
            .as_deref()
            .and_then(Call::of_statement)
            .filter(Call::is_panic);

        let mut inside = context.clone();
        inside.guard = None;
        inside.is_in_check = true;
        // A build may compile only some of a block, or only some calls of a macro.
        let is_partial = tokens::mentions(guard.body, "cfg") || context.enclosing_macro.is_some();
        let cfg_cause = self
            .debug_state
            .why_cfg_is_needed(guard.body, &inside)
            .or_else(|| is_partial.then(Cause::unverified))
            .filter(|_| removes_cfg);
        if let Some(cause) = cfg_cause.or_else(|| self.obstacle(guard.body, source, &inside)) {
            findings.push(block(Err(cause)));
            return lone_call.is_some();
        }
        *context = inside;
        let start = heading.start..body.start;
        if let Some(mut call) =
            lone_call.and_then(|call| self.call(&call, guard.body, source, context))
        {
            // The check needs no block around it.
            for candidate in call.candidates.iter_mut().flatten() {
                candidate.push((start.clone(), String::new()));
            }
            findings.push(Finding {
                removes_cfg,
                ..call
            });
            return true;
        }
        if let Some(panic) = lone_panic
            && let Some(mut call) = self.call(&panic, guard.body, source, context)
        {
            let bytes = extent(panic.trees);
            for candidate in call.candidates.iter_mut().flatten() {
                candidate.extend([
                    (heading.start..bytes.start, String::new()),
                    (bytes.end..body.end, ";".to_owned()),
                ]);
            }
            findings.push(Finding {
                removes_cfg,
                ..call
            });
            // This stops the walk from adding a second finding for the panic inside the block.
            context.is_in_check = false;
            return true;
        }
        let open = if inner.is_some() { "" } else { "{ " };
        let close = if inner.is_some() { "" } else { " }" };
        let open = format!("{}!(_, {open}", self.call_style.path_of(Form::Asserting));
        let edits = vec![(start, open), (body.end..body.end, format!("{close});"))];
        findings.push(block(Ok(vec![edits])));
        false
    }

    /// Returns the finding for `call`, or `None` if its macro is not one to replace.
    pub(super) fn call(
        &self,
        call: &Call<'_>,
        clause: &[TokenTree],
        source: &Source,
        context: &Context,
    ) -> Option<Finding> {
        let name = call.name.to_string();
        let mapped = self.mappings.get(&name);
        let is_standard = mapping::is_debug_assert(&name)
            || ((ASSERTS.contains(&&*name)
                || (PANICS.contains(&&*name) && !self.call_style.is_const(context)))
                && context.is_in_check
                && context.takes_statements);
        if (mapped.is_none() && !is_standard) || self.is_in_mapped_macro(context) {
            return None;
        }
        let owners = clause::words(call.qualifier);
        let shadow = self
            .call_style
            .survey
            .shadow(&name, source)
            .filter(|_| owners.is_empty());
        let advice = format!("pass `--map {name}=_` to migrate its calls");
        let obstacle = match (mapped, shadow) {
            (None, _) if owners.iter().any(|owner| owner != "core" && owner != "std") => {
                Some(Cause::new(format!(
                    "the call's path does not lead to the standard macro; {advice}"
                )))
            }
            (None, Some(place)) => {
                let problem = format!("this `{name}!` is not the standard macro; {advice}");
                Some(Cause::new(problem).at(place.clone()))
            }
            _ => self.obstacle(&tokens::trees(call.arguments.stream()), source, context),
        };
        let tag = mapped.unwrap_or("_");
        let candidates = match obstacle {
            Some(obstacle) => Err(obstacle),
            None => call
                .forms(clause, context, self.call_style.macros)
                .into_iter()
                .map(|form| {
                    call.candidates(form, Some(tag), &source.file, context, &self.call_style)
                })
                .collect::<Result<Vec<_>, _>>()
                .map(|by_form| by_form.concat()),
        };
        let place = context.place(call.name.span());
        Some(Finding::new(Kind::Renamed, place, extent(call.trees), candidates).with_tag(tag))
    }

    /// Returns the reason why `code` cannot be rewritten, because of where it is or of what it
    /// uses.
    pub(super) fn obstacle(
        &self,
        code: &[TokenTree],
        source: &Source,
        context: &Context,
    ) -> Option<Cause> {
        if let Some(problem) = self.why_excluded(source) {
            Some(Cause::new(problem))
        } else if context.is_exported {
            Some(
                Cause::new("the check is in an exported macro, which expands in other crates")
                    .with(Remedy::CallFunction),
            )
        } else if context.is_quoted {
            Some(Cause::quoted())
        } else if context.is_for_release {
            // A tag could not enable this check in a dev build.
            context.guard.clone().map(Cause::under)
        } else {
            self.why_uncontrollable(code, context)
        }
    }

    /// Returns the cause from the [`Verdict`]. An edit applies to every build, so a guard such as
    /// `any(debug_assertions, test)` also counts, although some release builds pass it.
    pub(super) fn why_uncontrollable(
        &self,
        code: &[TokenTree],
        context: &Context,
    ) -> Option<Cause> {
        let debug_state = (!self.args.allow_debug_state).then_some(self.debug_state);
        match &context.guard {
            Some(guard) if !context.is_for_release => Some(Cause::under(guard.clone())),
            _ => Verdict::of(code, context, debug_state).into_cause(),
        }
    }

    /// Returns the reason why no check in `source` may be rewritten.
    pub(super) fn why_excluded(&self, source: &Source) -> Option<&'static str> {
        if source
            .modules
            .iter()
            .any(|module| module.root == Root::BuildScript)
        {
            Some("the build script also compiles this file, and build scripts cannot use tags")
        } else if !source.is_lib_or_bin && (self.call_style.is_optional || self.args.keep_names) {
            Some("integration tests, examples and benchmarks keep the standard macros")
        } else if !source.file.path.starts_with(self.dir) {
            Some("the file is outside the package")
        } else {
            None
        }
    }

    fn other_use(&self, context: &Context) -> Cause {
        match &context.enclosing_macro {
            Some(name) if self.is_in_mapped_macro(context) => {
                Cause::new(format!("delete `{name}!` once nothing calls it"))
            }
            _ => Cause::new(
                "this code uses `debug_assertions` in a way that `migrate` cannot rewrite",
            )
            .with(Remedy::ChangeCfg),
        }
    }

    fn is_in_mapped_macro(&self, context: &Context) -> bool {
        context
            .enclosing_macro
            .as_ref()
            .is_some_and(|name| self.mappings.get(name).is_some())
    }
}
