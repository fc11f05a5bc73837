//! `cargo tagassert cover`

mod common;

use common::tagassert;
use serde_json::Value;
use testkit::Project;

const SOURCE: &str = include_str!("fixtures/covered.rs");

const PROGRAM: &str = r"fn main() {
    if std::env::args().count() > 1 { cover_sites::before_abort(); std::process::abort() }
    std::thread::spawn(|| { (0..5).for_each(|_| cover_sites::before_exit()); std::process::exit(0) }).join().ok();
}";

const INTEGRATION: &str = r#"#[test] fn all() {
    cover_sites::audit();
    std::thread::scope(|scope| for _ in 0..4 { scope.spawn(|| (0..10_000).for_each(cover_sites::hot)); });
    let child = || { let mut it = std::process::Command::new(env!("CARGO_BIN_EXE_cover_sites")); it.env_clear(); it };
    assert!(child().status().unwrap().success());
    assert!(!child().arg("abort").status().unwrap().success());
}"#;

fn json(project: &Project, options: &str) -> Value {
    let output = tagassert(project, &format!("cover --format json {options}")).ok();
    serde_json::from_str(&output.stdout).unwrap()
}

fn find<'a>(list: &'a Value, key: &str, value: &str) -> &'a Value {
    list.as_array()
        .unwrap()
        .iter()
        .find(|it| it[key] == value)
        .expect(value)
}

#[test]
fn every_site_is_listed_and_counted_over_threads_and_processes() {
    let project = Project::new(
        "cover_sites",
        "[tags]\na = ''\nb = ''\nslow = ''\nsoft.on-failure = 'warn'",
    );
    project
        .file("src/lib.rs", SOURCE)
        .file("src/main.rs", PROGRAM)
        .file("tests/all.rs", INTEGRATION);
    let report = json(&project, "");
    let found: Vec<_> = (report["sites"].as_array().unwrap().iter())
        .map(|it| {
            format!(
                "{}:{} {} {} {}",
                it["file"], it["line"], it["state"], it["runs"], it["failures"]
            )
            .replace('"', "")
        })
        .collect();
    let expected: Vec<_> = (SOURCE.lines().zip(1..))
        .filter_map(|(line, number)| {
            Some(format!(
                "src/lib.rs:{number} {}",
                line.split_once(" // ")?.1
            ))
        })
        .collect();
    assert_eq!(found, expected);
    assert_eq!(
        find(&report["sites"], "condition", "n == 7")["times_true"],
        4
    );
    assert_eq!(
        find(&report["sites"], "kind", "tag_assert_ne")["tags"][0],
        "soft"
    );
    assert_eq!(find(&report["tags"], "name", "cover_sites")["sites"], 1);
    // The time asleep belongs to the inner block alone.
    let time = |tag| {
        find(&report["tags"], "name", tag)["nanoseconds"]
            .as_u64()
            .unwrap()
    };
    let outer = find(&report["sites"], "kind", "assertion")["nanoseconds"]
        .as_u64()
        .unwrap();
    assert!(
        time("slow") >= 99_000_000 && outer < time("slow"),
        "{report}"
    );

    // No earlier run shows in a later one.
    let output = tagassert(&project, "cover --deny-unrun -- run").fails();
    output
        .stdout_has("never ran: src/lib.rs:13  [a]  1 < 2\n")
        .stdout_has("cannot count: src/lib.rs:41  [a]  n > 0\n")
        .stderr_has("error: 17 sites never ran or never held");
    let output = tagassert(&project, "cover --format markdown -- test --test all").ok();
    output
        .stdout_has("| never true | `src/lib.rs:19` | `b` | `n == u32::MAX` |")
        .stdout_has(r#"<code>\"\<b\>\|\`\\n\".is\_empty()</code>"#);
    (tagassert(&project, "cover --format lcov -- test --test all")
        .tags("b")
        .ok())
    .stdout_has(
        "SF:src/lib.rs\nDA:19,0\nDA:23,0\nDA:30,1\nDA:32,1\nDA:50,0\nLF:5\nLH:2\nend_of_record\n",
    );
    (tagassert(&project, "cover -- run -- abort").fails())
        .stderr_has("the command failed")
        .stdout_has("never ran");
}

#[test]
fn a_workspace_counts_its_selected_members_with_or_without_std() {
    let project = Project::new("cover_root", "tags = ['t']");
    project
        .dependency("cover-bare = { path = 'cover-bare' }")
        .manifest("[features]\nmore = []")
        .file(
            "src/lib.rs",
            "#[test] fn calls() { cover_bare::f(); #[cfg(feature = \"more\")] tagassert::tag_assert!(t, 1 < 2); }",
        );
    (project
        .neighbour("cover-bare", "tags = ['t']")
        .tagassert_options("default-features = false"))
    .file(
        "src/lib.rs",
        "#![no_std] pub fn f() { tagassert::tag_assert!(t, 2 < 3); }",
    );

    let report = json(&project, "-p cover-bare");
    assert_eq!(report["sites"].as_array().unwrap().len(), 1);
    let site = find(&report["sites"], "file", "cover-bare/src/lib.rs");
    assert_eq!(
        (&site["package"], &site["runs"]),
        (&"cover-bare".into(), &0.into())
    );
    (tagassert(&project, "cover --workspace --features more --deny-unrun").ok())
        .stdout_has("cover_bare::t      1    1     1       0")
        .stdout_has("cover_root::t      1    1     1       0");
}

/// The script is run as Cargo runs it for a target without an operating system.
#[test]
fn a_target_that_cannot_count_says_so() {
    let project = Project::new("cover_bare_metal", "");
    let unset = "unsafe { std::env::remove_var(\"CARGO_CFG_UNIX\"); std::env::remove_var(\"CARGO_CFG_WINDOWS\") }";
    project
        .edit("build.rs", "{", &format!("{{ {unset}"))
        .file("src/lib.rs", "");
    let output = tagassert(&project, "cover").fails();
    assert_eq!(output.stderr_has("cannot count on this target").stdout, "");
}
