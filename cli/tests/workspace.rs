//! Tests of one `migrate` for a whole workspace.

mod common;

use common::tagassert;
use testkit::Project;

const CHECK: &str = "pub fn f(n: u8) { debug_assert!(n > 0); }\n";

fn workspace(name: &str, members: &[(&str, &str)]) -> Project {
    let project = Project::empty(name);
    project
        .file(
            "Cargo.toml",
            format!("[workspace]\nmembers = ['{name}_*']\nresolver = '2'\n"),
        )
        .file(
            "Cargo.lock",
            std::fs::read(testkit::checkout().join("Cargo.lock")).unwrap(),
        );
    for (member, code) in members {
        let manifest = format!(
            "[package]\nname = '{name}_{member}'\nedition = '2021'\nrust-version = '1.80'\n"
        );
        project
            .file(&format!("{name}_{member}/Cargo.toml"), manifest)
            .file(&format!("{name}_{member}/src/lib.rs"), code);
    }
    project.commit();
    project
}

#[test]
fn the_members_that_have_a_check_to_migrate_are_set_up() {
    let stuck = "pub fn f(s: String) -> String { debug_assert!(s.is_empty(), \"{}\", { s }); s }";
    let members = [
        ("a", CHECK),
        ("b", CHECK),
        ("idle", ""),
        ("stuck", stuck),
        ("x1", CHECK),
        ("x2", CHECK),
    ];
    let project = workspace("ws", &members);
    let migrate = |options: &str| {
        let command = format!("migrate --workspace --exclude ws_x* {options} --path");
        tagassert(&project, &command)
            .args([testkit::checkout()])
            .ok()
    };
    let changed = || project.command("git", "status --porcelain").ok().stdout;

    migrate("--dry-run").stdout_has("--- /dev/null\n+++ b/ws_a/build.rs");
    assert_eq!(changed(), "");
    let output = migrate("");
    output.stderr_has("2 controlled, 1 skipped");
    let [warning] = output.warnings()[..] else {
        panic!("{output:?}")
    };
    assert!(warning.contains("the oldest of 3 packages") && warning.contains("`--optional`"));
    assert!(output.stderr.starts_with("warning: "), "{}", output.stderr);
    let set_up: Vec<_> = members
        .iter()
        .map(|&(name, _)| name)
        .filter(|member| changed().contains(&format!("ws_{member}/")))
        .collect();
    assert_eq!(set_up, ["a", "b"]);
    assert!(
        project
            .read("ws_a/assertions.toml")
            .contains("\ntypecheck = true\n")
    );

    // The remedy works afterwards too.
    migrate("--optional --exclude ws_stuck").stderr_has("in ws_b without `assertions`");
    let tree = project
        .cargo("tree --workspace -e normal,build")
        .ok()
        .stdout;
    assert!(!tree.contains("tagassert"), "{tree}");
    project.cargo("check --workspace").clean();

    tagassert(&project, "init -p ws_idle -p ws_x1").ok();
    tagassert(&project, "list --workspace --exclude ws_b")
        .clean()
        .stdout_has("1 of 1 module check enabled")
        .stdout_has("\nno tags or checks: ws_idle, ws_x1\n");
    tagassert(&project, "check --workspace --exclude ws_c")
        .fails()
        .stderr_has("`ws_c` is not a member");
    assert_eq!(
        tagassert(&project, "cover --exclude ws_a")
            .fails()
            .status
            .code(),
        Some(2)
    );
}

#[test]
fn a_setup_that_cargo_refuses_is_undone() {
    let project = workspace("ws_lost", &[("a", CHECK)]);
    project.cargo("check").ok();
    tagassert(project.commit(), "migrate --git file:///nowhere")
        .fails()
        .stderr_has("no change was made: Cargo could not add the dependency on tagassert");
    assert_eq!(project.command("git", "status --porcelain").ok().stdout, "");
}

#[test]
fn a_root_package_is_told_of_the_other_members_and_of_a_command_that_tests_them() {
    let test = format!("{CHECK}#[test] fn is_off() {{ f(0) }}");
    let project = workspace("ws_root", &[("a", &test), ("b", CHECK), ("idle", "")]);
    project
        .edit(
            "Cargo.toml",
            "resolver = '2'",
            "[package]\nname = 'ws_root'\nedition = '2018'",
        )
        .file("src/lib.rs", "")
        .commit();
    let migrate = |options: &str| {
        let command = format!("migrate --keep-names --optional {options} --path");
        tagassert(&project, &command)
            .args([testkit::checkout()])
            .ok()
    };
    migrate("")
        .stderr_has("leaves out 2 checks in 2 other members of the workspace; pass `--workspace`");

    let arguments = "test --exclude ws_root_b --workspace --features ws_root_a/assertions";
    migrate("--workspace --exclude ws_root_b")
        .stderr_has("1 controlled, 0 skipped, 0 not compiled")
        .stderr_has(&format!("`cargo {arguments}`"));
    project
        .cargo(arguments)
        .tags("none")
        .ok()
        .stdout_has("is_off ... ok");
    migrate("--dry-run").stderr_has("leaves out 1 check in 1 other member");
}

#[test]
fn the_feature_is_enabled_in_each_member_that_has_it() {
    for resolver in ["1", "2"] {
        let project = workspace("ws_gated", &[("a", CHECK)]);
        let options = "--optional --keep-names --no-verify --path";
        tagassert(&project, &format!("migrate -p ws_gated_a {options}"))
            .args([testkit::checkout()])
            .ok();
        project
            .edit("Cargo.toml", "'2'", &format!("'{resolver}'"))
            .manifest("[package]\nname = 'ws_gated'\nedition = '2021'\n[features]\nassertions = []")
            .file(
                "src/lib.rs",
                "#[cfg(feature = \"assertions\")] compile_error!(\"gated code\");",
            );
        tagassert(&project, "check --workspace")
            .fails()
            .stderr_has("gated code");
    }
}

#[test]
fn a_member_that_tagassert_depends_on_is_skipped() {
    for command in ["init", "migrate --no-verify"] {
        let project = workspace("ws_cycle", &[("a", CHECK), ("syntax", CHECK)]);
        project
            .edit(
                "ws_cycle_syntax/Cargo.toml",
                "ws_cycle_syntax",
                "regex-syntax",
            )
            .commit();
        tagassert(&project, &format!("{command} -p regex-syntax")).fails();
        tagassert(&project, &format!("{command} --workspace"))
            .ok()
            .stderr_has("skipping regex-syntax: tagassert depends on regex-syntax")
            .stderr_has("Created ws_cycle_a/build.rs")
            .stderr_lacks("ws_cycle_syntax/");
    }
}

#[test]
fn an_inherited_include_list_gets_our_files_once() {
    let project = workspace("ws_include", &[("a", CHECK), ("b", CHECK)]);
    project.manifest("[workspace.package]\ninclude = ['src/lib.rs', '/build.rs'] # all");
    for member in ["a", "b"] {
        let manifest = format!("ws_include_{member}/Cargo.toml");
        project.edit(&manifest, "edition", "include.workspace = true\nedition");
    }
    tagassert(
        project.commit(),
        "migrate --workspace --keep-names --no-verify",
    )
    .ok()
    .stderr_lacks("`include`");
    let list = r#"['src/lib.rs', '/build.rs', "assertions.toml", "src/assertions.rs"] # all"#;
    let manifest = project.read("Cargo.toml");
    assert!(manifest.contains(list), "{manifest}");
}
