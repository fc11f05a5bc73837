//! Random conditions behave the same in `tag_assert!` as in `assert!`: they compile, have the same
//! result, and evaluate and drop the same things in the same order. In an `async fn`, the future is
//! no larger, and is `Send` in the same cases.
//!
//! `SEEDS=N` tries `N` times as many conditions.

mod generate;

use std::fmt::Write;

use fastrand::Rng;
use testkit::Project;

const CASES: usize = 250;
const HARNESS: &str = include_str!("harness.rs");

fn theirs(n: usize, arguments: &str) -> String {
    generate::function(&format!("theirs{n}"), &format!("assert!({arguments})"))
}

/// Removes the cases that do not compile with `assert!`.
fn keep_valid(project: &Project, cases: &mut Vec<String>) {
    let functions: String = cases
        .iter()
        .enumerate()
        .map(|(n, case)| theirs(n, case))
        .collect();
    let end = "const CASES: &[(&str, fn(), fn())] = &[];";
    project
        .file("src/main.rs", [HARNESS, &functions, end].concat())
        .file("src/cases.rs", "");
    let mut check = project.cargo("check --message-format short").tags("t");
    let errors = String::from_utf8(check.0.output().unwrap().stderr).unwrap();
    let mut line = HARNESS.lines().count();
    cases.retain(|_| {
        line += 1;
        !errors.contains(&format!("src/main.rs:{line}:"))
    });
    assert!(cases.len() > CASES * 3 / 4, "{errors}");
}

/// Returns `main.rs` and the file with the cases.
fn program(cases: &[String]) -> [String; 2] {
    let mut functions = String::new();
    let mut table = String::new();
    for (n, arguments) in cases.iter().enumerate() {
        let ours = if n % 8 == 0 {
            "tag_verify"
        } else {
            "tag_assert"
        };
        functions += &theirs(n, arguments);
        functions += &generate::function(&format!("ours{n}"), &format!("{ours}!(t, {arguments})"));
        writeln!(table, "({arguments:?}, theirs{n}::<T>, ours{n}::<T>),").unwrap();
    }
    let table = format!("const CASES: &[(&str, fn(), fn())] = &[\n{table}];");
    [
        format!("{HARNESS}include!(\"cases.rs\"); {table}"),
        functions,
    ]
}

/// Returns a program that prints the size of each future and whether it is `Send`, first with
/// `assert!` and then with our macro.
fn futures(cases: &[String]) -> String {
    let mut functions = String::new();
    let mut calls = String::new();
    for (n, arguments) in cases.iter().enumerate() {
        functions += &generate::future(&format!("theirs{n}"), &format!("assert!({arguments})"));
        functions +=
            &generate::future(&format!("ours{n}"), &format!("tag_assert!(t, {arguments})"));
        write!(calls, "describe!(theirs{n}::<T>(), ours{n}::<T>());").unwrap();
    }
    let harness = HARNESS.replace("fn main()", "#[cfg(any())] fn unused()");
    format!(
        "{harness}{functions}{}fn main() {{ {calls} }}",
        include_str!("futures.rs")
    )
}

#[test]
fn random_conditions_cost_a_future_no_more_than_in_assert() {
    let project = Project::new("differential_futures", "tags = ['t']");
    for seed in 0..seeds() {
        let mut rng = Rng::with_seed(seed);
        let mut cases = (0..CASES).map(|_| generate::arguments(&mut rng)).collect();
        keep_valid(&project, &mut cases);
        project.file("src/main.rs", futures(&cases));
        // These operands are always borrowed, which the manual lists as a limitation.
        let always = ["same!", "function"];
        let by_warn = [
            "n", "aliased", "pointer", "constant", "float", "counter", "one", "two",
        ];
        for (rules, variables) in [("t", &[][..]), ("t=warn", &by_warn)] {
            let output = project
                .cargo("run -q --message-format short")
                .tags(rules)
                .ok()
                .stdout;
            let judged: Vec<_> = cases
                .iter()
                .zip(output.lines())
                .filter(|(case, _)| !always.iter().any(|text| case.contains(text)))
                .filter(|(case, _)| {
                    !case
                        .split(|c: char| !c.is_alphanumeric())
                        .any(|word| variables.contains(&word))
                })
                .collect();
            assert!(judged.len() > CASES / 3);
            for (case, line) in judged {
                let read = |future: &str| {
                    let (size, is_send) = future.split_once(' ').unwrap();
                    (size.parse::<usize>().unwrap(), is_send == "true")
                };
                let (theirs, ours) = line.split_once(", ").unwrap();
                let theirs = read(theirs);
                let ours = read(ours);
                assert!(
                    ours.0 <= theirs.0 && ours.1 >= theirs.1,
                    "{rules}: {case}: {line}"
                );
            }
        }
    }
}

fn seeds() -> u64 {
    std::env::var("SEEDS").map_or(1, |seeds| seeds.parse().unwrap())
}

#[test]
fn random_conditions_behave_as_in_assert() {
    for (edition, offset) in [2015, 2018, 2021, 2024].into_iter().zip(0..) {
        let project = Project::new(&format!("differential_{edition}"), "tags = ['t']");
        project.edit("Cargo.toml", "\"2024\"", &format!("'{edition}'"));
        for seed in (0..seeds()).map(|seed: u64| 4 * seed + offset) {
            let mut rng = Rng::with_seed(seed);
            let mut cases = (0..CASES).map(|_| generate::arguments(&mut rng)).collect();
            keep_valid(&project, &mut cases);
            let [main, functions] = program(&cases);
            // A check expands to more code in a function that may await.
            let mut starts = ["unsafe {", "let awaits = (); unsafe {"];
            starts.rotate_left(usize::from(seed % 2 == 1));
            for (rules, start) in ["t", "t=warn"].into_iter().zip(starts) {
                project.file("src/main.rs", &main).file(
                    "src/cases.rs",
                    functions.replace("unsafe { tag_", &format!("{start} tag_")),
                );
                let run = project.cargo("run -q --message-format short").tags(rules);
                let summary = run.ok().stdout;
                let (held, failed) = summary.split_once(' ').unwrap();
                let [held, failed] = [held, failed].map(|count| count.parse::<usize>().unwrap());
                assert_eq!(held + failed, cases.len(), "seed {seed}");
                assert!(held.min(failed) > CASES / 10, "seed {seed}: {summary}");
            }
        }
    }
}
