//! Under `-C instrument-coverage`, a contract changes the count of no line that the author wrote.

use std::collections::BTreeMap;

use testkit::Project;

const SOURCE: &str = include_str!("fixtures/lines.rs");

/// Returns the count of each line that has one. Attributes and a lone `{` are left out, because
/// they may gain a count.
fn counts(project: &Project, rules: &str) -> BTreeMap<usize, u64> {
    project
        .cargo("rustc -- -C instrument-coverage")
        .tags(rules)
        .clean();
    project.program().env("LLVM_PROFILE_FILE", "raw").ok();
    project
        .command("llvm-profdata-19", "merge raw -o merged")
        .ok();
    let report = project
        .command("llvm-cov-19", "export -format=lcov -instr-profile=merged")
        .args([
            project.executable("debug"),
            "--sources".into(),
            "src/main.rs".into(),
        ])
        .ok();
    let count = |line: &str| {
        let (line, count) = line.strip_prefix("DA:")?.split_once(',')?;
        Some((line.parse().ok()?, count.parse().ok()?))
    };
    let is_written = |(line, _): &(usize, u64)| {
        let text = SOURCE.lines().nth(line - 1).unwrap();
        !text.contains("#[") && text != "{"
    };
    report
        .stdout
        .lines()
        .filter_map(count)
        .filter(is_written)
        .collect()
}

#[test]
#[ignore = "needs LLVM's tools; .ci/platforms runs it"]
fn each_line_has_the_count_that_it_has_with_the_tag_off() {
    let project = Project::new("line_coverage", "tags = ['t']");
    project
        .dependency("async-trait = '0.1'")
        .file("src/main.rs", SOURCE);
    let [off, on] = ["none", "t"].map(|rules| counts(&project, rules));
    assert!(off.values().filter(|&&count| count == 0).count() >= 12);
    let changed: Vec<_> = SOURCE
        .lines()
        .zip(1..)
        .filter(|(_, line)| off.get(line) != on.get(line))
        .map(|(text, line)| {
            format!(
                "{line}: {:?} to {:?}: {text}",
                off.get(&line),
                on.get(&line)
            )
        })
        .collect();
    assert!(changed.is_empty(), "{}", changed.join("\n"));
}
