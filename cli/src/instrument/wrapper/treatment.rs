//! Decides which calls in a crate cannot become ordinary checks, and records the outcome.
//!
//! `migrate`'s analysis of the source gives the first answers. It saves a second compilation for const
//! code, and it finds the checks that would compile but fail on correct code. The compiler's errors give
//! the rest.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::{env, iter};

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
use crate::instrument::job::Record;
use crate::output::shell;
use crate::source::cause::Cause;
use crate::source::place::Place;
use crate::source::{mapping, module_path};

const ASLEEP_IN_CONST_CODE: &str =
    "a check in const code cannot be woken; remove `@asleep` for its module";

pub(super) struct Treatments<'a> {
    krate: &'a Crate,
    /// Whether the package comes from a registry or from git, so that its paths have to be absolute.
    is_downloaded: bool,
    /// The calls that the source shows.
    checks: Vec<Check>,
    /// The treatment of each call that needs one, and the reason for it.
    exceptions: BTreeMap<Place, (Treatment, String)>,
}

impl<'a> Treatments<'a> {
    pub(super) fn of_source(package: &Package, krate: &'a Crate) -> Self {
        let target = package.targets.iter().find(|target| krate.is_from(target));
        let checks = target.map_or_else(Vec::new, |target| {
            checks::of(package, target, krate.has_debug_assertions())
        });
        let mut exceptions = BTreeMap::new();
        for check in &checks {
            if let Verdict::ReadsDebugState(cause) = &check.verdict {
                let cause = format!(
                    "it could fail on correct code, because {}{}",
                    cause.problem,
                    locate(cause)
                );
                exceptions.insert(check.end.clone(), (Treatment::Standard, cause));
            } else if check.is_const {
                exceptions.insert(check.end.clone(), (Treatment::Const, String::new()));
            }
        }
        Self {
            krate,
            is_downloaded: package.source.is_some(),
            checks,
            exceptions,
        }
    }

    pub(super) fn instructions(&self, has_standard_text: bool) -> Instructions {
        Instructions {
            is_instrumented: true,
            has_plain_messages: self.krate.has_plain_messages(),
            has_standard_text,
            exceptions: self
                .exceptions
                .iter()
                .map(|(end, (treatment, _))| (for_macros(end), *treatment))
                .collect(),
        }
    }

    /// Gives the next treatment to each call that one of `errors` points to. Returns whether any changed.
    pub(super) fn adapt_to(&mut self, errors: &[Diagnostic]) -> bool {
        let mut changes = BTreeMap::new();
        for error in errors {
            let Some(call) = self.blamed_call(error) else {
                continue;
            };
            let current = self.exceptions.get(&call).map(|(treatment, _)| *treatment);
            let next = match (current, attempt::code(error)) {
                (Some(Treatment::Standard), _) => continue,
                // A call of a function that is not `const`.
                (None, "E0015") => Treatment::Const,
                // A reference to a field of a packed struct.
                (None, "E0793") => Treatment::WithoutOperands,
                _ => Treatment::Standard,
            };
            let cause = format!("it does not compile when instrumented: {}", error.message);
            // One call can have many errors, and the one that suggests a milder treatment counts.
            if next != Treatment::Standard || !changes.contains_key(&call) {
                changes.insert(call, (next, cause));
            }
        }
        let has_changed = !changes.is_empty();
        self.exceptions.append(&mut changes);
        has_changed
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

    /// The record of a compilation that has written `dep_info`.
    pub(super) fn record(&self, dep_info: &DepInfo, table: &Table) -> Record {
        let exceptions: Vec<_> = self.exceptions.values().collect();
        let mut modules = BTreeSet::new();
        let mut skipped = BTreeMap::new();
        for (expansion, module) in dep_info
            .lookups
            .iter()
            .filter_map(|key| Expansion::from_key(key))
        {
            let module = module_path::in_crate(module);
            let cause = match expansion.exception.and_then(|index| exceptions.get(index)) {
                Some((Treatment::Standard, cause)) => Some(cause.clone()),
                Some((Treatment::Const, _)) if table.module_when(&module) == When::Asleep => {
                    Some(ASLEEP_IN_CONST_CODE.to_owned())
                }
                _ => None,
            };
            skipped.extend(cause.map(|cause| {
                (
                    (self.display(expansion.file.as_ref()), expansion.line),
                    cause,
                )
            }));
            modules.insert(module);
        }
        // rustc does not expand a call that a `#[cfg(debug_assertions)]` removes.
        for check in &self.checks {
            if let Verdict::Guarded(cause) = &check.verdict
                && !check.modules.is_empty()
            {
                let cause = format!(
                    "the enclosing code is under `debug_assertions`{}",
                    locate(cause)
                );
                skipped.insert((self.display(&check.start.file), check.start.line), cause);
                modules.extend(check.modules.iter().cloned());
            }
        }
        let skipped = skipped
            .iter()
            .map(|((file, line), cause)| format!("{file}:{line}: {cause}"));
        self.new_record(&modules, skipped)
    }

    /// The record of a compilation without the shims.
    pub(super) fn record_of_skipped_crate(&self, cause: &str) -> Record {
        // A procedural macro often has no checks, and then nothing has been skipped.
        if self.checks.is_empty() && self.krate.obstacle().is_some() {
            return Record::default();
        }
        let modules = self.checks.iter().flat_map(|check| check.modules.clone());
        let message = format!("every check in the crate `{}`: {cause}", self.krate.name);
        self.new_record(&modules.chain([String::new()]).collect(), [message])
    }

    fn new_record(
        &self,
        modules: &BTreeSet<String>,
        skipped: impl IntoIterator<Item = String>,
    ) -> Record {
        let package = name::of_package(&self.krate.package);
        Record {
            job: String::new(),
            modules: modules
                .iter()
                .map(|module| format!("{package}{module}"))
                .collect(),
            skipped: skipped
                .into_iter()
                .map(|line| shell::printable(&line))
                .collect(),
        }
    }

    /// `file` as the user would write it. Cargo runs rustc in the root of the workspace, or in the
    /// directory of a downloaded package.
    fn display(&self, file: &Path) -> String {
        let path = file.canonicalize().unwrap_or(file.into());
        let root = env::current_dir()
            .and_then(|dir| dir.canonicalize())
            .unwrap_or_default();
        match path.strip_prefix(root) {
            Ok(relative) if !self.is_downloaded => relative.display().to_string(),
            _ => path.display().to_string(),
        }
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

/// Formats the place of `cause` as ` (FILE:LINE)`.
fn locate(cause: &Cause) -> String {
    let Some(Place { file, line, .. }) = &cause.place else {
        return String::new();
    };
    format!(
        " ({}:{line})",
        file.file_name().unwrap_or_default().display()
    )
}
