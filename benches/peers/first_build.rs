//! A user's first `cargo build`, with everything downloaded and nothing built.

use std::fs;

use testkit::{Project, Run};

use crate::measure::{self, as_a_user};

const REQUIRED: &str = "[build-dependencies]
    regex = '1'
    build-helper = '0.1'
    cfg-if = '1'
    toml = '1'
    serde = { version = '1', features = ['derive'] }";

/// What most projects have already.
const COMMON: &str = "serde = { version = '1', features = ['derive'] }
    thiserror = '2'
    async-trait = '0.1'";

/// The speed of a machine drifts, so each round has its own comparisons, and their median counts.
const ROUNDS: usize = 5;

pub(crate) fn run() {
    let plain = |name: &str, dependencies: &str| {
        let project = Project::plain(name);
        project
            .manifest(dependencies)
            .file("build.rs", "fn main() {}");
        project
    };
    let ours = |name| Project::new(name, "tags = ['heap']");
    let alone = [
        (
            "regex, build-helper, cfg-if, toml, and serde with derive",
            plain("bench_required", REQUIRED),
        ),
        ("tagassert", ours("bench_first")),
        (
            "contracts",
            plain("bench_contracts", "[dependencies]\ncontracts = '0.6'"),
        ),
        (
            "assert2",
            plain("bench_assert2", "[dependencies]\nassert2 = '0.4'"),
        ),
    ];
    let rounds = [(); ROUNDS].map(|()| {
        alone
            .each_ref()
            .map(|(_, project)| measure::seconds(cold(project, project.cargo("build"))))
    });
    measure::headings(&["An empty program with", "Seconds", "Ratio"]);
    for (case, (label, _)) in alone.iter().enumerate() {
        let seconds = median(rounds.map(|times| times[case]));
        let ratio = median(rounds.map(|times| times[case] / times[0]));
        println!("| {label} | {seconds:.1} | {ratio:.2} |");
    }

    let without = plain("bench_common", &format!("[dependencies]\n{COMMON}"));
    let with = ours("bench_added");
    with.dependency(COMMON);
    let rounds = [(); ROUNDS].map(|()| {
        [&without, &with]
            .map(|project| measure::cpu_seconds(cold(project, measure::timed(project, "build"))))
    });
    measure::headings(&["With serde's derive, thiserror and async-trait", "CPU s"]);
    println!(
        "| Without tagassert | {:.1} |",
        median(rounds.map(|[without, _]| without))
    );
    println!(
        "| What tagassert adds | {:.1} |",
        median(rounds.map(|[without, with]| with - without))
    );
}

/// `build`, with an empty target directory.
fn cold(project: &Project, build: Run) -> Run {
    let target = measure::target_dir().join("empty");
    as_a_user(project.file("src/main.rs", "fn main() {}").cargo("fetch")).ok();
    let _ = fs::remove_dir_all(&target);
    assert!(!target.exists());
    as_a_user(build).env("CARGO_TARGET_DIR", &target)
}

fn median(mut values: [f64; ROUNDS]) -> f64 {
    values.sort_by(f64::total_cmp);
    values[ROUNDS / 2]
}
