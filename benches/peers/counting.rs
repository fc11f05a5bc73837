//! What `cover` adds to a cheap check in a hot loop on two threads.

use testkit::{Project, Run};

use crate::measure::{self, as_a_user};

/// Prints the nanoseconds of one turn.
const PROGRAM: &str = r#"fn main() {
    const TURNS: u32 = 20_000_000;
    let start = std::time::Instant::now();
    let work = || (0..TURNS).for_each(|n| tagassert::tag_assert!(heap, std::hint::black_box(n) < TURNS));
    std::thread::scope(|scope| drop([scope.spawn(work), scope.spawn(work)]));
    eprintln!("measured {}", start.elapsed().as_secs_f64() * 1e9 / f64::from(TURNS));
}"#;

pub(crate) fn run() {
    let project = Project::new("bench_counting", "tags = ['heap']\nactivate = ['heap']");
    project.file("src/main.rs", PROGRAM);
    let nanoseconds = |run: Run| {
        let log = run.ok().stderr;
        log.split("measured ")
            .nth(1)
            .and_then(|rest| rest.lines().next()?.parse().ok())
            .expect(&log)
    };
    measure::headings(&["Profile", "ns a check", "With counting"]);
    for profile in ["dev", "release"] {
        let times = measure::best_of(3, &[false, true], |&counts| {
            nanoseconds(if counts {
                measure::tagassert(&project, &format!("cover --profile {profile} -- run"))
            } else {
                as_a_user(project.cargo(&format!("run --profile {profile}")))
            })
        });
        println!("| {profile} | {:.1} | {:.1} |", times[0], times[1]);
    }
}
