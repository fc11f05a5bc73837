//! Proves that the shims replace the standard macros under one compiler.
//!
//! How the standard macros reach a crate is an internal detail of rustc, and it changed in Rust
//! 1.94. If a future compiler ignored the shims, every build would succeed with its checks silently
//! off. So we compile a crate for each edition that calls the macros in each way, and count the
//! calls that reach our macros.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use tagassert_core::table::{ID_VAR, Table};
use tagassert_core::trial::{Expansion, INSTRUCTIONS_VAR, Instructions, TABLE_DIR_VAR};
use tagassert_core::wire::Wire;

use super::library::{self, Library};
use super::rules;
use crate::cargo::build_dir;
use crate::cargo::dep_info::DepInfo;
use crate::cargo::toolchain::{ALTERNATIVE, Toolchain};
use crate::output::child;
use crate::source::mapping::DEBUG_ASSERTS;

const PACKAGE: &str = "probe";

/// Runs the probe, unless `library` has passed it before.
pub(super) fn run(library: &Library, toolchain: &Toolchain) -> Result<()> {
    if library.proof.exists() {
        return Ok(());
    }
    let dir = &library.proof.with_file_name("probe");
    let table = rules::resolve(PACKAGE, &BTreeMap::new())?;
    build_dir::write(&Table::path(dir, PACKAGE), &table.file_text())?;
    let instructions = Instructions {
        is_instrumented: true,
        ..Instructions::default()
    };
    build_dir::write(&dir.join("instructions"), &instructions.encode())?;

    for (root, _) in &library.shims {
        let calls = calls(root);
        let heading = if root == "core" { "#![no_std]" } else { "" };
        let source = format!("{heading}\npub fn probe() {{\n{}}}\n", calls.concat());
        build_dir::write(&dir.join("probe.rs"), &source)?;
        for edition in ["2015", "2018", "2021", "2024"] {
            let mut rustc = compile(library, toolchain, dir);
            let output = child::output(rustc.args(["--edition", edition]))?;
            let is_replaced = output.status.success() && replaced_calls(dir)? == calls.len();
            ensure!(
                is_replaced,
                "Rust {} does not let tagassert replace `debug_assert!`, so the checks would not be \
                 controlled; use another version of Rust, or run `cargo tagassert migrate \
                 --keep-names`, or, {ALTERNATIVE}\n{}",
                toolchain.version,
                String::from_utf8_lossy(&output.stderr)
            );
        }
    }
    build_dir::write(&library.proof, "")
}

/// Counts the calls that have reached our macros.
fn replaced_calls(dir: &Path) -> Result<usize> {
    let lookups = DepInfo::read(&dir.join("probe.d"))?.lookups;
    Ok(lookups
        .iter()
        .filter_map(|key| Expansion::from_key(key))
        .count())
}

/// A line for each way to call each macro, in a crate whose standard library is `root`.
fn calls(root: &str) -> Vec<String> {
    let mut calls = Vec::new();
    for path in [String::new(), format!("::{root}::")] {
        for (name, arguments) in DEBUG_ASSERTS.iter().zip(["true", "1, 1", "1, 2"]) {
            calls.push(format!("{path}{name}!({arguments});\n"));
        }
    }
    calls
}

fn compile(library: &Library, toolchain: &Toolchain, dir: &Path) -> Command {
    let mut rustc = Command::new(toolchain.rustc());
    rustc.args(["--crate-type=lib", "--emit=dep-info,metadata", "--out-dir"]);
    rustc.arg(dir).arg(dir.join("probe.rs"));
    rustc.args(["--target", &library.triple]);
    for (name, file) in &library.shims {
        rustc.args(library::extern_flags(name, file));
    }
    for file in &library.files {
        rustc.arg("-L").arg(file.with_file_name(""));
    }
    rustc.env("CARGO_PKG_NAME", PACKAGE);
    rustc.env(ID_VAR, format!("{PACKAGE}/{PACKAGE}"));
    rustc.env(TABLE_DIR_VAR, dir);
    rustc.env(INSTRUCTIONS_VAR, dir.join("instructions"));
    rustc
}
