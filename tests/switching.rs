//! `switch`, and modes that are chosen at run time.

use testkit::{Project, Run};

const CONFIG: &str = "stateless = true\n[tags]\ns = ''\nt = ''\nshadow.stateless = false\naudit.implies = ['shadow']";

fn built(name: &str, options: &str, rules: &str) -> Project {
    let project = Project::new(name, CONFIG);
    project
        .tagassert_options(options)
        .file("src/main.rs", include_str!("fixtures/switching.rs"));
    project.cargo("build").tags(rules).clean();
    project
}

fn run(project: &Project, variable: &str, arguments: &[&str]) -> Run {
    project
        .program()
        .args(arguments)
        .env("ASSERT_WAKE", variable)
}

fn lines(run: Run) -> Vec<String> {
    run.clean().stdout.lines().map(str::to_owned).collect()
}

#[test]
fn stopping_everything_needs_nothing_to_be_asleep() {
    let project = Project::new("switch_nothing", "");
    let main = r#"fn main() { for rules in ["none", "-all", "-*", "!*"] { tagassert::switch(rules).unwrap() } }"#;
    project.file("src/main.rs", main).cargo("run").clean();
}

#[test]
fn a_switch_follows_the_start_replaces_the_last_and_leaves_state_alone() {
    let project = built("switch_rules", "default-features = true", "all@asleep");
    let states = |variable, rules: &[&str]| lines(run(&project, variable, rules));
    assert_eq!(
        states(
            "",
            &["s", "t", "all,-audit", "none", "switch_rules,-audit,-t"]
        ),
        ["10000", "01000", "11001", "00000", "10001"]
    );
    assert_eq!(
        states("audit,t", &["s", "none", "", "-t", "none,audit"]),
        ["11110", "00100", "01110", "00110", "00110"]
    );
    assert_eq!(states("", &["wake", "shadow,-t"]), ["Ok(()) Ok(()) 01100"]);

    for (rules, problem) in [
        (
            "t,shadow",
            "the rule `shadow` matches only checks that may maintain state",
        ),
        (
            "t,-shadow",
            "the rule `-shadow` matches only checks that may maintain state",
        ),
        (
            "t,haep",
            "the rule `haep` matches nothing that is asleep; this build can wake",
        ),
        ("t@1/0", "must be `@1/N`"),
        ("t=loud", "must be `=warn`, `=panic` or `=abort`"),
        (
            "t=warn",
            "was built to panic: a mode can only be made stricter, so build with `=warn@asleep`",
        ),
        (
            "all",
            "`switch_rules::audit` implies `switch_rules::shadow`, which is asleep",
        ),
        (&"t,".repeat(600), "over the limit of 1024 bytes"),
    ] {
        let after = &states("", &["s", rules])[1];
        assert!(
            after.starts_with("10000 ") && after.contains(problem),
            "{rules}: {after}"
        );
    }
    let output = run(&project, "s=warn,t", &[""]).ok();
    assert_eq!(
        output.stderr_has("does not wake `switch_rules::s`").stdout,
        "01000\n"
    );

    project.cargo("build").tags("s@asleep,t").clean();
    assert_eq!(states("", &["none", "s"]), ["01000", "11000"]);
}

#[test]
fn every_thread_sees_a_switch_by_its_next_check_and_state_stays_whole() {
    for (name, std) in [("switch_race", true), ("switch_race_bare", false)] {
        let project = built(
            name,
            &format!("default-features = {std}"),
            "s@asleep,t@asleep,shadow@asleep,audit@asleep",
        );
        assert_eq!(run(&project, "", &["competing"]).clean().stdout, "true");
        project
            .cargo("build")
            .tags("s@asleep,shadow@asleep")
            .clean();
        for (variable, state) in [("", "none"), ("shadow", if std { "whole" } else { "none" })] {
            let output = run(&project, variable, &["racing"]).clean();
            assert_eq!(output.stdout, format!("{:?}", [state; 3]));
        }
    }
}

#[test]
fn one_binary_warns_panics_or_aborts() {
    let project = built(
        "switch_modes",
        "default-features = true",
        "all=warn@asleep,-audit",
    );
    let sum = "Some((2, 3))";
    let zero = "Some((0, 0))";
    assert_eq!(
        lines(run(
            &project,
            "all=panic",
            &["failing", "", "all", "all=warn,s=panic", "none"]
        )),
        [
            format!("Panic:1{sum} Panic:1{zero} Panic:1None [true, true, true]"),
            format!("Warn:1{sum} Warn:1{zero} Warn:1None [false, false, false]"),
            format!("Panic:1{sum} Panic:1{zero} Warn:2None [true, true, false]"),
            "[false, false, false]".to_owned(),
        ]
    );
    for rules in ["all=warn@asleep,-audit", "s@asleep,switch_modes$@asleep"] {
        project.cargo("build").tags(rules).clean();
        for (rule, report) in [
            ("s=abort", "1 + 1 == 3"),
            ("switch_modes=abort,-s", "reached"),
        ] {
            let output = run(&project, "", &["failing", rule]).fails();
            output.stderr_has("aborting at").stderr_has(report);
        }
    }
}
