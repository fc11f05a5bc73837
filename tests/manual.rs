//! The README and the docs say what is true. Their Rust examples are doctests; see `src/lib.rs`.

use std::fs;
use std::path::PathBuf;

use testkit::Project;

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(testkit::checkout().join("docs"))
        .unwrap()
        .map(|it| it.unwrap().path());
    let read = |path: PathBuf| (path.clone(), fs::read_to_string(path).unwrap());
    docs.chain([testkit::checkout().join("README.md")])
        .map(read)
        .collect()
}

/// The fenced blocks of a page that start with `start`.
fn blocks<'a>(page: &'a str, start: &'a str) -> impl Iterator<Item = &'a str> {
    (page.split("```").skip(1).step_by(2))
        .filter_map(|block| Some(block.split_once('\n')?.1))
        .filter(move |block| block.trim_start().starts_with(start))
}

#[test]
fn the_readmes_first_screen_works() {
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
        blocks(page, "# assertions.toml").next().unwrap(),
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
    (project
        .cargo("run --release")
        .env("ASSERT_WAKE", "heap")
        .ok())
    .stderr_has("warning: failure 1");
}

#[test]
fn every_page_with_rust_in_it_is_a_doctest() {
    for (path, _) in pages().iter().filter(|(_, page)| page.contains("```rust")) {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(
            include_str!("../src/lib.rs").contains(&format!("/{name}\")]")),
            "{name}"
        );
    }
}

#[test]
fn every_link_leads_somewhere() {
    for (path, page) in pages() {
        let links = page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                path.clone()
            } else {
                path.with_file_name(file)
            };
            let target = fs::read_to_string(target).expect(link);
            let slug = |line: &str| {
                Some(
                    line.strip_prefix('#')?
                        .trim_matches(['#', ' '])
                        .to_lowercase()
                        .replace(['`', '!'], "")
                        .replace(' ', "-"),
                )
            };
            assert!(
                anchor.is_empty() || target.lines().filter_map(slug).any(|it| it == anchor),
                "{link}"
            );
        }
    }
}

#[test]
fn the_recipes_for_levels_work() {
    let page = include_str!("../docs/adopting.md");
    let block = |start| blocks(page, start).next().unwrap();
    let project = Project::new("solver", block("# assertions.toml"));
    let (_, own) = block("# Cargo.toml").split_once('\n').unwrap();
    let report = "for tag in tagassert::tags!().iter().filter(|tag| tag.active) { print!(\"<{}>\", tag.name) }";
    project
        .manifest(own)
        .file("src/lib.rs", format!("pub fn report() {{ {report} }}"))
        .file(
            "src/main.rs",
            "fn main() { solver::report() } #[test] fn levels() { solver::report() }",
        );
    assert_eq!(project.cargo("run --release").clean().stdout, "<simple>");
    assert_eq!(project.cargo("run").clean().stdout, "<simple><moderate>");
    (project.cargo("test --bins -- --nocapture").clean())
        .stdout_has("<simple><moderate><paranoid>");

    let levels = project.neighbour("levels", "");
    std::fs::remove_file(levels.dir.join("build.rs")).unwrap();
    levels.file("src/lib.rs", block("// levels/src/lib.rs"));
    let user = project.neighbour("manual_user", "");
    user.edit(
        "Cargo.toml",
        "[dependencies]\ntagassert =",
        "[dependencies]\nlevels.path = '../levels'\n#",
    )
    .file("build.rs", block("// build.rs"))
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

    project.file("assertions.toml", "activate.test = ['all']");
    project
        .cargo("check")
        .fails()
        .stderr_has("see \"Every level in tests\"");
    assert!(page.contains("### Every level in tests"));
}
