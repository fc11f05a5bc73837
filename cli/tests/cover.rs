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
        .find(|entry| entry[key] == value)
        .expect(value)
}

#[test]
fn every_check_is_listed_and_counted_over_threads_and_processes() {
    let project = Project::new(
        "cover_sites",
        "[tags]\na = ''\nb = ''\nslow = ''\nsoft.on-failure = 'warn'",
    );
    project
        .file("src/lib.rs", SOURCE)
        .file("src/main.rs", PROGRAM)
        .file("tests/all.rs", INTEGRATION);
    let report = json(&project, "");
    let found: Vec<_> = report["sites"]
        .as_array()
        .unwrap()
        .iter()
        .map(|site| {
            format!(
                "{}:{} {} {} {}",
                site["file"], site["line"], site["state"], site["runs"], site["failures"]
            )
            .replace('"', "")
        })
        .collect();
    let expected: Vec<_> = SOURCE
        .lines()
        .zip(1..)
        .filter_map(|(line, number)| {
            Some(format!(
                "src/lib.rs:{number} {}",
                line.split_once(" // ")?.1
            ))
        })
        .collect();
    assert_eq!(found, expected);
    assert_eq!(
        report["not_compiled"],
        serde_json::json!([{ "package": "cover_sites", "file": "src/lib.rs", "line": 25 }])
    );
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
        .stdout_has(" in const code")
        .stderr_has("error: 17 checks never ran\n");
    let output = tagassert(&project, "cover --format markdown -- test --test all").ok();
    output
        .stdout_has("| never true | `src/lib.rs:19` | `b` | `n == u32::MAX` |")
        .stdout_has(r#"<code>\"\<b\>\|\`\\n\".is\_empty()</code>"#);
    tagassert(&project, "cover --format lcov -- test --test all")
        .tags("b")
        .ok()
    .stdout_has(
        "SF:src/lib.rs\nDA:19,0\nDA:23,0\nDA:30,1\nDA:32,1\nDA:50,0\nLF:5\nLH:2\nend_of_record\n",
    );
    tagassert(&project, "cover -- run -- abort")
        .fails()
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
    project
        .neighbour("cover-bare", "tags = ['t']")
        .tagassert_options("default-features = false")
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
    tagassert(&project, "cover --workspace --features more --deny-unrun")
        .ok()
        .stdout_has("2 of 2 checks ran\n")
        .stdout_has("cover-bare       1    1          0\n")
        .stdout_has("cover_root::t       1    1     1       0");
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
    assert_eq!(output.stderr_has("does not support this target").stdout, "");
}

#[test]
fn the_gate_passes_only_if_each_copy_of_each_check_ran() {
    let project = Project::new("cover_gate", "tags = ['t', 'u']");
    project
        .dependency("cover_gate_dep = { path = '../cover_gate_dep' }")
        .file(
            "src/lib.rs",
            "macro_rules! types { ($($name:ident)*) => {$(
                pub struct $name;
                #[tagassert::invariant(t, 1 < 2)] impl $name {
                    pub fn a(&mut self) { tagassert::tag_assert!(t, 2 < 3); }
                    pub fn b(&mut self) {}
                }
            )*} }
            #[cfg(test)] fn earlier() { tagassert::tag_assert!(u, true); }
            types!(One Two);
            #[test] fn one() { earlier(); One.a() }",
        )
        .file("tests/two.rs", "#[test] fn two() { cover_gate::Two.a() }");
    project
        .neighbour("../cover_gate_dep", "tags = ['deep']")
        .file("src/lib.rs", "");
    let gate = |options| tagassert(&project, &format!("cover --deny-unrun -- test {options}"));

    gate("--lib")
        .fails()
        .stdout_has("never ran: src/lib.rs:9 (2 of 2)  [t]  1 < 2\n")
        .stdout_has("never ran: src/lib.rs:9 (2 of 2)  [t]  2 < 3\n")
        .stderr_has("error: 2 checks never ran");
    gate("--tests").tags("t,deep").ok();
    gate("--tests")
        .tags("tt,u")
        .fails()
        .stderr_has("the rule `tt` in ASSERT_TAGS matches no tag");
    gate("--tests")
        .tags("none")
        .fails()
        .stderr_has("the rules disable every check");
}

#[test]
fn the_gate_fails_if_no_check_was_compiled() {
    let project = Project::new("cover_nothing", "tags = ['t']");
    project.manifest("[features]\nengine = []").file(
        "src/main.rs",
        "fn main() { #[cfg(feature = \"engine\")] tagassert::tag_assert!(t, 1 < 2); }",
    );
    let cover = |options| tagassert(&project, &format!("cover {options} -- run"));
    cover("--deny-unrun")
        .fails()
        .stderr_has("error: the command compiled no check");
    cover("")
        .ok()
        .stderr_has("warning: the command compiled no check");
    cover("--deny-unrun --features engine").clean();
}

