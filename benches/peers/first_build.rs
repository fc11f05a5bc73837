//! A user's first `cargo build`, with everything downloaded and nothing built.

use std::fs;

use testkit::Project;

use crate::measure::{self, as_a_user};

const REQUIRED: &str = "[build-dependencies]
regex = { version = '1', default-features = false, features = ['std'] }
build-helper = '0.1'
cfg-if = '1'
toml = { version = '1', default-features = false, features = ['parse', 'serde'] }
serde = { version = '1', default-features = false, features = ['alloc'] }";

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
            plain("bench_required", REQUIRED),
        ),
        ("tagassert", Project::new("bench_first", "tags = ['heap']")),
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
    let times = measure::best_of(3, &cases, |(_, project)| {
        as_a_user(project.file("src/main.rs", "fn main() {}").cargo("fetch")).ok();
        let _ = fs::remove_dir_all(&target);
        assert!(!target.exists());
        measure::seconds(as_a_user(project.cargo("build")).env("CARGO_TARGET_DIR", &target))
    });

    measure::headings(&["An empty program with", "Seconds", "Ratio"]);
    for ((label, _), time) in cases.iter().zip(&times) {
        println!("| {label} | {time:.1} | {:.2} |", time / times[0]);
    }
}
