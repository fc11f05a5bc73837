//! How the build script and the macros grow with tags and sites.

use testkit::Project;

use crate::measure::{self, as_a_user};

/// Reports its own time in milliseconds and its peak memory in KiB.
const SCRIPT: &str = r#"fn main() {
    let start = std::time::Instant::now();
    tagassert_build::configure();
    let time = start.elapsed().as_secs_f64() * 1e3;
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let peak = status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap();
    println!("cargo::warning=measured {time} {peak}");
}"#;

pub(crate) fn run() {
    let project = Project::new("bench_scaling", "");
    project.file("build.rs", SCRIPT);
    measure::headings(&[
        "Tags",
        "Checks",
        "Script ms",
        "Script MiB",
        "Check ms",
        "Check MiB",
        "µs per check",
    ]);
    for tags in [100, 1000] {
        let mut script = [f64::INFINITY; 2];
        for _ in 0..5 {
            project
                .file("assertions.toml", config(tags))
                .file("src/main.rs", "fn main() {}");
            let [time, peak] = numbers(&as_a_user(project.cargo("check")).ok().stderr);
            script = [script[0].min(time), script[1].min(peak)];
        }
        for sites in [500_u16, 5000] {
            let mut peak = 0.0;
            let times = measure::best_of(9, &[false, true], |&with_sites| {
                let site =
                    |n: usize| format!("tagassert::tag_assert!(t{}, v[{n}] ^ x == y);", n % tags);
                measure::write_program(&project, sites.into(), false, |n| {
                    if with_sites { site(n) } else { String::new() }
                });
                let time = project.command("time", "-f");
                let start = std::time::Instant::now();
                let log = as_a_user(time.args(["%M", env!("CARGO"), "check"]))
                    .ok()
                    .stderr;
                peak = log
                    .split_whitespace()
                    .last()
                    .and_then(|number| number.parse().ok())
                    .expect(&log);
                start.elapsed().as_secs_f64()
            });
            println!(
                "| {tags} | {sites} | {:.0} | {:.1} | {:.0} | {:.0} | {:.0} |",
                script[0],
                script[1] / 1024.0,
                times[1] * 1e3,
                peak / 1024.0,
                (times[1] - times[0]) * 1e6 / f64::from(sites),
            );
        }
    }
}

/// Each tag has a description, implies the one before it, and has two rules. All end up off.
fn config(tags: usize) -> String {
    let declare = |n: usize| {
        format!(
            "t{n} = {{ doc = 'Tag {n}', implies = ['t{}'] }}\n",
            n.saturating_sub(1)
        )
    };
    let rules: Vec<_> = (0..tags).map(|n| format!("t{n}, -t{n}")).collect();
    format!(
        "activate = {rules:?}\n[tags]\n{}",
        (0..tags).map(declare).collect::<String>()
    )
}

/// The two numbers that the build script reported.
fn numbers(log: &str) -> [f64; 2] {
    let mut words = log.split("measured ").nth(1).expect(log).split_whitespace();
    [(); 2].map(|()| words.next().and_then(|word| word.parse().ok()).expect(log))
}
