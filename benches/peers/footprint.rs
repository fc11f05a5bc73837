//! The thread-local storage of a comparison, and the stack of a failure.

use testkit::Project;

use crate::measure::{self, as_a_user};

pub(crate) fn run() {
    let project = Project::new("bench_footprint", "tags = ['t']");
    let build = |start: &str, rules: &str| {
        let source = include_str!("../../tests/fixtures/footprint.rs").replace("CHECK(", start);
        as_a_user(project.file("src/main.rs", source).cargo("build"))
            .tags(rules)
            .ok();
        let program = measure::executable(&project, "debug");
        (
            testkit::thread_local_size(&program),
            project.command(program, "").ok().stdout,
        )
    };
    let plain = "assert_eq!(";
    let ours = "tagassert::tag_assert_eq!(t, ";
    let (without, _) = build(ours, "none");
    measure::headings(&[
        "Check",
        "Thread-local bytes",
        "Stack, short operands",
        "Stack, long",
    ]);
    for (name, start, rules) in [
        ("assert_eq!", plain, ""),
        ("panic", ours, "t"),
        ("warn", ours, "t=warn"),
    ] {
        let (storage, stack) = build(start, rules);
        println!(
            "| `{name}` | {} | {} |",
            storage - without,
            stack.trim().replace('\n', " | ")
        );
    }
}
