//! What `cover` says that checks cost, and the rules that `--budget` prints.
//!
//! No test here depends on the machine's speed: each cost is far from the limit that it is compared
//! with.

#![cfg(unix)]

mod common;

use std::os::unix::process::CommandExt;

use common::tagassert;
use serde_json::Value;
use testkit::Project;

/// `work(n)` takes `n` steps that cannot be optimised away.
const WORK: &str = "fn work(n: u32) -> bool { (0..n).all(|step| std::hint::black_box(step) < n) }";

fn json(run: testkit::Run) -> Value {
    serde_json::from_str(&run.ok().stdout).unwrap()
}

#[test]
fn only_what_the_clock_resolves_is_measured_and_a_pause_is_not() {
    let project = Project::plain("budget_times");
    let pause = "n != 0 || { std::thread::sleep(std::time::Duration::from_millis(300)); true }";
    project.file(
        "src/main.rs",
        format!(
            "fn main() {{
                for n in 0..2_000_000 {{ debug_assert!(std::hint::black_box(n) >= 0); }}
                for _ in 0..100 {{ debug_assert!(work(20_000)); }}
                for n in 0..5_000 {{ debug_assert!({pause}); }}
                for n in 0..20_000 {{ debug_assert!(n % 100 != 7 || work(50_000)); }}
            }}
            {WORK}"
        ),
    );
    let report = json(tagassert(&project, "cover -r --format json -- run"));
    let [free, costly, paused, rarely_slow] = [0, 1, 2, 3].map(|index| &report["sites"][index]);
    let time = |site: &Value| site["nanoseconds"].as_u64().unwrap();
    assert_eq!((&free["estimated"], time(free)), (&true.into(), 2_000_000));
    assert_eq!(costly["estimated"], false);
    assert!(time(paused) < 100_000_000, "{paused}");
    assert!(time(rarely_slow) > time(costly), "{report}");
}

#[test]
fn the_rules_keep_the_cheap_checks_and_work_under_try() {
    let project = Project::plain("budget_lines");
    project.file(
        "src/main.rs",
        format!(
            r#"fn main() {{
                let (mut hot, mut costly) = (0_u64, 0);
                debug_assert!({{ print!("cheap "); true }});
                for _ in 0..10_000_000 {{ debug_assert!({{ hot += 1; true }}); }}
                for _ in 0..1_000 {{ debug_assert!({{ costly += 1; work(100_000) }}); }}
                if !work(300_000_000) {{ debug_assert!(1 < 2); }}
                print!("{{hot}} {{}}", (1..500).contains(&costly));
            }}
            {WORK}"#
        ),
    );
    let output = tagassert(&project, "cover -r --budget 0.5% -- run")
        .tags("all=warn")
        .clean();
    output
        .stdout_has("\n3 of 4 checks fit in 0.5% of the run")
        .stdout_has("\n1 of those never ran")
        .stdout_has("\ndisabled: src/main.rs:4 ")
        .stdout_has("\nsampled:  src/main.rs:5 ")
        .stdout_has("budget_lines:5=warn@1/");
    let line = output.stdout.lines().last().unwrap();
    let rules = line
        .strip_prefix("ASSERT_TAGS='")
        .unwrap()
        .trim_end_matches('\'');
    assert!(rules.starts_with("all=warn,"), "{rules}");
    assert_eq!(
        tagassert(&project, "try -r -- run")
            .tags(rules)
            .clean()
            .stdout,
        "cheap 0 true"
    );
}

#[test]
fn a_tag_is_decided_as_a_whole_and_ctrl_c_ends_the_run() {
    let project = Project::new(
        "budget_tags",
        "[tags]\ncheap = ''\nshadow = ''\n'shadow::len' = ''\naudit.implies = ['shadow']\n\
         pure = { stateless = true, on-failure = 'warn' }",
    );
    project
        .dependency("budget_tags_other.path = 'budget_tags_other'")
        .neighbour("budget_tags_other", "tags = ['audit']")
        .file("src/lib.rs", "");
    project.file(
        "src/main.rs",
        format!(
            r#"use tagassert::tag_assert;
            unsafe extern "C" {{ safe fn kill(process: i32, signal: i32) -> i32; }}
            fn main() {{
                tag_assert!(cheap && shadow::len, 1 < 2);
                tag_assert!(audit, 1 < 2);
                tag_assert!(shadow, 1 < 2);
                for _ in 0..1_000 {{ tag_assert!(shadow, work(100_000)); tag_assert!(pure, work(100_000)); }}
                for _ in 0..1_000 {{ tag_assert!(_, work(100_000)); }}
                work(300_000_000);
                kill(0, 2);
                std::thread::sleep(std::time::Duration::from_secs(60));
            }}
            {WORK}"#
        ),
    );
    let mut run = tagassert(&project, "cover -r --budget 1 --format json -- run");
    run.0.process_group(0);
    let budget = &json(run)["budget"];
    assert_eq!(budget["percent"], 1.0);
    assert!(budget["estimated_percent"].as_f64().unwrap() <= 1.0);
    let rules = budget["rules"].as_str().unwrap();
    let mut listed: Vec<_> = rules
        .split(',')
        .map(|rule| rule.split('/').next().unwrap())
        .collect();
    listed.sort_unstable();
    assert_eq!(
        listed,
        [
            "-budget_tags:8",
            "-budget_tags::audit$",
            "-shadow$",
            "all",
            "pure=warn@1"
        ]
    );
    project.cargo("check --release").tags(rules).clean();
}

#[test]
fn a_run_that_cannot_be_judged_is_refused() {
    let project = Project::plain("budget_refused");
    project
        .manifest("[dependencies]\nbudget_slow_build.path = 'slow'")
        .file(
            "src/main.rs",
            "fn main() { debug_assert!(1 < 2); eprintln!(\"it ran\") }",
        )
        // Neither the build script nor the compiler adds to the program's time.
        .file(
            "slow/Cargo.toml",
            "[package]\nname = 'budget_slow_build'\nedition = '2024'",
        )
        .file(
            "slow/build.rs",
            format!("fn main() {{ work(10_000_000); }} {WORK}"),
        )
        .file("slow/src/lib.rs", "");
    let cover = |flags: &str| tagassert(&project, &format!("cover {flags}"));
    cover("--budget 1% -r -- run")
        .fails()
        .stderr_has("too short to judge");
    cover("--budget 1% -- run")
        .fails()
        .stderr_has("needs an optimised build")
        .stderr_lacks("it ran");
    cover("--budget 1% -r -- build")
        .fails()
        .stderr_has("has timed no program");
    cover("--budget 1% -r -- run")
        .env("ASSERT_TAGS_BUDGET_REFUSED", "all")
        .fails()
        .stderr_has("move those of ASSERT_TAGS_BUDGET_REFUSED");
    for percent in ["0", "-1%", "lots"] {
        cover(&format!("--budget {percent}"))
            .fails()
            .stderr_has("write a positive number");
    }
    project.file(".cargo/config.toml", "target.'cfg(unix)'.runner = 'env'");
    cover("--budget 1% -r -- run")
        .fails()
        .stderr_has("has a runner");
}
