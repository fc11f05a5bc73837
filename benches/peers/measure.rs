//! What the sections share.

use std::path::{Path, PathBuf};
use std::time::Instant;

use testkit::{Project, Run};

/// Apart from the tests' directory, whose profiles differ.
pub(crate) fn target_dir() -> PathBuf {
    testkit::scratch().join("bench")
}

/// Undoes the settings with which the tests save time, except that nothing is incremental.
pub(crate) fn as_a_user(run: Run) -> Run {
    run.env("CARGO_TARGET_DIR", target_dir())
        .env("CARGO_NET_OFFLINE", "false")
        .env("CARGO_PROFILE_DEV_DEBUG", "true")
}

pub(crate) fn executable(project: &Project, profile: &str) -> PathBuf {
    target_dir().join(profile).join(&project.name)
}

pub(crate) fn seconds(run: Run) -> f64 {
    let start = Instant::now();
    run.ok();
    start.elapsed().as_secs_f64()
}

/// A Cargo command for [`cpu_seconds`].
pub(crate) fn timed(project: &Project, arguments: &str) -> Run {
    timed_program(project, env!("CARGO").as_ref(), arguments)
}

/// Any command for [`cpu_seconds`].
pub(crate) fn timed_program(project: &Project, program: &Path, arguments: &str) -> Run {
    let time = project
        .command("time", "-f")
        .args(["%U %S"])
        .args([program]);
    time.args(arguments.split_whitespace())
}

pub(crate) fn cpu_seconds(timed: Run) -> f64 {
    let log = timed.ok().stderr;
    let numbers = log.split_whitespace().rev().take(2);
    numbers
        .map(|number| number.parse::<f64>().expect(&log))
        .sum()
}

/// The least result of each of `cases` over some rounds. The rounds are interleaved, so that a
/// slow spell of the machine does not fall on one case.
pub(crate) fn best_of<T>(
    rounds: usize,
    cases: &[T],
    mut measure: impl FnMut(&T) -> f64,
) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; cases.len()];
    for _ in 0..rounds {
        for (best, case) in best.iter_mut().zip(cases) {
            *best = best.min(measure(case));
        }
    }
    best
}

/// Starts a Markdown table.
pub(crate) fn headings(headings: &[&str]) {
    println!(
        "\n| {} |\n|{}",
        headings.join(" | "),
        " --- |".repeat(headings.len())
    );
}

/// Writes a program with functions of ten sites each, all of them linked. They are in the module
/// `btree`, which has a file of its own unless it `is_inline`.
pub(crate) fn write_program(
    project: &Project,
    sites: usize,
    is_inline: bool,
    site: impl Fn(usize) -> String,
) {
    let function = |n: usize| {
        let body: String = (10 * n..10 * n + 10)
            .map(|index| site(index) + "\n")
            .collect();
        format!("pub fn f{n}(v: &[u64; 5000], x: u64, y: u64) -> u64 {{\n{body}v[{n}] ^ x ^ y }}\n")
    };
    let functions: String = (0..sites / 10).map(function).collect();
    let names: Vec<_> = (0..sites / 10).map(|n| format!("btree::f{n}")).collect();
    let body = if is_inline {
        format!("{{\n{functions}}}")
    } else {
        ";".to_owned()
    };
    let main = format!(
        "fn main() {{ std::hint::black_box([{}]); }}",
        names.join(", ")
    );
    project.file("src/btree.rs", functions).file(
        "src/main.rs",
        format!("mod other {{}}\nmod btree {body}\n{main}"),
    );
}

/// The instructions of one turn of the loop `name` in the project's release program. It makes a
/// million turns, and none for `nothing`. `wake` is for `ASSERT_WAKE`.
pub(crate) fn instructions_a_turn(project: &Project, name: &str, wake: &str) -> f64 {
    let of_loop = |name: &str| {
        let valgrind = project
            .command("valgrind", CALLGRIND)
            .args([executable(project, "release")]);
        instructions(valgrind.args([name]).env("ASSERT_WAKE", wake))
    };
    (of_loop(name) - of_loop("nothing")) / 1e6
}

/// The arguments with which valgrind counts instructions.
pub(crate) const CALLGRIND: &str = "--tool=callgrind --callgrind-out-file=/dev/null";

/// The instructions of the program that `valgrind` runs under [`CALLGRIND`].
pub(crate) fn instructions(valgrind: Run) -> f64 {
    let log = valgrind.ok().stderr;
    log.lines()
        .find_map(|line| line.split_once("Collected : ")?.1.parse().ok())
        .expect(&log)
}

/// Builds `cargo-tagassert` as `cargo install` would, and returns its path.
pub(crate) fn build_command() -> PathBuf {
    let cargo = Run::new(env!("CARGO").as_ref(), testkit::checkout());
    as_a_user(cargo.args(["build", "--release", "--package", "cargo-tagassert"])).ok();
    target_dir().join("release/cargo-tagassert")
}

/// `cargo tagassert ...` in the project.
pub(crate) fn tagassert(project: &Project, arguments: &str) -> Run {
    as_a_user(project.command(build_command(), arguments))
}
