//! Splitting a comparison neither rejects nor changes a condition that `assert!` accepts.

use testkit::Project;

#[test]
fn conditions_behave_as_in_assert() {
    let source = include_str!("fixtures/conditions.rs");
    let project = Project::new(
        "conditions",
        "tags = ['on']\nactivate.features.warn = ['on=warn']",
    );
    project.manifest("[features]\nwarn = []");
    let passes = |check: &str, command: &str, rules: &str| {
        let output = project.file(
            "src/lib.rs",
            format!("#![cfg(test)]\n{}", source.replace("check!(", check)),
        );
        let output = output.cargo(command).tags(rules).clean();
        output
            .stdout_has("ok. 13 passed")
            .stderr_lacks("assertion failed");
    };
    passes("assert!(", "test --lib", "");
    passes("tagassert::tag_assert!(on, ", "test --lib", "on");
    passes(
        "tagassert::tag_assert!(on, ",
        "test --lib --features warn",
        "+on=warn",
    );
    passes(
        "tagassert::tag_assert!(_, ",
        "test --lib --release",
        "conditions$",
    );
}
