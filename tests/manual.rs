//! The README and the docs say what is true. Their Rust examples are doctests; see
//! `src/_manual.rs`. `cli/tests/tutorial.rs` runs the commands that they show.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use testkit::Project;

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(testkit::checkout().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let read = |path: PathBuf| (path.clone(), fs::read_to_string(path).unwrap());
    docs.chain([testkit::checkout().join("README.md")])
        .map(read)
        .collect()
}

/// The fenced blocks of a page that start with `start`.
fn blocks<'a>(page: &'a str, start: &'a str) -> impl Iterator<Item = &'a str> {
    testkit::fenced_blocks(page)
        .map(|(_, block)| block)
        .filter(move |block| block.trim_start().starts_with(start))
}

#[test]
fn the_readmes_example_of_tags_works() {
    let readme = include_str!("../README.md");
    let block = |start| blocks(readme, start).next().unwrap();
    let project = Project::plain("manual_readme");
    project
        .manifest(
            &block("# Cargo.toml").replace("../tagassert", &testkit::checkout().to_string_lossy()),
        )
        .file("build.rs", block("// build.rs"))
        .file("assertions.toml", block("# assertions.toml"))
        .file("src/main.rs", block("// src/main.rs"));
    assert_eq!(project.cargo("run --release").clean().stdout, "4\n");
    project
        .cargo("run --release")
        .tags("heap")
        .fails()
        .stderr_has(block("assertion failed"));
}

#[test]
fn every_configuration_builds_without_a_warning() {
    let project = Project::new("manual_configs", "");
    project
        .manifest("[features]\nparanoid = []")
        .print_active_tags();
    let mut built = 0;
    for (_, page) in pages() {
        for file in blocks(&page, "# assertions.toml") {
            project.file("assertions.toml", file).cargo("check").clean();
            built += 1;
        }
    }
    assert!(built >= 5);
}

#[test]
fn the_rollout_warns_only_in_production() {
    let page = include_str!("../docs/production.md");
    let project = Project::new(
        "manual_rollout",
        blocks(page, "# assertions.toml").last().unwrap(),
    );
    project.file(
        "src/main.rs",
        "fn main() { tagassert::tag_assert!(heap, 1 > 2) }",
    );
    project.cargo("run").fails().stderr_has("[heap]");
    project
        .cargo("run")
        .tags("all")
        .fails()
        .stderr_has("[heap]");
    assert_eq!(project.cargo("run -q --release").ok().stderr, "");
    project
        .cargo("run --release")
        .env("ASSERT_WAKE", "heap")
        .ok()
        .stderr_has("warning: check failed 1 time");
}

/// Whether rustdoc shows the page at `path`.
fn is_in_rustdoc(path: &Path) -> bool {
    let name = path.file_name().unwrap().to_str().unwrap();
    include_str!("../src/_manual.rs").contains(&format!("\"../docs/{name}\""))
}

/// The targets of the links that are written as `[text](target)`.
fn inline_links(page: &str) -> impl Iterator<Item = &str> {
    let tails = page.split("](").skip(1);
    tails.filter_map(|tail| tail.split(')').next())
}

/// The label and the target of each line of the form `[label]: target`.
fn link_definitions(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.lines()
        .filter_map(|line| line.strip_prefix('[')?.split_once("]: "))
}

/// The anchors that GitHub and rustdoc give to the headings of a page.
fn anchors(page: &str) -> impl Iterator<Item = String> {
    let prose = page.split("```").step_by(2).flat_map(str::lines);
    prose.filter(|line| line.starts_with('#')).map(|line| {
        let heading = line.trim_start_matches(['#', ' ']).to_lowercase();
        let mut anchor = heading.replace(' ', "-");
        anchor.retain(|letter| letter.is_alphanumeric() || "-_".contains(letter));
        anchor
    })
}

#[test]
fn every_page_for_users_is_in_rustdoc() {
    for (path, _) in pages() {
        let is_exempt = path.ends_with("README.md") || path.ends_with("internals.md");
        assert!(
            is_exempt || is_in_rustdoc(&path),
            "add {} to src/_manual.rs",
            path.display()
        );
    }
}

