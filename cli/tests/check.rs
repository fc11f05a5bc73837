//! Tests of `cargo tagassert check`.

mod common;

use common::tagassert;
use testkit::Project;

#[test]
fn it_finds_a_check_that_needs_another_tags_field() {
    let project = Project::new(
        "check_rot",
        "tags = ['db', 'db::index', 'shadow']\nactivate = ['all']",
    );
    project.manifest("[features]\nextra = []").file(
        "src/lib.rs",
        r#"pub struct Db { #[cfg(assert_tag = "shadow")] pub copy: u8 }
        pub fn f(_db: &Db) {
            tagassert::tag_assert!(db::index, _db.copy == 0);
            tagassert::tag_assert!(_, _db.copy == 0);
        }"#,
    );
    project.cargo("check").clean();
    let output = tagassert(&project, "check --features extra").fails();
    output
        .stderr_has("[3/7]")
        .stderr_has("no field `copy`")
        .stderr_has("error: 2 of 7 runs failed");
    #[cfg(unix)]
    testkit::assert_snapshot("cli/tests/fixtures/check.txt", &output.stdout);

    project
        .edit("src/lib.rs", "(db::index,", "(db::index && shadow,")
        .edit("src/lib.rs", "(_,", "(shadow,");
    assert_eq!(
        tagassert(&project, "check")
            .ok()
            .stdout
            .matches(" ok\n")
            .count(),
        6
    );
}

#[test]
fn it_runs_another_command_and_keeps_shared_names_apart() {
    let project = Project::new("check_tests", "tags = ['heap']");
    project
        .dependency("check_dep = { path = '../check_dep' }")
        .file(
            "src/lib.rs",
            "#[test] fn alone() { assert_eq!(tagassert::enabled!(heap), check_dep::ON); }
        #[test] fn skipped() { panic!() }",
        );
    let dep = project.neighbour("../check_dep", "tags = ['heap']");
    dep.file(
        "src/lib.rs",
        "pub const ON: bool = tagassert::enabled!(heap);",
    );

    let output = tagassert(&project, "check --offline -- test --lib -- --skip skipped").fails();
    output
        .stderr_has("1 of 4 runs failed")
        .stderr_has("test alone ... ok");
    output
        .stdout_has("check_tests::heap  FAILED")
        .stdout_has("cargo test --lib --offline -- --skip skipped");
    assert_eq!(output.stdout.lines().count(), 5);
}

#[test]
fn it_finds_a_message_that_cannot_warn() {
    let project = Project::new("check_warn", "");
    project.file(
        "src/lib.rs",
        "pub fn f(text: String) -> String { tagassert::tag_assert!(_, text.is_empty(), \"{}\", { text }); text }",
    );
    let output = tagassert(&project, "check").fails();
    output
        .stdout_has("(all)       ok")
        .stdout_has("(all=warn)  FAILED  ASSERT_TAGS=all=warn cargo check");
}

#[test]
fn it_notices_rules_that_override_its_own() {
    let project = Project::new("check_forced", "tags = ['a', 'rotten']");
    project.file(
        "src/lib.rs",
        "pub fn f() { tagassert::tag_assert!(rotten, gone()); }",
    );
    for name in ["ASSERT_TAGS", "ASSERT_TAGS_CHECK_FORCED"] {
        project.file(
            ".cargo/config.toml",
            format!("env.{name} = {{ value = 'a', force = true }}"),
        );
        tagassert(&project, "check")
            .fails()
            .stderr_has(&format!("the build sees {name}=`a` instead of"));
    }
    project.file(".cargo/config.toml", "env.ASSERT_TAGS_CHECK_FORCED = 'a'");
    tagassert(&project, "check")
        .fails()
        .stderr_has("3 of 5 runs failed");
}

#[test]
fn a_members_tag_rebuilds_only_that_member() {
    let project = Project::empty("check_members");
    project.file(
        "Cargo.toml",
        "[workspace]\nmembers = ['check_m*']\nresolver = '3'",
    );
    for n in 0..4 {
        project
            .neighbour(&format!("check_m{n}"), "tags = ['a']")
            .file("src/lib.rs", "");
    }
    let stderr = tagassert(&project, "check --workspace").ok().stderr;
    // Each member is rebuilt when its tag is enabled, and again when it is disabled. All are built
    // for `none`, `all` and `all=warn`.
    assert_eq!(
        stderr.matches("Compiling check_m").count(),
        2 * 4 - 1 + 3 * 4,
        "{stderr}"
    );
}
