//! What `try` adds to `cargo test --no-run`, on published crates.

use std::fs;
use std::path::Path;
use std::time::Instant;

use testkit::{Project, Run};

use crate::measure::{self, as_a_user};

/// Libraries that have checks, and whose dependencies or development dependencies have checks too.
const CRATES: [(&str, &str); 3] = [
    ("aho-corasick", "1.1.3"),
    ("bytes", "1.10.1"),
    ("textwrap", "0.16.2"),
];

pub(crate) fn run() {
    let command = measure::build_command();
    measure::headings(&[
        "Crate",
        "CPU s, `cargo`",
        "`try`, ratio",
        "`try --deps`, ratio",
        "Added to a fresh build, s",
    ]);
    for (name, version) in CRATES {
        let project = download(name, version);
        let target = measure::target_dir().join("trial");
        let build = |program: &Path, start: &str| {
            let timed =
                measure::timed_program(&project, program, &format!("{start} test --no-run"));
            as_a_user(timed).env("CARGO_TARGET_DIR", &target)
        };
        let cargo = Path::new(env!("CARGO"));
        let cases = [
            (cargo, ""),
            (&command, "try --deps --"),
            (&command, "try --"),
        ];

        // This builds the library, which is then kept.
        build(&command, "try --").ok();
        let cold = measure::best_of(4, &cases, |&(program, start)| {
            let output = if start.is_empty() {
                "debug"
            } else {
                "tagassert/try"
            };
            let _ = fs::remove_dir_all(target.join(output));
            measure::cpu_seconds(build(program, start))
        });
        let fresh = measure::best_of(5, &[cases[0], cases[2]], |&(program, start)| {
            fresh_seconds(build(program, start))
        });
        println!(
            "| {name} {version} | {:.1} | {:.2} | {:.2} | {:.2} |",
            cold[0],
            cold[2] / cold[0],
            cold[1] / cold[0],
            fresh[1] - fresh[0]
        );
    }
}

/// A copy of the published crate, as a workspace of its own.
fn download(name: &str, version: &str) -> Project {
    let downloader = Project::plain("bench_download");
    downloader
        .manifest(&format!("[dependencies]\n{name} = '={version}'"))
        .file("src/lib.rs", "");
    as_a_user(downloader.cargo("vendor")).ok();

    let project = Project::empty(&format!("bench_{name}"));
    fs::create_dir_all(project.dir.with_file_name("")).unwrap();
    fs::rename(downloader.dir.join("vendor").join(name), &project.dir).unwrap();
    as_a_user(project.manifest("[workspace]").cargo("fetch")).ok();
    project
}

fn fresh_seconds(build: Run) -> f64 {
    let start = Instant::now();
    build.ok().stderr_lacks("Compiling");
    start.elapsed().as_secs_f64()
}
