//! Puts a contract that always holds on every function and `impl` of a crate, and says what breaks.
//!
//! ```sh
//! cargo run -p cargo-tagassert --example annotate -- DIR [FLAGS FOR CARGO TEST]
//! ```
//!
//! It works on a copy under `annotated` in the target directory. A place that draws an error is listed and loses its
//! contract. Then the tests run, off and on. It fails on an error that is not ours, on a new warning
//! that is not ours, from rustc or from Clippy with its pedantic and nursery lints, and on a test whose verdict has changed.

mod copy;
mod places;

use std::collections::BTreeSet;
use std::env;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};

use self::copy::Copy;
use self::places::Kind;

/// What marks a diagnostic of rustc's as ours.
const SIGNS: [&str; 6] = [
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
    let (warnings, verdicts) = (
        new_warnings(&copy.check("none")?, &BTreeSet::new()),
        copy.test("none")?,
    );
    ensure!(!verdicts.is_empty(), "the crate's own tests do not run");

    // An undeclared tag draws an error wherever rustc compiles the place.
    copy.annotate("undeclared")?;
    let compiled: BTreeSet<_> = copy
        .check("none")?
        .iter()
        .filter_map(|it| copy.place_of(it))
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
                .filter(|it| it.level == DiagnosticLevel::Error)
                .collect();
            if errors.is_empty() {
                break diagnostics;
            }
            let blamed: Vec<_> = errors
                .iter()
                .filter_map(|it| Some((copy.place_of(it)?, it)))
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
        faults += usize::from(now != verdicts);
        println!(
            "{rules}: {} of {} tests as before",
            now.intersection(&verdicts).count(),
            verdicts.len()
        );
        now.difference(&verdicts)
            .for_each(|it| println!("CHANGED: {it}"));
    }
    println!(
        "{} places refused",
        copy.places.iter().filter(|it| !it.is_annotated).count()
    );
    ensure!(faults == 0, "{faults} faults");
    Ok(())
}

/// Only a macro's own errors have no code.
fn is_ours(diagnostic: &Diagnostic) -> bool {
    let text = diagnostic.to_string();
    SIGNS.iter().any(|it| text.contains(it))
        || (diagnostic.code.is_none() && text.contains("contract"))
}

/// Each with its file and line, which a contract does not move.
fn new_warnings(diagnostics: &[Diagnostic], known: &BTreeSet<String>) -> BTreeSet<String> {
    (diagnostics.iter().filter(|it| !is_ours(it)))
        .filter_map(|it| {
            let span = it.spans.iter().find(|span| span.is_primary)?;
            Some(format!(
                "{}:{}: {}",
                span.file_name, span.line_start, it.message
            ))
        })
        .filter(|it| !known.contains(it))
        .collect()
}
