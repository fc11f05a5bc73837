//! Puts a contract that always holds on every function and `impl` of a crate, and says what breaks.
//!
//! ```sh
//! cargo run -p cargo-tagassert --example annotate -- DIR [FLAGS FOR CARGO TEST]
//! ```
//!
//! It works on a copy under `annotated` in the target directory. If a contract causes an error, the
//! error is printed and that contract is removed. Then the tests run with the contracts disabled,
//! and again with them enabled. The program fails in these cases:
//!
//! - There is an error that is not one of tagassert's own messages.
//! - There is a new warning of that kind, from rustc or from Clippy's pedantic and nursery lints.
//! - The result of a test has changed.

mod copy;
mod places;

use std::collections::BTreeSet;
use std::env;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};

use self::copy::Copy;
use self::places::Kind;

/// Names in tagassert's expansions that exist to make rustc explain a problem to the user.
const EXPLANATORY_NAMES: [&str; 6] = [
    "the_contract_of_",
    "the_invariant_of_",
    "if_the_result_of_",
    "TAGASSERT_WARNING",
    "NoMethod",
    "_then_check_a_copy_from_old",
];

fn main() -> Result<()> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let (dir, flags) = arguments
        .split_first()
        .context("name a crate's directory")?;
    let mut copy = Copy::new(Path::new(dir), flags)?;
    let warnings = new_warnings(&copy.check("none")?, &BTreeSet::new());
    let results = copy.test("none")?;
    ensure!(!results.is_empty(), "the crate's own tests do not run");

    // An undeclared tag causes an error wherever rustc compiles the place.
    copy.annotate("undeclared")?;
    let compiled: BTreeSet<_> = copy
        .check("none")?
        .iter()
        .filter_map(|error| copy.place_of(error))
        .collect();
    let count = |kind| {
        compiled
            .iter()
            .filter(|&&at| copy.places[at].kind == kind)
            .count()
    };
    println!(
        "{} functions, {} impls",
        count(Kind::Function),
        count(Kind::Impl)
    );

    let mut faults = 0;
    for rules in ["none", "all"] {
        let diagnostics = loop {
            copy.annotate("t")?;
            let diagnostics = copy.check(rules)?;
            let errors: Vec<_> = diagnostics
                .iter()
                .filter(|diagnostic| diagnostic.level == DiagnosticLevel::Error)
                .collect();
            if errors.is_empty() {
                break diagnostics;
            }
            let blamed: Vec<_> = errors
                .iter()
                .filter_map(|error| Some((copy.place_of(error)?, error)))
                .collect();
            ensure!(
                !blamed.is_empty(),
                "no contract explains this:\n{}",
                errors[0]
            );
            for (at, error) in blamed {
                if std::mem::take(&mut copy.places[at].is_annotated) {
                    faults += usize::from(!is_ours(error));
                    println!(
                        "{} error, {rules}:\n{error}",
                        if is_ours(error) { "our" } else { "FOREIGN" }
                    );
                }
            }
        };
        for warning in new_warnings(&diagnostics, &warnings) {
            faults += 1;
            println!("NEW warning, {rules}: {warning}");
        }
        let now = copy.test(rules)?;
        faults += usize::from(now != results);
        println!(
            "{rules}: {} of {} tests as before",
            now.intersection(&results).count(),
            results.len()
        );
        for line in now.difference(&results) {
            println!("CHANGED: {line}");
        }
    }
    println!(
        "{} places refused",
        copy.places
            .iter()
            .filter(|place| !place.is_annotated)
            .count()
    );
    ensure!(faults == 0, "{faults} faults");
    Ok(())
}

/// Whether tagassert gave this message on purpose. An error from a macro has no error code.
fn is_ours(diagnostic: &Diagnostic) -> bool {
    let text = diagnostic.to_string();
    EXPLANATORY_NAMES.iter().any(|name| text.contains(name))
        || (diagnostic.code.is_none() && text.contains("contract"))
}

/// Returns the warnings that are neither `known` nor tagassert's own. Each starts with its file and
/// line, which adding a contract does not change.
fn new_warnings(diagnostics: &[Diagnostic], known: &BTreeSet<String>) -> BTreeSet<String> {
    diagnostics
        .iter()
        .filter(|diagnostic| !is_ours(diagnostic))
        .filter_map(|diagnostic| {
            let span = diagnostic.spans.iter().find(|span| span.is_primary)?;
            Some(format!(
                "{}:{}: {}",
                span.file_name, span.line_start, diagnostic.message
            ))
        })
        .filter(|warning| !known.contains(warning))
        .collect()
}
