//! What rules cost in a workspace whose members have 1,000 lines and one tag each.

use std::fs;

use testkit::{Project, Run};

use crate::measure::{self, as_a_user};

pub(crate) fn run() {
    measure::headings(&[
        "Members",
        "CPU s, correct rule",
        "Misspelt name",
        "Ratio",
        "Misspelt regex",
        "Ratio",
        "Rebuilt for `ASSERT_TAGS_MY_PKG`",
    ]);
    for members in [40, 400] {
        let root = workspace(members);
        let check = || as_a_user(root.cargo("check --workspace"));
        check().ok();
        let times = measure::best_of(2, &["tag_of_7", "tag_fo_[7]+", "tag_fo_7"], |rules| {
            cpu_seconds(&root, rules)
        });
        let own = check()
            .tags("tag_fo_7")
            .env(&format!("ASSERT_TAGS_W{members}_7"), "all");
        let rebuilt = builds(own);
        let correct = times[0];
        let regex = times[1];
        let name = times[2];
        println!(
            "| {members} | {correct:.1} | {name:.1} | {:.2} | {regex:.1} | {:.2} | {rebuilt} |",
            name / correct,
            regex / correct
        );
    }

    let root = workspace(40);
    let check_builds = builds(measure::tagassert(&root, "check --workspace"));

    let scripts = ["fn main() {}", "fn main() { tagassert_build::configure() }"];
    let mut megabytes = Vec::new();
    let times = measure::best_of(3, &scripts, |script| {
        for n in 0..40 {
            root.file(&format!("w40_{n}/build.rs"), script)
                .file(&format!("w40_{n}/src/lib.rs"), "");
        }
        let seconds = cpu_seconds(&root, "");
        megabytes.push(script_bytes(&root) / 1e6);
        seconds
    });
    measure::headings(&[
        "Crate builds in `check --workspace`",
        "CPU ms that a member's script adds",
        "Script MB",
        "An empty script's",
    ]);
    println!(
        "| {check_builds} | {:.0} | {:.1} | {:.1} |",
        (times[1] - times[0]) / 40.0 * 1e3,
        megabytes[1],
        megabytes[0]
    );
}

fn workspace(members: usize) -> Project {
    let root = Project::empty(&format!("bench_workspace_{members}"));
    root.file(
        "Cargo.toml",
        "[workspace]\nmembers = ['w*']\nresolver = '3'",
    );
    for n in 0..members {
        let function = |f| {
            format!(
                "pub fn f{f}(x: u32) -> u32 {{\n    let y = x ^ {f};\n    tagassert::tag_assert!(tag_of_{n}, y > 0);\n    y + 1\n}}\n"
            )
        };
        let member = root.neighbour(&format!("w{members}_{n}"), &format!("tags.tag_of_{n} = ''"));
        member.file("src/lib.rs", (0..200).map(function).collect::<String>());
    }
    root
}

fn cpu_seconds(root: &Project, rules: &str) -> f64 {
    measure::cpu_seconds(as_a_user(measure::timed(root, "check --workspace")).tags(rules))
}

fn builds(run: Run) -> usize {
    run.ok().stderr.matches("Compiling w").count()
}

fn script_bytes(root: &Project) -> f64 {
    let messages = as_a_user(root.cargo("check -p w40_0 --message-format json"))
        .ok()
        .stdout;
    let path = messages
        .split('"')
        .find(|text| text.contains("/w40_0-") && text.ends_with("build-script-build"));
    f64::from(u32::try_from(fs::metadata(path.expect(&messages)).unwrap().len()).unwrap())
}
