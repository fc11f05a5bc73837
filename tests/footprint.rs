//! A check works in a program that has little stack or thread-local storage, has more privileges
//! than its caller, or forbids unsafe code.

#![cfg(target_os = "linux")]

use testkit::Project;

#[test]
fn a_comparison_takes_little_thread_local_storage_and_a_failure_little_stack() {
    let project = Project::new("footprint", "tags = ['t']");
    let source = include_str!("fixtures/footprint.rs");
    project.file(
        "src/main.rs",
        source.replace("CHECK(", "tagassert::tag_assert_eq!(t, "),
    );
    let storage = |rules| {
        project.cargo("build").tags(rules).ok();
        testkit::thread_local_size(&project.executable("debug"))
    };
    let without = storage("none");
    for rules in ["t", "t=warn", "t=warn@asleep"] {
        assert!(storage(rules) - without <= 256, "{rules}");
        let output = project.program().env("ASSERT_WAKE", "all").ok();
        output.stderr_has("first differ at byte 1");
        let stack: Vec<usize> = output
            .stdout
            .lines()
            .map(|line| line.parse().unwrap())
            .collect();
        assert!(
            stack.iter().all(|bytes| (2048..=16_000).contains(bytes)),
            "{rules}: {stack:?}"
        );
    }
}

#[test]
#[ignore = "needs root; .ci/platforms runs it"]
fn a_setuid_or_setgid_program_ignores_the_variable() {
    let project = Project::new("privileged", "tags = ['t']");
    project
        .file(
            "src/main.rs",
            "fn main() { tagassert::tag_assert!(t, 1 > 2) }",
        )
        .cargo("build")
        .tags("t=warn@asleep")
        .ok();
    let run = |name| {
        project
            .command(project.dir.join(name), "")
            .env("ASSERT_WAKE", "t=abort")
    };
    let program = project.executable("debug");
    for (name, mode) in [("plain", 755), ("setuid", 4755), ("setgid", 2755)] {
        project.as_root(&format!(
            "install -o 4321 -g 8765 -m {mode} '{}' {name}",
            program.display()
        ));
    }
    run("plain").fails().stderr_has("left: 1");
    for name in ["setuid", "setgid"] {
        assert_eq!(
            run(name).ok().stderr,
            "warning: ASSERT_WAKE: a program that is setuid, is setgid or has file capabilities ignores it\n"
        );
    }
}

#[test]
fn safe_code_cannot_misuse_what_expansions_use() {
    let project = Project::new("unsound", "");
    let lines = [
        (
            "#[derive(Clone, Copy, Debug)] struct Own; impl TakeScalar for Own {}",
            "Scalar",
        ),
        (
            "fn a() { let it = Slot::new(0); Slot::keep(1_u8, &it); share(&it) }",
            "cannot be shared",
        ),
        ("fn b() { share(&PANIC) }", "cannot be shared"),
        (
            "fn d(it: &'static Schedule) { it.load() }",
            "unsafe function",
        ),
        (
            "fn e() { let _ = Schedule::new(&[], |_| true); }",
            "unsafe function",
        ),
    ];
    let prelude = "use tagassert::__private::*; fn share(_: &impl Sync) {}";
    for (line, error) in lines {
        project
            .file("src/lib.rs", format!("{prelude} {line}"))
            .cargo("check")
            .fails()
            .stderr_has(error);
    }
}
