//! What `migrate` and `check` say is controlled, is.

mod common;

use common::tagassert;
use testkit::{Output, Project};

const CHECK: &str = "pub fn f(n: u8) { debug_assert!(n > 0); }\n";

fn migrate(project: &Project, options: &str) -> Output {
    tagassert(project, &format!("migrate --allow-dirty {options} --path"))
        .args([testkit::checkout()])
        .ok()
}

const MIXED: &str = "\u{feff}pub fn first() { let _ = 'é'; debug_assert!(true); }
macro_rules! inner { ($($t:tt)*) => { debug_assert!($($t)*) } }
macro_rules! outer { () => { fn made() { inner!(true); core::debug_assert!(true); } } }
macro_rules! unused { () => { debug_assert!(true) } }
outer!();
#[cfg(false)] mod absent;
pub enum Shape { Round { size: u8 } }
pub fn arms(shape: Shape) {
    match shape {
        #[cfg(false)] Shape::Square { size } => { debug_assert!(size > 0); }
        Shape::Round { size } => debug_assert!(size > 0),
    }
}
#[test] fn in_a_test() { debug_assert!(true); }
";

#[test]
fn each_check_is_in_one_group() {
    for (name, mode, totals) in [
        ("groups_kept", "--keep-names", "4 controlled, 1 skipped"),
        ("groups_rewritten", "", "5 controlled, 0 skipped"),
    ] {
        let project = Project::plain(name);
        project
            .file("src/lib.rs", MIXED)
            .file("src/absent.rs", CHECK);
        migrate(&project, &format!("{mode} --dry-run"))
            .stderr_has("Found 8 checks")
            .stderr_has("estimates");
        migrate(&project, mode)
            .stderr_has("Not compiled 1 check in src/absent.rs\n")
            .stderr_has("Not compiled 2 checks in src/lib.rs\n")
            .stderr_has(&format!("Found 8 checks: {totals}, 3 not compiled\n"));
        tagassert(&project, "check")
            .ok()
            .stderr_lacks("does not control");
    }
}

#[test]
fn checks_under_debug_assertions_are_skipped_and_a_package_with_no_others_is_unchanged() {
    let code = "pub fn f(n: u8) {
        #[cfg(debug_assertions)] debug_assert!(n > 0);
        if cfg!(debug_assertions) { debug_assert!(n > 1); }
    }
    pub fn g(n: u8) { if !cfg!(debug_assertions) { return; } debug_assert!(n > 2); }\n";
    let project = Project::plain("groups_guarded");
    project.file("src/lib.rs", code).commit();
    migrate(&project, "--keep-names")
        .stderr_has("this code is under `debug_assertions`")
        .stderr_has("Unchanged groups_guarded, as none of its checks would be controlled")
        .stderr_has("0 controlled, 3 skipped");
    assert_eq!(project.command("git", "status --porcelain").ok().stdout, "");

    project.file("src/lib.rs", format!("{code}pub mod other {{ {CHECK} }}"));
    migrate(&project, "--keep-names --no-verify").stderr_has("1 controlled, 3 skipped");
    tagassert(&project, "list")
        .ok()
        .stdout_has("1 of 1 module check enabled");
}

#[test]
fn a_check_in_code_for_release_builds_is_controlled() {
    let code =
        "#[cfg(not(debug_assertions))] #[test] #[should_panic] fn f() { debug_assert!(1 > 2); }\n";
    let project = Project::plain("groups_release_only");
    project.file("src/lib.rs", format!("{CHECK}pub mod release {{ {code} }}"));
    migrate(&project, "--keep-names").stderr_has("1 controlled, 0 skipped, 1 not compiled");
    let tests = project.cargo("test --lib --release").tags("all").ok();
    tests.stdout_has("ok. 1 passed");
}

#[test]
fn debug_assert_matches_is_rewritten_and_its_import_removed() {
    let code =
        "use std::debug_assert_matches;\nfn main() { debug_assert_matches!(Some(1), None); }\n";
    for (name, mode) in [("matches_kept", "--keep-names"), ("matches_rewritten", "")] {
        let project = Project::plain(name);
        project.file("src/main.rs", code);
        // Before Rust 1.96, the original does not build.
        migrate(&project, &format!("{mode} --no-verify")).stderr_has("1 controlled, 0 skipped");
        project.cargo("run").tags("none").clean();
        project
            .cargo("run")
            .fails()
            .stderr_has(&format!("assertion failed [{name}]"));
    }
}

#[test]
fn check_and_a_second_run_find_what_a_contributor_has_added_out_of_reach() {
    let project = Project::plain("groups_later");
    project.file("src/lib.rs", CHECK);
    migrate(&project, "--keep-names --no-verify");
    let other = "macro_rules! debug_assert { ($e:expr) => { assert!($e) } }";
    project
        .edit(
            "src/lib.rs",
            "#[macro_use]",
            &format!("pub mod arena;\npub mod above {{ {CHECK} }}\n#[macro_use]"),
        )
        .edit(
            "src/lib.rs",
            "mod assertions;",
            "mod assertions;\npub mod own;\npub mod fine;",
        )
        .file("src/arena.rs", format!("#[cfg(true)]\n{CHECK}"))
        .file("src/own.rs", format!("{other}\n{CHECK}"))
        .file(
            "src/fine.rs",
            format!("{CHECK}#[cfg(false)] {CHECK}pub fn g() {{ core::debug_assert!(true); }}"),
        )
        .file(
            "src/bin/groups_later_tool.rs",
            "fn main() { debug_assert!(true); }",
        )
        .file("tests/it.rs", "#[test] fn it() { debug_assert!(true); }");
    let output = tagassert(&project, "check --all-targets").ok();
    let expected = [
        (
            "src/arena.rs:2:19",
            "make `#[macro_use] mod assertions;` the first item of src/lib.rs",
        ),
        (
            "src/bin/groups_later_tool.rs:1:13",
            "run `cargo tagassert migrate --keep-names`",
        ),
        ("src/lib.rs:2:35", "the first item of src/lib.rs"),
        ("src/own.rs:2:19", "remove any other macro"),
    ];
    assert_eq!(output.warnings().len(), expected.len(), "{}", output.stderr);
    for (warning, (location, fix)) in output.warnings().iter().zip(expected) {
        assert!(
            warning.starts_with(location) && warning.contains(fix),
            "{warning}"
        );
    }

    migrate(&project, "--keep-names")
        .stderr_has("the first item of src/lib.rs\n     Skipped src/arena.rs:2:19\n")
        .stderr_has("Found 9 checks: 3 controlled, 5 skipped, 1 not compiled");
    assert!(project.read("src/arena.rs").ends_with(CHECK));
}
