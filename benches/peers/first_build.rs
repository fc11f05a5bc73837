//! A user's first `cargo build`, with everything downloaded and nothing built.

use std::fs;

use testkit::Project;

use crate::measure::{self, as_a_user};

/// Our main dependencies, with these features for `toml` and `serde`.
fn required(toml: &str, serde: &str) -> String {
    format!(
        "[build-dependencies]
        regex = {{ version = '1', default-features = false, features = ['std'] }}
        build-helper = '0.1'
        cfg-if = '1'
        toml = {{ version = '1', default-features = false, features = [{toml}] }}
        serde = {{ version = '1', default-features = false, features = [{serde}] }}"
    )
}

/// The speed of a machine drifts, so each round has its own ratios, and their median counts.
const ROUNDS: usize = 25;

pub(crate) fn run() {
    let plain = |name: &str, dependencies: &str| {
        let project = Project::plain(name);
        project
            .manifest(dependencies)
            .file("build.rs", "fn main() {}");
        project
    };
    let cases = [
        (
            "regex, build-helper, cfg-if, toml and serde",
            plain("bench_required", &required("'parse', 'serde'", "'alloc'")),
        ),
        // Next to both of the rows that it is compared with.
        ("tagassert", Project::new("bench_first", "tags = ['heap']")),
        (
            "Those five, with only the features that we use",
            plain("bench_used", &required("'parse'", "")),
        ),
        (
            "contracts",
            plain("bench_contracts", "[dependencies]\ncontracts = '0.6'"),
        ),
        (
            "assert2",
            plain("bench_assert2", "[dependencies]\nassert2 = '0.4'"),
        ),
    ];
    let target = measure::target_dir().join("empty");
    let build = |project: &Project| {
        as_a_user(project.file("src/main.rs", "fn main() {}").cargo("fetch")).ok();
        let _ = fs::remove_dir_all(&target);
        assert!(!target.exists());
        measure::seconds(as_a_user(project.cargo("build")).env("CARGO_TARGET_DIR", &target))
    };
    let rounds: Vec<_> = (0..ROUNDS)
        .map(|_| cases.each_ref().map(|(_, project)| build(project)))
        .collect();

    measure::headings(&[
        "An empty program with",
        "Seconds",
        "Ratio",
        "Middle half of the ratios",
    ]);
    for (case, (label, _)) in cases.iter().enumerate() {
        let [_, seconds, _] = quartiles(rounds.iter().map(|times| times[case]));
        let [low, ratio, high] = quartiles(rounds.iter().map(|times| times[case] / times[0]));
        println!("| {label} | {seconds:.1} | {ratio:.2} | {low:.2} to {high:.2} |");
    }
}

fn quartiles(values: impl Iterator<Item = f64>) -> [f64; 3] {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    [1, 2, 3].map(|quarters| values[values.len() * quarters / 4])
}
