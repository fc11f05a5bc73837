//! Reporting a failure does no harm, whatever the operands do.

use testkit::{Project, Run};

fn build(name: &str, rules: &str) -> impl Fn(&str) -> Run + use<> {
    let project = Project::new(name, "tags = ['t']");
    project.file("src/main.rs", include_str!("fixtures/hostile.rs"));
    project.cargo("build").tags(rules).ok();
    move |scenario| project.program().args(scenario.split_whitespace())
}

const HOSTILE: [(&str, &str); 5] = [
    ("cycle", "... <cut at 1024 bytes>\n"),
    ("endless", "xx... <cut at 1024 bytes>\n"),
    ("huge", "'é', 'é... <cut at 1024 bytes>\n"),
    ("error", "  left: half<Debug returned an error>\n"),
    ("panic", "  left: <Debug panicked>\n"),
];

fn assert_reports(run: impl Fn(&str) -> Run, panics: bool) {
    for (scenario, left) in HOSTILE {
        let output = run(scenario).ok();
        assert_eq!(output.stdout, format!("{panics} ").repeat(4), "{scenario}");
        assert_eq!(
            output.stderr.matches(&format!("{left} right: ")).count(),
            4,
            "{}",
            output.stderr
        );
        assert!(output.stderr.len() < 8000, "{scenario}");
    }
    let output = run("check").ok();
    assert_eq!(output.stdout, format!("{panics} ").repeat(4));
    output
        .stderr_has("this == this\nin Debug")
        .stderr_has("right: fine");
}

#[test]
fn panic_reports_any_operand_and_poisons_no_lock() {
    let run = build("path_panic", "all");
    assert_reports(&run, true);
    assert_eq!(run("poison").ok().stdout, "false");
}

#[test]
fn warn_reports_any_operand_without_allocating_or_mixing_threads() {
    let run = build("path_warn", "all=warn");
    assert_reports(&run, false);
    run("nested")
        .ok()
        .stderr_has("7 == 8\n  left: 7\n right: 8\n0");
    run("crowd").clean();
    // Both operands are formatted for the 1st, 2nd, 4th... 64th failure.
    assert_eq!(run("unread").ok().stdout, "14");
    let output = run("allocator").ok();
    output
        .stderr_has(&"y".repeat(9000))
        .stderr_has("a == b\n  left: [0, 0");

    let stderr = run("threads").ok().stderr;
    let lines: Vec<_> = stderr.lines().collect();
    assert_eq!(lines.len(), 4 * 7 * 3);
    for report in lines.chunks(3) {
        assert!(report[0].starts_with("warning: ") && report[1].ends_with("[t]: false"));
        assert_eq!(report[2], report[2][..1].repeat(9000));
    }
}

#[test]
fn abort_reports_any_operand_without_allocating() {
    let run = build("path_abort", "all=abort");
    for (scenario, left) in HOSTILE.into_iter().chain([("allocator", "yy... <cut")]) {
        let output = run(scenario).fails();
        output.stderr_has("aborting at").stderr_has(left);
        assert_eq!(output.stdout, "");
    }
}

#[test]
fn a_check_shows_operands_only_if_all_its_enabled_tags_allow_it() {
    let project = Project::new("path_secrets", "");
    project.file(
        "src/main.rs",
        "use tagassert::*;
        fn main() {
            set_handler(|failure| print!(\"{}\", u8::from(failure.operands().is_some())));
            let key = 7;
            tag_assert!(open, key == 1);
            tag_assert!(secret, key == 1);
            tag_assert!(open || secret, key == 1);
            tag_assert!(open || idle, key == 1);
            tag_assert!(_, key == 1);
            tag_assert!(open && _, key == 1);
            tag_assert_eq!(secret, key, 1);
            tag_assert_matches!(secret, key, 1);
            tag_verify!(secret, key == 1);
        }",
    );
    for (file, shown) in [
        (
            "[tags]\nopen = ''\nsecret.operands = false\nidle.operands = false",
            "100111000",
        ),
        (
            "operands = false\n[tags]\nopen.operands = true\nsecret = ''\nidle = ''",
            "100100000",
        ),
    ] {
        let run = project.file("assertions.toml", file).cargo("run");
        assert_eq!(run.tags("all=warn,-idle").clean().stdout, shown);
    }
}

#[test]
fn long_operands_are_shown_where_they_differ() {
    let project = Project::new("path_long", "tags = ['t']");
    project.file(
        "src/main.rs",
        r#"use tagassert::*;
        fn main() {
            set_handler(|failure| println!("{failure}\n--"));
            let long: Vec<u32> = (0..100_000).collect();
            let with = |at: usize| { let mut it = long.clone(); it[at] = 0; it };
            tag_assert_eq!(t, long, with(700));
            tag_assert!(t, with(99_999) == long);
            tag_assert!(t, long[..2] == long[..]);
            tag_assert!(t, "é".repeat(3000) + "a" == "é".repeat(3000) + "b");
            tag_assert!(t, [f32::NAN; 1000] == [f32::NAN; 1000]);
            tag_assert!(t, "a".repeat(5 << 20) + "a" == "a".repeat(5 << 20));
            tag_assert!(t, long != long);
        }"#,
    );
    let output = project.cargo("run").tags("t=warn").ok().stdout;
    let expected: [&[&str]; 7] = [
        &[
            "699, 700, 701",
            "699, 0, 701",
            "note: the texts first differ at byte 3391\n",
        ],
        &["99998, 0]\n right: <from byte ", "99998, 99999]\n"],
        &["left: [0, 1]\n right: [0, 1, 2, 3", "at byte 5\n"],
        &["ééa\"\n", "ééb\"\n", "at byte 6001\n"],
        &[
            "left: [NaN, ",
            "no difference in the 5000 bytes that were read",
        ],
        &["no difference in the 4194304 bytes"],
        &["left: [0, 1, ", "<cut at 1024 bytes>\n"],
    ];
    let reports: Vec<_> = output.split_terminator("--\n").collect();
    assert_eq!(reports.len(), expected.len());
    for (report, parts) in reports.iter().zip(expected) {
        assert!(
            parts.iter().all(|part| report.contains(part)) && report.len() < 2400,
            "{report}"
        );
    }
    assert!(reports[6].ends_with("bytes>\n"), "{}", reports[6]);
}