#[test]
fn the_gate_fails_if_no_check_can_be_counted() {
    let project = Project::new("cover_uncountable", "tags = ['t']");
    project.file(
        "src/main.rs",
        "const fn f() { tagassert::tag_const_assert!(t, 1 < 2); } fn main() { f() }",
    );
    tagassert(&project, "cover --deny-unrun -- run")
        .fails()
        .stdout_has("0 of 0 checks ran\nNot counted: 1 in const code.")
        .stderr_has("`--deny-unrun` has nothing to test");
}

#[cfg(unix)]
#[test]
fn counts_are_exact_after_a_fork_and_after_ctrl_c() {
    use std::os::unix::process::CommandExt;

    let project = Project::new("cover_server", "tags = ['t']");
    project.file(
        "src/main.rs",
        r#"unsafe extern "C" {
            safe fn fork() -> i32;
            safe fn wait(status: &mut i32) -> i32;
            safe fn kill(process: i32, signal: i32) -> i32;
        }
        fn step(n: u32) { tagassert::tag_assert!(t, n < 1000); }
        fn main() {
            (0..100).for_each(step);
            for _ in 0..4 {
                if fork() == 0 { return step(0) }
                wait(&mut 0);
            }
            // SIGINT to the whole group, as a terminal sends it.
            kill(0, 2);
            std::thread::sleep(std::time::Duration::from_secs(60));
        }"#,
    );
    let mut run = tagassert(&project, "cover --deny-unrun --format lcov -- run");
    run.0.process_group(0);
    run.ok().stdout_has("DA:6,104\n");
}

#[cfg(unix)]
#[test]
fn tests_that_ctrl_c_stops_have_not_passed() {
    use std::os::unix::process::CommandExt;

    let project = Project::plain("cover_stopped_tests");
    project.file(
        "src/lib.rs",
        r#"#[test] fn stops() {
            unsafe extern "C" { safe fn kill(process: i32, signal: i32) -> i32; }
            debug_assert!(1 < 2);
            kill(0, 2);
            std::thread::sleep(std::time::Duration::from_secs(60));
        }"#,
    );
    let mut run = tagassert(&project, "cover -- test --lib");
    run.0.process_group(0);
    run.fails()
        .stdout_has("1 of 1 check ran")
        .stderr_has("the command failed");
}

#[test]
fn in_lcov_a_check_that_ran_does_not_hide_another_on_its_line() {
    let project = Project::plain("cover_one_line");
    project.file(
        "src/main.rs",
        "fn main() { debug_assert!(1 < 2); if false { debug_assert!(2 < 3); } debug_assert!(3 < 4); }",
    );
    tagassert(&project, "cover --format lcov -- run")
        .ok()
        .stdout_has("DA:1,0\nLF:1\nLH:0\n");
}

#[test]
fn a_dependency_is_instrumented_only_if_a_rule_enables_it() {
    let project = Project::new("cover_namesake", "");
    project
        .dependency("store = { path = '../store' }")
        .file(
            "../store/Cargo.toml",
            "[package]\nname = 'store'\n[workspace]",
        )
        .file(
            "../store/src/lib.rs",
            "pub fn f(n: u8) { debug_assert!(n > 0) }",
        )
        .file(
            "src/main.rs",
            "fn main() { tagassert::tag_assert!(_, 2 > 1) }",
        );
    let cover = |rules| tagassert(&project, "cover --deny-unrun -- run").tags(rules);
    cover("all,store").fails().stdout_has("1 of 2 checks ran");
    let output = tagassert(&project, "cover -- run").tags("all,-store").ok();
    output.stdout_has("1 of 1 check ran");

    project.file(
        "build.rs",
        "fn main() { tagassert_build::Builder::new().tag(\"store\", \"\").configure() }",
    );
    cover("all,store").ok().stdout_has("1 of 1 check ran");
}

#[test]
fn the_arguments_of_the_program_are_not_taken_for_flags() {
    let project = Project::new("cover_arguments", "");
    project.file(
        "src/main.rs",
        "fn main() {
            let arguments = Vec::from_iter(std::env::args().skip(1));
            tagassert::tag_assert!(_, arguments == [\"serve\", \"--exclude\", \"x\"]);
        }",
    );
    tagassert(
        &project,
        "cover --offline -- run --bin cover_arguments serve --exclude x",
    )
    .ok()
    .stdout_has("1 of 1 check ran");
}

#[test]
fn the_gate_says_when_a_condition_was_never_true() {
    let project = Project::new("cover_never_true", "tags = ['t']");
    project.file(
        "src/main.rs",
        "fn main() { tagassert::tag_sometimes!(t, std::env::args().count() > 9) }",
    );
    tagassert(&project, "cover --deny-unrun -- run")
        .fails()
        .stdout_has("1 of 1 check ran; 1 `tag_sometimes!` never had a true condition\n")
        .stderr_has("error: 1 check never ran, or never had a true condition\n");
}
