//! Decides which calls in a crate cannot become ordinary checks, and records the outcome.
//!
//! `migrate`'s analysis of the source gives the first answers. It saves a second compilation for
//! const code, and it finds the checks that would compile but fail on correct code. The compiler's
//! errors give the rest.

use std::collections::BTreeMap;
use std::iter;
use std::path::{Path, PathBuf};

use cargo_metadata::Package;
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticSpan};
use tagassert_core::name;
use tagassert_core::table::Table;
use tagassert_core::trial::{Expansion, Instructions, Position, Treatment};
use tagassert_core::when::When;

use super::attempt;
use super::invocation::Crate;
use crate::analysis::checks::{self, Check};
use crate::analysis::verdict::Verdict;
use crate::cargo::dep_info::DepInfo;
use crate::instrument::job::Shims;
use crate::instrument::record::{Call, Skip, SourcePaths};
use crate::source::cause::Cause;
use crate::source::place::Place;
use crate::source::{mapping, module_path};

const ASLEEP_IN_CONST_CODE: &str =
    "a check in const code cannot be woken; remove `@asleep` for its module";

const GUARDED: &str = "the enclosing code is under `debug_assertions`; to run it, use a dev build, \
    or set CARGO_PROFILE_RELEASE_DEBUG_ASSERTIONS=true";

/// The code of the error for a panic during const evaluation.
const CONST_PANIC: &str = "E0080";

pub(super) struct Treatments<'a> {
    krate: &'a Crate,
    /// The root file of the crate.
    root: PathBuf,
    has_standard_text: bool,
    /// The calls that the source shows.
    checks: Vec<Check>,
    /// The treatment of each call that needs one, by the end of the call, and the reason if that
    /// treatment skips it.
    exceptions: BTreeMap<Place, (Treatment, Option<Skip>)>,
}

impl<'a> Treatments<'a> {
    pub(super) fn of_source(package: &Package, krate: &'a Crate, shims: &Shims) -> Self {
        let target = package.targets.iter().find(|target| krate.is_from(target));
        let checks = target.map_or_else(Vec::new, |target| {
            checks::of(package, target, krate.has_debug_assertions())
        });
        let mut exceptions = BTreeMap::new();
        for check in &checks {
            let exception = match &check.verdict {
                Verdict::Guarded(_) => (Treatment::Standard, Some(skip(GUARDED))),
                Verdict::ReadsDebugState(cause) if !shims.allows_debug_state => {
                    (Treatment::Standard, Some(for_debug_state(cause)))
                }
                _ if check.is_const => (Treatment::Const, None),
                _ => continue,
            };
            exceptions.insert(check.end.clone(), exception);
        }
        Self {
            krate,
            root: target
                .map_or(&package.manifest_path, |target| &target.src_path)
                .into(),
            has_standard_text: shims.has_standard_text,
            checks,
            exceptions,
        }
    }

    pub(super) fn instructions(&self) -> Instructions {
        Instructions {
            is_instrumented: true,
            has_plain_messages: self.krate.has_plain_messages(),
            has_standard_text: self.has_standard_text,
            exceptions: self
                .exceptions
                .iter()
                .map(|(end, (treatment, _))| (for_macros(end), *treatment))
                .collect(),
        }
    }

    /// Gives the next treatment to each call that one of `errors` points to. Returns whether any
    /// changed.
    pub(super) fn adapt_to(&mut self, errors: &[Diagnostic]) -> bool {
        let mut changes = BTreeMap::new();
        for error in errors {
            let Some(call) = self.blamed_call(error) else {
                continue;
            };
            let current = self.exceptions.get(&call).map(|(treatment, _)| *treatment);
            let next = match (current, attempt::code(error)) {
                (Some(Treatment::Standard), _) | (_, CONST_PANIC) => continue,
                // A call of a function that is not `const`.
                (None, "E0015") => Treatment::Const,
                // A reference to a field of a packed struct.
                (None, "E0793") => Treatment::WithoutOperands,
                _ => Treatment::Standard,
            };
            // One call can have many errors, and the one that suggests a milder treatment counts.
            if next == Treatment::Standard {
                let cause = format!(
                    "the check does not compile when instrumented ({}); simplify its message or its \
                     condition",
                    error.message
                );
                changes.entry(call).or_insert((next, Some(skip(&cause))));
            } else {
                changes.insert(call, (next, None));
            }
        }
        let has_changed = !changes.is_empty();
        self.exceptions.append(&mut changes);
        has_changed
    }

    /// Whether `error` reports a check that has failed during const evaluation.
    pub(super) fn is_failed_check(&self, error: &Diagnostic) -> bool {
        attempt::code(error) == CONST_PANIC && self.blamed_call(error).is_some()
    }

