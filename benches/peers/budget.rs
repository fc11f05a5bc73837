//! What checks cost in the release builds of published crates, and what `cover --budget` keeps of
//! them.

use std::fs;

use testkit::Project;

use crate::measure::{self, as_a_user};

/// Each workload, with the version of the crate that it uses.
const WORKLOADS: [(&str, Option<&str>); 6] = [
    ("ropey", Some("1.6.1")),
    ("zlib-rs", Some("0.6.10")),
    ("num-bigint", Some("0.4.6")),
    ("roaring", Some("0.10.12")),
    ("redb", Some("2.6.3")),
    ("queue", None),
];

pub(crate) fn run() {
    measure::headings(&[
        "Workload",
        "Cargo's `debug-assertions`",
        "`try`, every check",
        "`all@1/1000`",
        "`--budget 1%`",
        "Checks kept",
    ]);
    let (mut all_kept, mut all) = (0, 0);
    for (name, version) in WORKLOADS {
        let project = project(name, version);
        let instructions = |dir: &str| {
            let program = measure::executable(&project, dir);
            measure::instructions(
                project
                    .command("valgrind", measure::CALLGRIND)
                    .args([program]),
            )
        };
        let under_cargo = |debug_assertions| {
            let build = as_a_user(project.cargo("build --release"));
            build
                .env("CARGO_PROFILE_RELEASE_DEBUG_ASSERTIONS", debug_assertions)
                .ok();
            instructions("release")
        };
        let under_try = |rules: &str| {
            measure::tagassert(&project, "try --deps -- build --release")
                .tags(rules)
                .ok();
            instructions("tagassert/try/release")
        };

        let report = measure::tagassert(&project, "cover --release --deps --budget 1% -- run").ok();
        let (kept, total, rules) = read(&report.stdout).expect(&report.stdout);
        all_kept += kept;
        all += total;
        let plain = under_cargo("false");
        let costs = [
            under_cargo("true"),
            under_try("all"),
            under_try("all@1/1000"),
            under_try(rules),
        ];
        let [cargo, every, sampled, budget] = costs.map(|cost| 100.0 * (cost / plain - 1.0));
        let version = version.unwrap_or("(an O(n) check)");
        println!(
            "| {name} {version} | {cargo:.1}% | {every:.1}% | {sampled:.1}% | {budget:.1}% | {kept}/{total} |"
        );
    }
    println!("\nThe rules keep {all_kept} of {all} checks.");
}

fn project(name: &str, version: Option<&str>) -> Project {
    let project = Project::plain(&format!("bench_budget_{name}"));
    let programs = testkit::checkout().join("benches/peers/programs/budget");
    let source = |name: &str| fs::read(programs.join(name).with_extension("rs")).unwrap();
    if let Some(version) = version {
        project.manifest(&format!("[dependencies]\n{name} = '={version}'"));
    }
    project
        .file("src/main.rs", source("main"))
        .file("src/workload.rs", source(name));
    project
}

/// Reads the number of checks that are kept, the number of all checks, and the rules.
fn read(report: &str) -> Option<(u32, u32, &str)> {
    let summary = report.lines().find(|line| line.contains(" fit in "))?;
    let mut numbers = summary.split(' ').filter_map(|word| word.parse().ok());
    let rules = report.lines().last()?.split('\'').nth(1)?;
    Some((numbers.next()?, numbers.next()?, rules))
}
