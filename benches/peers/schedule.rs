//! What a site costs while it is asleep or sampled.

use testkit::{Project, Run};

use crate::hot_loop::LOOPS;
use crate::measure::{self, as_a_user};

pub(crate) fn run() {
    let project = Project::new("bench_schedule", "stateless = true\ntags = ['heap']");
    let source =
        include_str!("programs/hot_loop.rs").replace("CHECK(", "tagassert::tag_assert!(heap, ");
    project.file("src/main.rs", source);
    let names: Vec<_> = LOOPS.into_iter().chain(["vectorised"]).collect();
    let rolled = "-- -Cno-vectorize-loops -Cllvm-args=-unroll-runtime=false";
    let builds = [
        ("", "", ""),
        ("", rolled, ""),
        ("heap@asleep", "", ""),
        ("heap@asleep", "", "heap"),
        ("heap@1/1000", "", ""),
    ];
    let columns = builds.map(|(rules, flags, wake)| {
        as_a_user(project.cargo(&format!("rustc --release {flags}")))
            .tags(rules)
            .ok();
        names
            .iter()
            .map(|name| measure::instructions_a_turn(&project, name, wake))
            .collect::<Vec<_>>()
    });
    measure::headings(&[
        "Loop",
        "Off",
        "Off, not unrolled",
        "Asleep",
        "Woken",
        "At 1/1000",
    ]);
    for (at, name) in names.iter().enumerate() {
        let cells = columns
            .each_ref()
            .map(|column| format!("{:.2}", column[at]));
        println!("| `{name}` | {} |", cells.join(" | "));
    }

    measure::headings(&["The heap example with", "Time"]);
    for rules in ["none", "heap@asleep", "heap@1/1000", "heap"] {
        let cargo = || {
            Run::new(env!("CARGO").as_ref(), testkit::checkout()).args([
                "run",
                "--release",
                "--example",
                "heap",
            ])
        };
        let microseconds = |(): &()| {
            let output = as_a_user(cargo()).tags(rules).ok().stdout;
            let time = output
                .split(" items in ")
                .nth(1)
                .and_then(|rest| rest.split_once(" µs"));
            time.expect(&output).0.parse().unwrap()
        };
        println!(
            "| `{rules}` | {:.0} µs |",
            measure::best_of(9, &[()], microseconds)[0]
        );
    }
}