    /// The call whose expansion has `error`, or else the call whose arguments have it.
    fn blamed_call(&self, error: &Diagnostic) -> Option<Place> {
        let spans = || {
            iter::once(error)
                .chain(&error.children)
                .flat_map(|part| &part.spans)
        };
        spans().find_map(expanded_call).or_else(|| {
            spans().find_map(|span| {
                let end = end_of(span);
                let mut checks = self.checks.iter();
                let call = checks.find(|check| check.start < end && end <= check.end)?;
                Some(call.end.clone())
            })
        })
    }

    /// Returns the calls of a compilation that has written `dep_info`.
    pub(super) fn calls(
        &self,
        dep_info: &DepInfo,
        paths: &SourcePaths,
        table: &Table,
    ) -> Vec<Call> {
        let exceptions: Vec<_> = self.exceptions.values().collect();
        let mut calls = Vec::new();
        for (expansion, module, reported_line) in dep_info
            .lookups
            .iter()
            .filter_map(|key| Expansion::from_key(key))
        {
            let module = module_path::in_crate(module);
            let state = table.check_state(&module, reported_line);
            let is_asleep = matches!(state, Some((_, When::Asleep)));
            let skipped = match expansion.exception.and_then(|index| exceptions.get(index)) {
                Some((Treatment::Const, _)) if is_asleep => Some(skip(ASLEEP_IN_CONST_CODE)),
                Some((_, skipped)) => skipped.clone(),
                None => None,
            };
            let file = paths.real(&expansion.file, &dep_info.files);
            calls.push(Call {
                reported_line,
                is_asleep: is_asleep && skipped.is_none(),
                ..self.call(&module, &file, expansion.line, skipped)
            });
        }
        // rustc does not expand a call that a `#[cfg]` removes.
        for check in &self.checks {
            let Place { file, line, .. } = &check.start;
            let is_guarded = check.may_be_guarded || matches!(check.verdict, Verdict::Guarded(_));
            if is_guarded
                && !calls
                    .iter()
                    .any(|call| call.file == **file && call.line == *line)
            {
                calls.extend(self.unexpanded(check, GUARDED));
            }
        }
        calls
    }

    /// Returns the calls of a compilation without the shims, all skipped for `cause`.
    pub(super) fn skipped_calls(&self, cause: &str) -> Vec<Call> {
        // The crate has failed to compile with our macros, so it has calls that the source hides.
        if self.checks.is_empty() && self.krate.obstacle().is_none() {
            return vec![self.call("", &self.root, 1, Some(skip(cause)))];
        }
        self.checks
            .iter()
            .flat_map(|check| self.unexpanded(check, cause))
            .collect()
    }

    fn unexpanded(&self, check: &Check, cause: &str) -> Vec<Call> {
        let Place { file, line, .. } = &check.start;
        let call = |module: &String| self.call(module, file, *line, Some(skip(cause)));
        check.modules.iter().map(call).collect()
    }

    fn call(&self, module: &str, file: &Path, line: usize, skipped: Option<Skip>) -> Call {
        Call {
            module: name::of_package(&self.krate.package) + module,
            file: file.canonicalize().unwrap_or(file.to_owned()),
            line,
            reported_line: line.try_into().unwrap_or_default(),
            is_asleep: false,
            skipped,
        }
    }
}

fn skip(cause: &str) -> Skip {
    Skip {
        cause: cause.to_owned(),
        through: None,
    }
}

fn for_debug_state(
    Cause {
        problem,
        place,
        through,
        ..
    }: &Cause,
) -> Skip {
    let place = place.as_ref().map(|Place { file, line, .. }| {
        format!(
            " ({}:{line})",
            file.file_name().unwrap_or_default().display()
        )
    });
    Skip {
        cause: format!(
            "{problem}{}, so a check of it could fail on correct code; pass `--allow-debug-state` to take that risk",
            place.unwrap_or_default()
        ),
        through: through.clone(),
    }
}

/// The innermost call of one of our macros whose expansion has `span`.
fn expanded_call(span: &DiagnosticSpan) -> Option<Place> {
    let expansion = span.expansion.as_ref()?;
    let name = expansion.macro_decl_name.rsplit("::").next()?;
    if mapping::is_debug_assert(name.trim_end_matches('!')) {
        Some(end_of(&expansion.span))
    } else {
        expanded_call(&expansion.span)
    }
}

fn end_of(span: &DiagnosticSpan) -> Place {
    let file = Path::new(&span.file_name);
    let canonical = file.canonicalize().unwrap_or(file.into());
    Place::new(&canonical, span.line_end, span.column_end)
}

/// Converts `place` to the form in which it is sent to the macros.
fn for_macros(place: &Place) -> Position {
    Position {
        file: place.file.display().to_string(),
        line: place.line,
        column: place.column,
    }
}
