//! Reports, modes and handlers.

use testkit::{Output, Project, Run};

const REPORT: &str = "1 > 2\n  left: 1\n right: 2\nmessage\n";
const SITE: &str = "src/main.rs:50:5";

struct Program(Project);

impl Program {
    fn build(name: &str, rules: &str) -> Self {
        let project = Project::new(name, "[tags]\nsoft = { on-failure = 'warn' }\nhard = ''");
        project.file("src/main.rs", include_str!("fixtures/modes.rs"));
        let program = Self(project);
        program.rebuild(rules);
        program
    }

    fn rebuild(&self, rules: &str) -> &Self {
        self.0.cargo("build").tags(rules).ok();
        self
    }

    fn run(&self, scenario: &str) -> Run {
        self.0.program().args(scenario.split_whitespace())
    }
}

#[track_caller]
fn assert_aborted(output: &Output) {
    if testkit::is_windows() {
        // Wine passes on only the low byte of the exit code 0xC0000409.
        assert_eq!(output.status.code().map(|code| code & 0xFF), Some(9));
    } else {
        #[cfg(unix)]
        assert_eq!(
            std::os::unix::process::ExitStatusExt::signal(&output.status),
            Some(6)
        );
    }
    assert!(!output.stdout.contains("went on"));
}

/// Returns the failure counts in the reports on stderr.
fn counts(output: &Output) -> Vec<u32> {
    let counts = output
        .warnings()
        .into_iter()
        .map(|line| line.split(' ').nth(2).unwrap().parse());
    counts.collect::<Result<_, _>>().unwrap()
}

#[test]
fn reports_are_exact() {
    let project = Project::new("reports", "tags = ['a', 'b', 'off']");
    project.file("src/lib.rs", include_str!("fixtures/reports.rs"));
    for rules in ["all,-off", "a,b,reports$,reports::loop"] {
        project
            .cargo("test --lib")
            .tags(rules)
            .ok()
            .stdout_has("ok. 7 passed");
    }
}

#[test]
fn warn_reports_and_backs_off_for_each_check() {
    let program = Program::build("modes_warn", "soft");
    let output = program.run("once").ok();
    assert_eq!(
        output.stderr,
        format!("warning: check failed 1 time at {SITE}:\nassertion failed [soft]: {REPORT}")
    );
    assert_eq!(
        counts(&program.run("back-off").ok()),
        [1, 1, 2, 2, 4, 4, 8, 8, 16, 16]
    );

    let output = program.run("threads").ok();
    let mut counts = counts(&output);
    counts.sort_unstable();
    assert_eq!(counts, (0..=10).map(|power| 1 << power).collect::<Vec<_>>());
    assert_eq!(
        output
            .stderr
            .matches(&format!(":\nassertion failed [soft]: {REPORT}"))
            .count(),
        11
    );

    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut closed = program.run("back-off");
    closed.0.stderr(writer);
    closed.ok().stdout_has("went on");
}

#[test]
fn a_check_takes_its_strictest_mode() {
    let program = Program::build("modes_strict", "soft,hard");
    let panic = format!("panicked at {SITE}:\nassertion failed [soft, hard]: {REPORT}");
    program.run("once").fails().stderr_has(&panic);
    program.run("caught").ok();

    program
        .rebuild("all=warn")
        .run("once")
        .ok()
        .stderr_has("warning: check failed 1 time");
    program
        .rebuild("soft=panic")
        .run("once")
        .fails()
        .stderr_has("panicked at");

    let output = program.rebuild("all=warn,hard=abort").run("caught").fails();
    assert_aborted(&output);
    assert_eq!(
        output.stderr,
        format!("aborting at {SITE}:\nassertion failed [soft, hard]: {REPORT}")
    );
}

#[test]
fn modules_have_modes() {
    let program = Program::build("modes_module", "modes_module=warn");
    program
        .run("module")
        .ok()
        .stderr_has("assertion failed [modes_module::inner]: false");

    program
        .rebuild("all,modes_module::inner=warn")
        .run("module")
        .ok()
        .stderr_has("warning");
    program
        .rebuild("all=warn,modes_module::inner")
        .run("module")
        .fails()
        .stderr_has("panicked");
    let output = program
        .rebuild("soft,modes_module::inner=abort")
        .run("either")
        .fails();
    assert_aborted(output.stderr_has("[soft, modes_module::inner]"));
    let output = program.rebuild("soft,modes_module$").run("either").ok();
    output.stderr_has("assertion failed [soft]: false");
}

