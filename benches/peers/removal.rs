//! What inactive sites leave in a release build.

use testkit::Project;

use crate::measure::{self, as_a_user};

pub(crate) fn run() {
    let project = Project::new("bench_removal", "tags = ['heap']");
    let template = include_str!("programs/removal.rs");
    let mut deleted = None;
    measure::headings(&[
        "Checks",
        "`.text`",
        "`.rodata`",
        "Closure",
        "Future",
        "Same bytes as deleted",
    ]);
    for (label, start) in [
        ("deleted", "//"),
        ("`tag_assert!`, off", "tagassert::tag_assert!(heap, "),
        ("`debug_assert!`, off", "debug_assert!("),
    ] {
        project.file("src/main.rs", template.replace("CHECK(", start));
        let sizes = as_a_user(project.cargo("run --release")).ok().stdout;
        let sections = testkit::sections(
            &measure::executable(&project, "release"),
            [".text", ".rodata"],
        );
        let same = if *deleted.get_or_insert_with(|| sections.clone()) == sections {
            "yes"
        } else {
            "no"
        };
        println!(
            "| {label} | {} | {} | {sizes} | {same} |",
            sections[0].len(),
            sections[1].len()
        );
    }
}
