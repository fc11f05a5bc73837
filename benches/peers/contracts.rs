//! Contracts beside the `contracts` crate, and beside the same checks written by hand.

use testkit::Project;

use crate::measure::{self, as_a_user};

const VARIANTS: [&str; 3] = ["TAGASSERT ", "CONTRACTS ", "BY_HAND "];

pub(crate) fn run() {
    let project = Project::new("bench_contract", "tags = ['heap']");
    project.dependency("contracts = '0.6'");
    instructions(&project);
    compile_time(&project);
}

fn instructions(project: &Project) {
    let build = |variant: &str, rules: &str| {
        let line = |line: &'static str| match VARIANTS
            .iter()
            .find(|prefix| line.trim_start().starts_with(*prefix))
        {
            Some(&prefix) if prefix == variant => line.replace(prefix, ""),
            Some(_) => String::new(),
            None => line.to_owned(),
        };
        let lines: Vec<_> = include_str!("programs/contracts.rs")
            .lines()
            .map(line)
            .collect();
        as_a_user(
            project
                .file("src/main.rs", lines.join("\n"))
                .cargo("build --release"),
        )
        .tags(rules)
        .ok();
        let bytes = testkit::sections(
            &measure::executable(project, "release"),
            [".text", ".rodata"],
        );
        (measure::instructions_a_turn(project, "loop", ""), bytes)
    };
    let deleted = build("", "");
    let by_hand = build("BY_HAND ", "");
    measure::headings(&[
        "A call with",
        "Instructions",
        "Ratio",
        "Same bytes as no checks",
    ]);
    for (label, (count, bytes)) in [
        ("`assert!`s by hand", by_hand.clone()),
        ("tagassert, on", build("TAGASSERT ", "heap")),
        ("`contracts`", build("CONTRACTS ", "")),
        ("tagassert, off", build("TAGASSERT ", "")),
    ] {
        let same = if bytes == deleted.1 { "yes" } else { "no" };
        println!(
            "| {label} | {count:.2} | {:.2} | {same} |",
            count / by_hand.0
        );
    }
}

fn compile_time(project: &Project) {
    const FUNCTIONS: u16 = 1000;
    let ours = "#[tagassert::requires(heap, x > 0)] #[tagassert::ensures(heap, |&y| y != old(x))]";
    let cases = [
        ("", "", ""),
        ("tagassert, off", ours, ""),
        ("tagassert, on", ours, "heap"),
        (
            "`contracts`, for debug builds only",
            "#[contracts::debug_requires(x > 0)] #[contracts::debug_ensures(ret != old(x))]",
            "",
        ),
    ];
    let times = measure::best_of(3, &cases, |(_, attributes, rules)| {
        let check = || as_a_user(project.cargo("check --release")).tags(rules);
        project.file("src/main.rs", "fn main() {}");
        check().ok();
        let function = |n| {
            [
                attributes,
                &*format!(" pub fn f{n}(x: u32) -> u32 {{ x ^ {n} }}\n"),
            ]
            .concat()
        };
        project.file(
            "src/main.rs",
            (0..FUNCTIONS).map(function).collect::<String>() + "fn main() {}",
        );
        measure::seconds(check())
    });
    measure::headings(&["Two contracts, in `cargo check --release`", "µs a function"]);
    for ((label, ..), time) in cases.iter().zip(&times).skip(1) {
        println!(
            "| {label} | {:.0} |",
            (time - times[0]) * 1e6 / f64::from(FUNCTIONS)
        );
    }
}
