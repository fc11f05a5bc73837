//! Tests of `cargo tagassert init`.

mod common;

use common::tagassert;
use testkit::{Project, Run};

const MAIN: &str = "fn main() { print!(\"{}\", tagassert::enabled!(_)) }";

fn init(project: &Project, options: &str) -> Run {
    tagassert(project, &format!("init {options} --path")).args([testkit::checkout()])
}

#[test]
fn a_new_package_works_and_a_second_run_changes_nothing() {
    let project = Project::plain("init_new");
    project.file("src/main.rs", MAIN);
    let output = init(&project, "").clean();
    assert_eq!(output.stdout, "");
    output
        .stderr_has("Created build.rs")
        .stderr_has("Updated Cargo.toml");
    assert_eq!(project.cargo("run").clean().stdout, "true");
    assert_eq!(project.cargo("run --release").clean().stdout, "false");

    project.commit();
    init(&project, "").clean().stderr_has("already set up");
    assert_eq!(project.command("git", "status --porcelain").ok().stdout, "");

    // The template's examples are valid.
    project.edit("assertions.toml", "# bounds", "bounds").edit(
        "assertions.toml",
        "# audit",
        "audit",
    );
    project.cargo("run").tags("+audit").clean();
}

#[test]
fn the_manifest_keeps_its_style_and_nothing_is_overwritten() {
    let manifest = |build: &str, include: &str, dependency: &str, end: &str| {
        format!(
            "\u{feff}# Mine\n[package]\nname    = 'init_style'\nedition = \"2018\"\n\
             build = {build} # off\ninclude = [\n  \"src\", # code\n{include}]\n\n\
             [dependencies]  # none\n{dependency}\n[workspace]\n{end}"
        )
        .replace('\n', "\r\n")
    };
    let project = Project::empty("init_style");
    project
        .file("Cargo.toml", manifest("false", "", "", ""))
        .file("src/lib.rs", "//! Docs\n#![cfg_attr(not(test), no_std)]")
        .file("build.rs", "not a build script")
        .file("assertions.toml", "tags = ['mine']");
    tagassert(&project, "init --git file:///somewhere").clean();

    let source = "version = \"0.1\", git = \"file:///somewhere\"";
    assert_eq!(
        project.read("Cargo.toml"),
        manifest(
            "\"build_tagassert.rs\"",
            "  \"build_tagassert.rs\",\n  \"assertions.toml\",\n",
            &format!("tagassert = {{ {source}, default-features = false }}\n"),
            &format!("\n[build-dependencies]\ntagassert-build = {{ {source} }}\n"),
        )
    );
    assert_eq!(project.read("build.rs"), "not a build script");
    assert_eq!(project.read("assertions.toml"), "tags = ['mine']");
}

#[test]
fn an_existing_build_script_is_extended() {
    let script = |call: &str| {
        format!(
            "// fn main() {{\r\nfn main() {{\r\n\t#![allow(unused)]{call}\r\n\treturn;\r\n}}\r\n"
        )
    };
    let project = Project::plain("init_script");
    project
        .edit(
            "Cargo.toml",
            "edition",
            "build = 'tools/b.rs'\ninclude = ['src', 'tools']\nedition",
        )
        .file("tools/b.rs", script(""))
        .file("src/main.rs", MAIN);
    init(&project, "")
        .ok()
        .stderr_has("print `cargo:rerun-if-changed=PATH`");
    init(&project, "").clean();
    assert_eq!(
        project.read("tools/b.rs"),
        script("\r\n\ttagassert_build::configure();")
    );
    assert!(
        project
            .read("Cargo.toml")
            .contains("include = ['src', 'tools', \"assertions.toml\"]")
    );
    assert_eq!(project.cargo("run").clean().stdout, "true");
}

#[test]
fn what_is_not_safe_is_explained() {
    let project = Project::plain("init_unsafe");
    project
        .file("build.rs", "make_main!();")
        .file("src/main.rs", MAIN);
    let output = init(&project, "").fails();
    output.stderr_has("add `tagassert_build::configure();` to the `main` of build.rs yourself");
    assert_eq!(project.read("build.rs"), "make_main!();");

    tagassert(&project, "init --path src")
        .fails()
        .stderr_has("src is not a checkout of tagassert");
}

#[test]
fn workspace_members_are_chosen_as_in_cargo() {
    let project = Project::empty("init_workspace");
    project.file(
        "Cargo.toml",
        "[workspace]\nmembers = ['one', 'two']\nresolver = '3'\n",
    );
    for name in ["one", "two"] {
        let manifest = format!("[package]\nname = '{name}'\nedition = '2024'\n");
        project
            .file(&format!("{name}/Cargo.toml"), manifest)
            .file(&format!("{name}/src/lib.rs"), "");
    }
    init(&project, "")
        .fails()
        .stderr_has("choose with `-p NAME`");
    init(&project, "-p tow")
        .fails()
        .stderr_has("did you mean `two`?");

    // A relative path is relative to the shell, and is written relative to the manifest.
    let checkout = pathdiff::diff_paths(testkit::checkout(), &project.dir).unwrap();
    tagassert(&project, "init -p two --path")
        .args([&checkout])
        .clean();
    assert!(
        project
            .read("two/Cargo.toml")
            .contains(&format!("path = \"../{}\"", checkout.display()))
    );
    assert!(!project.dir.join("one/build.rs").exists());

    project.manifest("[workspace.dependencies]\ntagassert = '0.1'\ntagassert-build = '0.1'");
    tagassert(&project, "init --manifest-path one/Cargo.toml").clean();
    assert!(
        project
            .read("one/Cargo.toml")
            .contains("tagassert = { workspace = true }")
    );
}

