//! The rule `MODULE:LINE` under `cargo tagassert try`, `cover` and `list`.

mod common;

use common::tagassert;
use serde_json::Value;
use testkit::Project;

/// Prints the name of each check whose condition is evaluated.
const PROGRAM: &str = r#"fn seen(name: &str) -> bool { print!("{name} "); true }
macro_rules! wrapped { ($name:expr) => { debug_assert!(seen($name)) } }
fn main() {
    debug_assert!(seen("a"));
    wrapped!("b");
    wrapped!("c");
    debug_assert_eq!(
        seen("d"), true);
}"#;

fn program(name: &str) -> Project {
    let project = Project::plain(name);
    project.file("src/main.rs", PROGRAM);
    project
}

#[test]
fn a_rule_names_the_line_of_the_outermost_call() {
    let project = program("try-lines");
    let run = |rules: &str| tagassert(&project, "try -- run").tags(rules);
    assert_eq!(run("all,-try-lines:5,-try_lines:7").clean().stdout, "a c ");

    let asleep = || run("try_lines:4,try_lines:6@asleep");
    assert_eq!(asleep().clean().stdout, "a ");
    assert_eq!(asleep().env("ASSERT_WAKE", "all").clean().stdout, "a c ");

    (run("try_lines:2,try_lines:8").ok())
        .stderr_has("`try_lines:2` in ASSERT_TAGS matches no check in this build")
        .stderr_has("the nearest is `try_lines:7`");
}

#[test]
fn a_rule_for_a_line_instruments_a_dependency() {
    let project = Project::plain("try_lines_user");
    let manifest = "[package]\nname = 'lines-dep'\nedition = '2024'\n[workspace]";
    project
        .manifest("[dependencies]\nlines-dep.path = '../lines-dep'")
        .file("src/main.rs", "fn main() { lines_dep::main() }")
        .file("../lines-dep/Cargo.toml", manifest)
        .file(
            "../lines-dep/src/lib.rs",
            PROGRAM.replace("fn main", "pub fn main"),
        );
    let run = tagassert(&project, "try -- run").tags("lines-dep:6");
    assert_eq!(run.clean().stdout, "c ");
}

#[test]
fn cover_shows_a_disabled_line_as_off() {
    let project = program("cover_lines");
    let cover = tagassert(&project, "cover --format json --deny-unrun -- run");
    let output = cover.tags("all,-cover_lines:5").ok().stdout;
    let report: Value = serde_json::from_str(&output[output.find('{').unwrap()..]).unwrap();
    let sites = report["sites"].as_array().unwrap().iter();
    let off = sites.filter(|site| site["state"] == "off");
    assert_eq!(off.map(|site| &site["line"]).collect::<Vec<_>>(), [5]);
}

#[test]
fn list_fails_if_a_line_has_no_check() {
    let project = Project::new("list_lines", "");
    project.file(
        "src/lib.rs",
        "pub fn f(a: bool) {\ntagassert::tag_assert!(_, a);\n}",
    );
    let list = |rules: &str| tagassert(&project, "list").tags(rules);
    list("list_lines:2").clean().stdout_has("list_lines:2");
    (list("list_lines:3").fails()).stderr_has("`list_lines:3` in ASSERT_TAGS matches no check of");
}
