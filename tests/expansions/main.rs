//! What the macros expand to: a snapshot of each form and of each strategy for running a contract's
//! body, and proof that no strategy changes what the body does.

mod expand;
mod strategies;

use testkit::Project;

/// Compares the expansion of `snapshots/NAME.rs` with `snapshots/NAME.expanded.rs`.
fn assert_expansion(name: &str, source: &str) {
    let project = Project::new(&format!("expanded_{name}"), "tags = ['on', 'off']");
    project.file("src/lib.rs", source);
    let expanded = expand::library(&project, "on");
    // What rustc adds at the top differs between its versions. The prefixes only make lines long.
    let start = expanded.find("pub mod").unwrap();
    let readable = expanded[start..]
        .replace("::tagassert::__private::", "")
        .replace("__tagassert_", "_")
        .replace("::core::option::Option::", "");
    project.file("expanded.rs", readable);
    project
        .command(
            "rustfmt",
            "--edition 2024 --config max_width=120 expanded.rs",
        )
        .ok();
    let snapshot = format!("tests/expansions/snapshots/{name}.expanded.rs");
    testkit::assert_snapshot(&snapshot, &project.read("expanded.rs"));
}

#[test]
fn each_form_expands_as_in_its_snapshot() {
    assert_expansion("forms", include_str!("snapshots/forms.rs"));
}

#[test]
fn each_strategy_expands_as_in_its_snapshot() {
    assert_expansion("strategies", include_str!("snapshots/strategies.rs"));
}
