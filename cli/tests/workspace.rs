//! One `migrate` for a whole workspace.

mod common;

use common::tagassert;
use testkit::Project;

const SITE: &str = "pub fn f(n: u8) { debug_assert!(n > 0); }\n";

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
fn the_members_that_have_a_site_to_move_are_set_up() {
    let stuck = "pub fn f(s: String) -> String { debug_assert!(s.is_empty(), \"{}\", { s }); s }";
    let members = [
        ("a", SITE),
        ("b", SITE),
        ("idle", ""),
        ("stuck", stuck),
        ("x1", SITE),
        ("x2", SITE),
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
    assert!(warning.contains("the oldest of 2 packages") && warning.contains("`--optional`"));
    let set_up: Vec<_> = (members.iter().map(|it| it.0))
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
    (tagassert(&project, "list --workspace --exclude ws_b").clean())
        .stdout_has("modules on: all (1 of 1 site)")
        .stdout_has("\nno tags or sites: ws_idle, ws_x1\n");
    (tagassert(&project, "check --workspace --exclude ws_c").fails())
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
    let project = workspace("ws_lost", &[("a", SITE)]);
    project.cargo("check").ok();
    (tagassert(project.commit(), "migrate --git file:///nowhere").fails())
        .stderr_has("no change was made: Cargo cannot add tagassert");
    assert_eq!(project.command("git", "status --porcelain").ok().stdout, "");
}
