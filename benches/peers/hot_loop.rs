//! The instructions of a passing check in a release loop.

use testkit::Project;

use crate::measure::{self, as_a_user};

const LOOPS: [&str; 6] = [
    "plain",
    "variables",
    "elements",
    "newtypes",
    "chain_with_message",
    "methods",
];

pub(crate) fn run() {
    let project = Project::new("bench_hot", "tags = ['heap']");
    let count = |start: &str, rules: &str| {
        project.file(
            "src/main.rs",
            include_str!("programs/hot_loop.rs").replace("CHECK(", start),
        );
        as_a_user(project.cargo("build --release")).tags(rules).ok();
        let setup = instructions(&project, "nothing");
        LOOPS.map(|name| (instructions(&project, name) - setup) / 1e6)
    };
    let assert = count("assert!(", "");
    let [panic, warn] =
        ["heap", "heap=warn"].map(|rules| count("tagassert::tag_assert!(heap, ", rules));

    measure::headings(&["Loop", "`assert!`", "`panic`", "Ratio", "`warn`", "Ratio"]);
    for (at, name) in LOOPS.iter().enumerate() {
        let (assert, panic, warn) = (assert[at], panic[at], warn[at]);
        println!(
            "| `{name}` | {assert:.2} | {panic:.2} | {:.2} | {warn:.2} | {:.2} |",
            panic / assert,
            warn / assert
        );
    }
}

fn instructions(project: &Project, name: &str) -> f64 {
    let valgrind = project.command(
        "valgrind",
        "--tool=callgrind --callgrind-out-file=/dev/null",
    );
    let log = valgrind
        .args([measure::executable(project, "release")])
        .args([name])
        .ok()
        .stderr;
    log.lines()
        .find_map(|line| line.split_once("Collected : ")?.1.parse().ok())
        .expect(&log)
}