#[cfg(unix)]
#[test]
fn a_linked_manifest_does_not_move_the_package() {
    let project = Project::plain("init_linked");
    project
        .file("src/main.rs", MAIN)
        .file("manifests/real.toml", project.read("Cargo.toml"));
    let link = project.dir.join("Cargo.toml");
    std::fs::remove_file(&link).unwrap();
    std::os::unix::fs::symlink("manifests/real.toml", &link).unwrap();
    init(&project, "").clean();
    assert!(link.is_symlink());
    assert_eq!(project.cargo("run").clean().stdout, "true");
}

#[test]
fn a_workspace_shares_its_entries_and_std_is_forwarded() {
    let project = Project::plain("init_shared");
    let member = "[package]\nname = 'init_bare'\nedition = '2024'\n[features]\nstd = []\n";
    project
        .edit("Cargo.toml", "[workspace]", "[workspace]\nmembers = ['bare']")
        .file("src/main.rs", "fn main() { tagassert::tag_assert!(_, false) }")
        .file("bare/Cargo.toml", member)
        .file("bare/src/lib.rs", "#![cfg_attr(not(feature = \"std\"), no_std)]\n#[test] fn warns() { tagassert::tag_assert!(_, false) }");
    init(&project, "--workspace").clean();
    init(&project, "--workspace")
        .clean()
        .stderr_has("already set up");
    let root = project.read("Cargo.toml");
    let member = project.read("bare/Cargo.toml");
    assert!(
        root.contains("[workspace.dependencies]\ntagassert = { version"),
        "{root}"
    );
    assert!(
        member.contains("std = [\"tagassert/std\"]")
            && member.contains("tagassert = { workspace = true }")
    );

    let warn = |command| project.cargo(command).tags("all=warn");
    warn("run").ok().stderr_has("warning: check failed 1 time");
    warn("test --lib -p init_bare --features std").ok();
    warn("test --lib -p init_bare")
        .fails()
        .stdout_has("nowhere to report");
}

#[test]
fn a_package_that_we_depend_on_is_refused() {
    let ours = Run::new(env!("CARGO").as_ref(), testkit::checkout());
    let command = "tree -e normal,build --prefix none --format {p} -F log,tracing -p tagassert -p tagassert-build";
    let tree = ours.args(command.split(' ')).ok().stdout;
    let names: std::collections::BTreeSet<_> = tree
        .lines()
        .filter_map(|line| line.split_whitespace().next())
        .collect();
    let list: String = names.into_iter().flat_map(|name| [name, "\n"]).collect();
    testkit::assert_snapshot("cli/src/setup/depended_on.txt", &list);

    let project = Project::plain("winnow");
    let manifest = project.file("src/lib.rs", "").read("Cargo.toml");
    init(&project, "")
        .fails()
        .stderr_has("tagassert depends on winnow");
    assert_eq!(project.read("Cargo.toml"), manifest);
}

#[test]
fn without_a_flag_the_source_is_the_workspaces_or_else_this_commands() {
    let checkout = testkit::checkout().display();
    let member = |entry| format!("[package]\nname = 'other'\n[dependencies]\n{entry}");
    for (other, root, expected) in [
        ("", "", format!("path = \"{checkout}/builder\"")),
        (
            "tagassert = { git = 'file:///r', branch = 'a/b' }",
            "",
            "git = \"file:///r\", branch = \"a/b\"".to_owned(),
        ),
        (
            "tagassert.path = '../../lib'",
            "",
            "path = \"../lib/builder\"".to_owned(),
        ),
        (
            "",
            "[patch.crates-io]\ntagassert.path = 'x'",
            "tagassert-build = \"0.1\"".to_owned(),
        ),
    ] {
        let project = Project::plain("init_default_source");
        project
            .edit(
                "Cargo.toml",
                "[workspace]",
                "[workspace]\nmembers = ['other']",
            )
            .manifest(root)
            .file("src/main.rs", MAIN)
            .file("other/Cargo.toml", member(other))
            .file("other/src/lib.rs", "")
            .file(
                "../lib/Cargo.toml",
                "[package]\nname = 'tagassert'\n[workspace]",
            )
            .file("../lib/src/lib.rs", "");
        tagassert(&project, "init").clean();
        let manifest = project.read("Cargo.toml");
        assert!(manifest.contains(&expected), "{manifest}");
    }
}
