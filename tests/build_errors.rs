//! Bad input to the build script gives an error that names the cause and the fix.

use testkit::Project;

#[test]
fn a_bad_file_or_rule_stops_the_build_without_a_panic() {
    let project = Project::new("errors_input", "");
    project.print_active_tags();
    for (file, rules, error) in [
        (
            "[activate]\ndefualt = []",
            "",
            "assertions.toml:2:1: unknown key `defualt`",
        ),
        (
            "",
            "a,(b",
            "ASSERT_TAGS: in the rule `(b`: invalid regex: unclosed group",
        ),
        (
            "",
            "errors_input::.*a.{20}",
            "ASSERT_TAGS: the rule `errors_input::.*a.{20}` makes",
        ),
        (
            &"#".repeat(3 << 20),
            "",
            "assertions.toml: the file is over the limit of 2 MiB",
        ),
    ] {
        let output = project
            .file("assertions.toml", file)
            .cargo("check")
            .tags(rules)
            .fails();
        output
            .stderr_has(&format!("error: {error}"))
            .stderr_has("exit status: 1");
        output.stderr_lacks("panicked");
    }

    std::fs::remove_file(project.dir.join("assertions.toml")).unwrap();
    project
        .cargo("check")
        .fails()
        .stderr_has("assertions.toml: the file does not exist; create it");
}

#[cfg(unix)]
#[test]
fn assert_tags_must_be_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let project = Project::new("errors_utf8", "tags = ['größe']");
    let rules = std::ffi::OsStr::from_bytes(b"gr\xF6\xDFe");
    let message = "is not valid UTF-8; set it from a UTF-8 terminal";
    project
        .print_active_tags()
        .cargo("check")
        .tags(rules)
        .fails()
        .stderr_has(message);
}

#[test]
fn a_rule_that_matches_nothing_triggers_a_warning() {
    let project = Project::new(
        "errors_typos",
        "tags = ['heap', 'bounds']\nactivate.debug = ['bonds']",
    );
    project.file("src/main.rs", "mod btree { mod node {} }\nfn main() {}");
    let rules = "haep,-HEAP,hep*,zzzzzzzz,errors_typos::btree::nod,errors_typos::node,btree,.*::nd";
    let output = project.cargo("check").tags(rules).ok();
    let warnings = output
        .warnings()
        .join("\n")
        .replace("errors_typos@0.1.0: ", "");
    testkit::assert_snapshot("tests/ui/unmatched_rules.txt", &format!("{warnings}\n"));
}

#[test]
fn a_package_that_is_not_configured_is_told_what_to_add() {
    let project = Project::new("errors_unconfigured", "tags = ['heap']");
    project.file(
        "src/main.rs",
        "fn main() { tagassert::tag_assert!(heap, false); }",
    );
    std::fs::remove_file(project.dir.join("build.rs")).unwrap();
    // The inner build inherits this test's environment, and must not mistake that for its own
    // configuration.
    assert!(std::env::var_os("TAGASSERT_TABLE").is_some());
    let message = "call `tagassert_build::configure();` in the `main` of build.rs";
    project.cargo("check").fails().stderr_has(message);

    project.file("build.rs", "fn main() {}");
    project.cargo("check").fails().stderr_has(message);

    let twice = "fn main() { tagassert_build::configure(); tagassert_build::configure(); }";
    project
        .file("build.rs", twice)
        .cargo("check")
        .fails()
        .stderr_has("configures tagassert twice");
}

#[test]
fn a_builder_outside_a_build_script_is_an_error() {
    let mut run = Project::script("errors_outside").program();
    run.0.env_remove("OUT_DIR");
    run.fails()
        .stderr_has("call tagassert_build from a build.rs that Cargo runs");
}

#[test]
fn a_feature_that_can_never_be_on_triggers_a_warning() {
    let file = "[activate.features]\nparaniod = []\ncfg-if = []\nlog = []";
    let project = Project::new("errors_features", file);
    project
        .dependency("cfg-if = { version = '1', optional = true }\nlog = { version = '0.4', optional = true }")
        .manifest("[features]\nparanoid = ['dep:cfg-if']")
        .print_active_tags();
    assert_eq!(
        project.cargo("check").ok().warnings(),
        [
            "errors_features@0.1.0: assertions.toml:2:1: Cargo.toml has no feature `paraniod`; did you mean `paranoid`?",
            "errors_features@0.1.0: assertions.toml:3:1: Cargo.toml has no feature `cfg-if`; `dep:cfg-if` hides it, so name a feature that enables that dependency",
        ]
    );
}