#[test]
fn a_handler_sees_every_failure_and_cancels_none() {
    let seen = |tag, mode, count| {
        format!("[\"{tag}\"] 1 > 2 Some((1, 2)) Some(message) {SITE} {mode} {count}\n")
    };
    let program = Program::build("modes_handler", "soft");
    let output = program.run("handler").clean();
    assert_eq!(
        output.stdout,
        [1, 2, 3].map(|count| seen("soft", "Warn", count)).concat() + "went on"
    );
    assert_eq!(
        program.run("counting-handler").clean().stdout,
        format!("{} went on", 1024 * 1025 / 2)
    );

    let output = program.run("failing-handler").ok();
    assert_eq!(
        (output.stdout.as_str(), counts(&output)),
        ("3 went on", vec![1, 2])
    );
    program
        .run("panicking-handler")
        .ok()
        .stderr_has("handler 0")
        .stderr_has("handler 1");

    let output = program.rebuild("hard").run("handler").fails();
    assert_eq!(
        output.stderr_has("panicked at").stdout,
        seen("hard", "Panic", 1)
    );

    let output = program.rebuild("hard=abort").run("handler").fails();
    assert_aborted(&output);
    assert_eq!(output.stdout, seen("hard", "Abort", 1));
    assert_aborted(program.run("panicking-handler").fails().stderr_has(REPORT));
}

#[test]
fn log_and_tracing_take_warn_reports_if_they_listen() {
    let project = Project::new("modes_loggers", "tags = ['a']\nactivate = ['a=warn']");
    project
        .tagassert_options("features = ['log', 'tracing']")
        .dependency("log = '0.4'")
        .dependency("tracing = { version = '0.1', default-features = false, features = ['std'] }")
        .file("src/main.rs", include_str!("fixtures/loggers.rs"));
    let output = project.cargo("run -q").ok();
    output
        .stderr_has("assertion failed [a]: false\nunheard")
        .stderr_lacks("routed");
    let report = |place| {
        format!("check failed 1 time at src/main.rs:{place}:\nassertion failed [a]: false\nrouted")
    };
    assert_eq!(
        output.stdout,
        format!(
            "log WARN tagassert modes_loggers::inner src/main.rs:19 {}\ntracing WARN tagassert\nmessage = {}\n\
             file = \"src/main.rs\"\nline = 11\ntags = a\nkind = Assertion\ncount = 1\n\
             log WARN tagassert modes_loggers src/main.rs:14 {}\n",
            report("19:9"),
            report("11:5"),
            report("14:5")
        )
    );
}

#[test]
fn tag_fail_fails_wherever_it_is_reached() {
    let project = Project::new("failures_fail", "tags.t = ''\ntags.kept.typecheck = true");
    project.file(
        "src/main.rs",
        r#"use tagassert::*;
        #[scope(t)]
        fn plan(state: u8) -> Result<u8, ()> {
            match state {
                0 => Ok(0),
                _ => { tag_fail!(_, "unexpected state {state:?}"); Err(()) }
            }
        }
        fn main() {
            set_handler(|it| print!("{:?} {:?} {it}|", it.kind(), it.condition()));
            let (only_here, _) = (1, plan(0));
            tag_fail!(kept, "{}", only_here);
            let () = tag_fail!(_);
            print!("{:?}", plan(7));
        }"#,
    );
    let report = "Unreachable \"\" unexpected path taken [t]\nunexpected state 7|";
    let run = |rules| project.cargo("run").tags(rules);
    assert_eq!(run("").clean().stdout, "Err(())");
    assert_eq!(run("t").fails().stdout, report);
    assert_aborted(run("t=abort").fails().stderr_has("unexpected state 7"));
    assert_eq!(run("t=warn").clean().stdout, format!("{report}Err(())"));
    assert_eq!(run("t=warn@asleep").clean().stdout, "Err(())");
    assert_eq!(
        run("t=warn@asleep").env("ASSERT_WAKE", "t").clean().stdout,
        format!("{report}Err(())")
    );
    run("failures_fail$,-t")
        .fails()
        .stderr_has("unexpected path taken [failures_fail]\n");
}
