//! The compile time and the size that 5,000 sites add.

use testkit::Project;

use crate::measure::{self, as_a_user};

struct Case {
    label: &'static str,
    /// A site, where `L` and `R` stand for the operands.
    site: &'static str,
    rules: &'static str,
    debug_assertions: bool,
    is_inline: bool,
    /// The position of the case to compare with.
    peer: usize,
}

const fn case(label: &'static str, site: &'static str, rules: &'static str, peer: usize) -> Case {
    Case {
        label,
        site,
        rules,
        debug_assertions: false,
        is_inline: false,
        peer,
    }
}

const CASES: &[Case] = &[
    case("no checks", "", "", 0),
    case("`debug_assert!`, off", "debug_assert!(L == R);", "", 1),
    case(
        "`tag_assert!`, off",
        "tagassert::tag_assert!(heap, L == R);",
        "",
        1,
    ),
    case(
        "`tag_assert!`, off, with `typecheck`",
        "tagassert::tag_assert!(kept, L == R);",
        "",
        1,
    ),
    case(
        "`tag_assert!(_)`, another module enabled",
        "tagassert::tag_assert!(_, L == R);",
        "bench_sites::other",
        1,
    ),
    Case {
        is_inline: true,
        ..case(
            "The same, with both modules in one file",
            "tagassert::tag_assert!(_, L == R);",
            "bench_sites::other",
            1,
        )
    },
    Case {
        debug_assertions: true,
        ..case("`debug_assert!`, on", "debug_assert!(L == R);", "", 1)
    },
    case("`assert_eq!`", "assert_eq!(L, R);", "", 7),
    case(
        "`tag_assert!`, on",
        "tagassert::tag_assert!(heap, L == R);",
        "heap",
        7,
    ),
    case(
        "The same, in async code or a `macro_rules!`",
        // The macro only looks for the keyword, so the block need not be compiled.
        "tagassert::tag_assert!(heap, L == R); #[cfg(false)] let _ = async {};",
        "heap",
        7,
    ),
    case(
        "`tag_assert_eq!`, on",
        "tagassert::tag_assert_eq!(heap, L, R);",
        "heap",
        7,
    ),
    case("`assert2::assert!`", "assert2::assert!(L == R);", "", 7),
];

/// The sections that a site can add to, code first.
const SECTIONS: [&str; 6] = [
    ".text",
    ".rodata",
    ".data.rel.ro",
    ".rela.dyn",
    ".eh_frame",
    ".gcc_except_table",
];

pub(crate) fn run() {
    let project = Project::new("bench_sites", "tags.heap = ''\ntags.kept.typecheck = true");
    project.dependency("assert2 = '0.4'");
    for (profile, directory) in [("dev", "debug"), ("release", "release")] {
        let mut sizes = Vec::new();
        let times = measure::best_of(3, CASES, |case| {
            let time = build(&project, case, profile);
            let sections = testkit::sections(&measure::executable(&project, directory), SECTIONS);
            let all: usize = sections.iter().map(Vec::len).sum();
            sizes.push(
                [sections[0].len(), all].map(|bytes| f64::from(u32::try_from(bytes).unwrap())),
            );
            time
        });

        let added = |at: usize| {
            [
                times[at] - times[0],
                sizes[at][0] - sizes[0][0],
                sizes[at][1] - sizes[0][1],
            ]
        };
        let title = format!("5,000 checks, {profile}");
        measure::headings(&[
            &title,
            "Seconds",
            "Ratio",
            "Code per check",
            "Ratio",
            "Code and data per check",
            "Ratio",
        ]);
        for (at, case) in CASES.iter().enumerate().skip(1) {
            let [time, code, all] = added(at);
            let peer = added(case.peer);
            let size_ratio = |own: f64, peer: f64| {
                if case.peer == 1 {
                    String::new()
                } else {
                    format!("{:.2}", own / peer)
                }
            };
            println!(
                "| {} | {time:.2} | {:.2} | {:.0} | {} | {:.0} | {} |",
                case.label,
                time / peer[0],
                code / 5000.0,
                size_ratio(code, peer[1]),
                all / 5000.0,
                size_ratio(all, peer[2]),
            );
        }
    }
}

/// Only the crate is timed: its dependencies and its build script have run.
fn build(project: &Project, case: &Case, profile: &str) -> f64 {
    let switch = if case.debug_assertions { "on" } else { "off" };
    let command = format!("rustc --profile {profile} -- -Cdebug-assertions={switch}");
    let cargo = || as_a_user(project.cargo(&command)).tags(case.rules);
    project.file("src/main.rs", "mod other {} fn main() {}");
    cargo().ok();
    let site = |n: usize| {
        case.site
            .replace('L', &format!("v[{n}] ^ x"))
            .replace('R', "y")
    };
    measure::write_program(project, 5000, case.is_inline, site);
    measure::seconds(cargo())
}