#[test]
fn every_link_works_on_github() {
    for (path, page) in pages() {
        let labels = page.split("][").skip(1);
        let prose_labels = labels.filter(|tail| tail.starts_with(char::is_lowercase));
        for label in prose_labels.filter_map(|tail| tail.split(']').next()) {
            assert!(
                link_definitions(&page).any(|(defined, _)| defined == label),
                "{} does not define the link [{label}]",
                path.display()
            );
        }

        let defined = link_definitions(&page).map(|(_, target)| target);
        let links = inline_links(&page).chain(defined);
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                fs::read_to_string(path.with_file_name(file)).expect(link)
            };
            assert!(
                anchor.is_empty() || anchors(&target).any(|known| known == anchor),
                "{} links to {link}, but there is no such heading",
                path.display()
            );
        }
    }
}

#[test]
fn every_link_has_a_definition_for_rustdoc() {
    let mut definitions = BTreeSet::new();
    for (path, page) in pages().iter().filter(|(path, _)| is_in_rustdoc(path)) {
        for link in inline_links(page) {
            assert!(
                link.starts_with('#') || link.starts_with("https:"),
                "{}: the link to {link} would not work in rustdoc; write `[text][page#anchor]`, and \
                 define it at the end of the page",
                path.display()
            );
        }
        for (label, target) in link_definitions(page) {
            // All pages share the definitions, so a label must mean the same on every page.
            assert_eq!(label, target.replace(".md", ""), "{}", path.display());
            definitions.insert(format!("[{label}]: crate::_manual::{label}\n"));
        }
    }
    testkit::assert_snapshot("src/_manual/links.md", &String::from_iter(definitions));
}

#[test]
fn expensive_checks_run_only_in_the_packages_own_tests() {
    let page = include_str!("../docs/recipes.md");
    let block = |start| blocks(page, start).next().unwrap();
    let project = Project::new("solver", block("# assertions.toml"));
    project
        .manifest(block("# Cargo.toml"))
        .file(
            "src/lib.rs",
            r#"pub fn report() { print!("<{}>", tagassert::enabled!(slow)) }"#,
        )
        .file(
            "src/main.rs",
            "fn main() { solver::report() } #[test] fn reports() { solver::report() }",
        );
    assert_eq!(project.cargo("run").clean().stdout, "<false>");
    let tests = project.cargo("test --bins -- --nocapture").clean();
    tests.stdout_has("<true>");

    let heading = "How do I run expensive checks only in my own tests?";
    assert!(page.contains(&format!("## {heading}")));
    project.file("assertions.toml", "activate.test = ['all']");
    project.cargo("check").fails().stderr_has(heading);
}

#[test]
fn the_tests_of_a_panic_pass_whether_the_check_is_enabled_or_not() {
    let page = include_str!("../docs/recipes.md");
    let project = Project::new("manual_should_panic", "tags = ['bounds']");
    project.file("src/lib.rs", blocks(page, "#[test]").collect::<String>());
    for rules in ["all", "none"] {
        let output = project.cargo("test --lib").tags(rules).ok();
        output.stdout_has("2 passed");
    }
}

#[test]
fn members_can_share_assertion_levels() {
    let page = include_str!("../docs/adopting.md");
    let block = |start| blocks(page, start).next().unwrap();
    let project = Project::new("manual_levels", block("# assertions.toml"));
    project
        .manifest("[features]\nparanoid = []")
        .print_active_tags();
    let active = |command| project.cargo(command).clean().stdout;
    assert_eq!(active("run --release"), "simple");
    assert_eq!(active("run"), "simple moderate");
    assert_eq!(
        active("run --features paranoid"),
        "simple moderate paranoid"
    );

    let shared_script = blocks(include_str!("../docs/recipes.md"), "// build.rs").next();
    let levels = project.neighbour("levels", "");
    fs::remove_file(levels.dir.join("build.rs")).unwrap();
    levels.file("src/lib.rs", block("// levels/src/lib.rs"));
    let user = project.neighbour("manual_user", "");
    user.edit(
        "Cargo.toml",
        "[dependencies]\ntagassert =",
        "[dependencies]\nlevels.path = '../levels'\n#",
    )
    .file("build.rs", shared_script.unwrap())
    .file(
        "src/main.rs",
        "fn main() { levels::assert_moderate!(1 > 2, \"linear\"); }",
    );
    project.edit(
        "Cargo.toml",
        "[workspace]",
        "[workspace]\nmembers = ['manual_user']",
    );
    project.cargo("run --release -p manual_user").clean();
    project
        .cargo("run -p manual_user")
        .fails()
        .stderr_has("[moderate]: 1 > 2");
}
