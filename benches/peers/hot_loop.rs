//! The instructions of a passing check in a release loop.

use testkit::Project;

use crate::measure::{self, as_a_user};

pub(crate) const LOOPS: [&str; 7] = [
    "plain",
    "variables",
    "elements",
    "newtypes",
    "chain_with_message",
    "methods",
    "target_feature",
];

pub(crate) fn run() {
    let project = Project::new("bench_hot", "tags = ['heap']");
    let count = |start: &str, rules: &str| {
        project.file(
            "src/main.rs",
            include_str!("programs/hot_loop.rs").replace("CHECK(", start),
        );
        as_a_user(project.cargo("build --release")).tags(rules).ok();
        LOOPS.map(|name| measure::instructions_a_turn(&project, name, ""))
    };
    let assert = count("assert!(", "");
    let [panic, warn] =
        ["heap", "heap=warn"].map(|rules| count("tagassert::tag_assert!(heap, ", rules));

    measure::headings(&["Loop", "`assert!`", "`panic`", "Ratio", "`warn`", "Ratio"]);
    for (at, name) in LOOPS.iter().enumerate() {
        let assert = assert[at];
        let panic = panic[at];
        let warn = warn[at];
        println!(
            "| `{name}` | {assert:.2} | {panic:.2} | {:.2} | {warn:.2} | {:.2} |",
            panic / assert,
            warn / assert
        );
    }
}
