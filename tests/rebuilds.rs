//! Every change to the configuration takes effect, and nothing is rebuilt without a change.

use std::fs;

use testkit::{Project, Run};

/// Returns the enabled tags, and checks that repeating the command builds nothing.
#[track_caller]
fn active(command: impl Fn() -> Run) -> String {
    let first = command().ok();
    first.stderr_lacks("Compiling tagassert v");
    let second = command().ok();
    second.stderr_lacks("Compiling");
    assert_eq!(first.stdout, second.stdout);
    first.stdout
}

#[test]
fn each_change_takes_effect_once() {
    let project = Project::new("rebuilds", "tags = ['a', 'b']\nactivate = ['a']");
    project.print_active_tags().cargo("build").ok();
    let run = || project.cargo("run");

    assert_eq!(active(run), "a");
    assert_eq!(active(|| run().tags("b")), "b");
    assert_eq!(active(|| run().tags("")), "");
    assert_eq!(active(run), "a");

    project.file(
        "assertions.toml",
        "tags = ['a', 'b', 'c']\nactivate = ['c']",
    );
    assert_eq!(active(run), "c");

    project.file(".cargo/config.toml", "[env]\nASSERT_TAGS = 'a,b'");
    assert_eq!(active(run), "a b");
    project.file(".cargo/config.toml", "[env]\nASSERT_TAGS = '+b'");
    assert_eq!(active(run), "b c");
    assert_eq!(active(|| run().tags("a")), "a");
    project.file(".cargo/config.toml", "");
    assert_eq!(active(run), "c");
}

#[test]
fn a_new_module_is_noticed() {
    let project = Project::new("rebuilds_modules", "tags = ['heap']");
    let run = || project.cargo("run").tags("rebuilds_modules::heap");
    project.file(
        "src/main.rs",
        "fn main() { print!(\"{}\", tagassert::enabled!(_)) }",
    );
    run().ok();
    assert_eq!(active(run), "false");
    project.file(
        "src/main.rs",
        "mod heap { pub const ON: bool = tagassert::enabled!(_); }
        fn main() { print!(\"{}\", heap::ON) }",
    );
    assert_eq!(active(run), "true");
}

#[test]
fn a_file_is_watched_if_the_build_script_names_another_like_it() {
    let project = Project::new("rebuilds_namesake", "tags = ['store::heap']");
    let run = || project.cargo("run").tags("rebuilds_namesake::store::heap");
    project
        .edit(
            "build.rs",
            "fn main() {",
            "fn main() { _ = \"vendor/mod.rs\";",
        )
        .file(
            "src/main.rs",
            "mod store; fn main() { print!(\"{}\", store::ON) }",
        )
        .file("src/store/mod.rs", "pub const ON: bool = false;");
    run().ok();
    project.file(
        "src/store/mod.rs",
        "pub use heap::ON; mod heap { pub const ON: bool = tagassert::enabled!(_); }",
    );
    assert_eq!(active(run), "true");
}

#[test]
fn a_module_in_a_new_target_is_noticed() {
    let project = Project::new("rebuilds_targets", "tags = ['heap']");
    let run = |example| {
        let cargo = project.cargo(&format!("run --example {example}"));
        cargo.tags("rebuilds_targets::heap")
    };
    project
        .file("examples/rebuilds_first.rs", "fn main() {}")
        .file("examples/notes.txt", "");
    run("rebuilds_first").clean();
    project.file(
        "examples/rebuilds_second.rs",
        "mod heap { pub const ON: bool = tagassert::enabled!(_); }
        fn main() { print!(\"{}\", heap::ON) }",
    );
    assert_eq!(active(|| run("rebuilds_second")), "true");
}

#[test]
fn a_module_in_a_new_file_is_noticed() {
    let project = Project::new("rebuilds_files", "tags = ['db::heap']");
    let cargo = |command| project.cargo(command).tags("rebuilds_files::db::heap");
    let heap = "pub mod heap { pub const ON: bool = tagassert::enabled!(_); }";
    let main = "fn main() { print!(\"{}\", db::heap::ON) }";
    let remove = |path| fs::remove_dir_all(project.dir.join(path)).unwrap();

    // The build script's result is kept, although the rest of the build fails.
    for (declaration, path) in [
        ("mod db;", "src/db.rs"),
        ("mod db;", "src/db/mod.rs"),
        ("mod db { include!(\"parts/db.rs\"); }", "src/parts/db.rs"),
    ] {
        project.file("src/main.rs", format!("{declaration} {main}"));
        cargo("build").fails();
        project.file(path, heap);
        assert_eq!(active(|| cargo("run")), "true", "{path}");
        remove("src");
        // A rule that matches a module watches no source file.
        project.manifest("");
    }

    // A directory that is moved into place keeps its old time.
    project.file("src/main.rs", "fn main() {}").file(
        "drafts/rebuilds_draft.rs",
        format!("mod db {{ {heap} }} {main}"),
    );
    active(|| cargo("run"));
    fs::rename(project.dir.join("drafts"), project.dir.join("examples")).unwrap();
    assert_eq!(active(|| cargo("run --example rebuilds_draft")), "true");
}

#[test]
fn a_new_target_is_noticed_after_the_package_has_moved() {
    let mut project = Project::new("rebuilds_moved", "tags = ['heap']");
    let rule = "rebuilds_moved::heap";
    project
        .file("src/lib.rs", "")
        .cargo("build")
        .tags(rule)
        .ok();
    let elsewhere = project.dir.with_file_name("elsewhere");
    fs::rename(&project.dir, &elsewhere).unwrap();
    project.dir = elsewhere;
    project.file(
        "examples/rebuilds_late.rs",
        "mod heap { pub const ON: bool = tagassert::enabled!(_); }
        fn main() { print!(\"{}\", heap::ON) }",
    );
    let run = || project.cargo("run --example rebuilds_late").tags(rule);
    assert_eq!(active(run), "true");
}

#[test]
fn a_module_in_a_macro_of_another_file_is_noticed() {
    let project = Project::new("rebuilds_template", "tags = ['heap']");
    let run = || project.cargo("run").tags("rebuilds_template::heap");
    let define = |body: &str| {
        project.file(
            "src/macros.rs",
            format!("macro_rules! make {{ () => {{ {body} }} }}"),
        );
    };
    project.file(
        "src/main.rs",
        "#[macro_use] mod macros; make!(); fn main() { print!(\"{ON}\") }",
    );
    define("const ON: bool = false;");
    run().ok();
    define("use heap::ON; mod heap { pub const ON: bool = tagassert::enabled!(_); }");
    assert_eq!(active(run), "true");
}

#[test]
fn files_that_a_build_or_a_test_writes_cause_no_rebuild() {
    let project = Project::new("rebuilds_writes", "tags = ['t']");
    let check = "pub fn check() { tagassert::tag_assert!(_, true) }";
    let script = r#"fn main() {
        tagassert_build::configure();
        std::thread::sleep(std::time::Duration::from_millis(20));
        std::fs::write("src/made.rs", "").unwrap();
        for name in ["computed", "pasted"] {
            std::fs::write(std::path::Path::new("src").join(name).with_extension("rs"), "").unwrap();
        }
        std::fs::write(format!("{}/src/included.rs", env!("CARGO_MANIFEST_DIR")), "").unwrap();
    }"#;
    project
        .file("build.rs", script)
        .file(
            "src/lib.rs",
            "pub mod made; pub mod computed; pub mod tree; include!(\"included.rs\"); include!(\"pasted.rs\");",
        )
        .file("src/tree.rs", check)
        .file("tests/suite.rs", "")
        .file("examples/demo/Cargo.toml", "");
    let outputs = [
        "src/notes.txt",
        "tests/last.out",
        "examples/demo/target/program",
    ];
    let write_outputs = || outputs.map(|path| project.file(path, ""));
    write_outputs();
    for rules in [
        "rebuilds_writes::tree",
        "rebuilds_writes::made",
        "all,-rebuilds_writes::tree",
        ".*::tree",
        "rebuilds_writes::.*::misspelt",
    ] {
        project.cargo("check").tags(rules).ok();
        write_outputs();
        let second = project.cargo("check -v").tags(rules).ok();
        second.stderr_has("Fresh rebuilds_writes");
    }
}

#[test]
fn a_rule_for_a_tag_watches_what_the_build_script_reads_but_not_what_it_writes() {
    let project = Project::new("rebuilds_generated", "tags = ['heap']");
    let script = r#"fn main() {
        _ = "src/read.rs";
        std::thread::sleep(std::time::Duration::from_millis(20));
        std::fs::write("src/early.rs", "").unwrap();
        tagassert_build::configure();
        std::fs::write("src/late.rs", "").unwrap();
    }"#;
    let main =
        r#"mod late; include!("early.rs"); include!("read.rs"); fn main() { print!("{ON}") }"#;
    project
        .file("build.rs", script)
        .file("src/main.rs", main)
        .file("src/read.rs", "const ON: bool = false;");
    let cargo = |command| project.cargo(command).tags("rebuilds_generated::heap");
    cargo("build").ok();
    cargo("build -v")
        .ok()
        .stderr_has("Fresh rebuilds_generated");

    project.file(
        "src/read.rs",
        "use heap::ON; mod heap { pub const ON: bool = tagassert::enabled!(_); }",
    );
    assert_eq!(active(|| cargo("run")), "true");
}

#[test]
fn a_warning_follows_the_modules_and_nothing_else_is_watched() {
    let project = Project::new("rebuilds_stale", "");
    let inner = "pub mod inner { pub fn check() { tagassert::tag_assert!(_, true) } }";
    project
        .file("src/lib.rs", "pub mod outer;")
        .file("tests/suite.rs", "");
    let check = || {
        project
            .cargo("check -v")
            .tags("rebuilds_stale::outer::inner")
    };
    check().fails().stderr_has("matches no tag or module");
    project.file("src/outer.rs", inner);
    check().clean();

    project.file("tests/suite.rs", "// An edit.");
    check().ok().stderr_has("Fresh rebuilds_stale");

    project.edit("src/outer.rs", "inner", "renamed");
    check().ok().stderr_has("matches no tag or module");
}

#[test]
fn a_warning_follows_the_modules_if_the_build_script_reads_from_src() {
    let project = Project::new("rebuilds_native", "");
    let inner = "pub mod inner { pub fn check() { tagassert::tag_assert!(_, true) } }";
    project
        .edit("build.rs", "fn main() {", "fn main() { _ = \"./src/\";")
        .file("src/lib.rs", "pub mod outer;")
        .file("src/outer.rs", inner);
    let check = || project.cargo("check").tags("rebuilds_native::outer::inner");
    for (file, name) in [("src/outer.rs", "inner"), ("src/lib.rs", "outer")] {
        check().clean();
        let original = project.read(file);
        project.file(file, original.replace(name, "renamed"));
        project.file("src/renamed.rs", inner);
        check().ok().stderr_has("matches no tag or module");
        project.file(file, original);
    }
    check().clean();
}

/// A compiler cache keys on the arguments, so they must differ wherever an expansion can.
#[test]
fn rustc_is_told_of_every_change_that_macros_can_see() {
    let project = Project::new("rebuilds_cfgs", "");
    project.print_active_tags();
    let mut seen = Vec::new();
    for (file, rules) in [
        ("tags.a = 'one'", "a"),
        ("tags.a = 'two'", "a"),
        ("tags.a = 'two'", "a=warn"),
        ("typecheck = true\ntags.a = 'two'", "a=warn"),
        ("tags.a = 'two'", "a,rebuilds_cfgs::x"),
        ("tags.a = 'two'", "a,rebuilds_cfgs::y"),
    ] {
        let log = project
            .file("assertions.toml", file)
            .cargo("check -v")
            .tags(rules)
            .ok()
            .stderr;
        let rustc = log
            .lines()
            .find(|line| line.contains("--crate-name rebuilds_cfgs"))
            .unwrap();
        let cfgs: Vec<_> = rustc
            .split(" --")
            .filter(|argument| argument.starts_with("cfg "))
            .collect();
        assert!(!seen.contains(&cfgs.concat()), "{cfgs:?}");
        seen.push(cfgs.concat());
    }
}

/// Cargo compiles doctests after it has released its lock on the target directory.
#[test]
fn a_doctest_keeps_its_tags_while_another_build_changes_them() {
    let project = Project::new("rebuilds_race", "");
    project.file(
        "src/lib.rs",
        r#"//! ```should_panic
        //! tagassert::tag_assert!(_, 1 > 2);
        //! ```
        #[test]
        fn an_editor_checks() {
            let mut cargo = std::process::Command::new(env!("CARGO"));
            assert!(cargo.arg("check").env_remove("ASSERT_TAGS").status().unwrap().success());
        }"#,
    );
    let output = project.cargo("test").tags("all").ok();
    assert_eq!(output.stdout.matches("ok. 1 passed").count(), 2);
}

#[test]
fn building_tagassert_by_name_gives_it_no_tags() {
    let project = Project::new("rebuilds_primary", "");
    project.print_active_tags();
    let messages = project
        .cargo("check -p tagassert --message-format json")
        .clean();
    messages.stdout_has("build-script-executed");
    assert!(!messages.stdout.contains("assert_tag"));
}

#[test]
fn an_unfinished_line_of_output_hides_no_directive() {
    let project = Project::new("rebuilds_open_line", "");
    project.print_active_tags().file(
        "build.rs",
        r#"fn main() {
            print!("working... ");
            tagassert_build::Builder::new()
                .tag("a", "")
                .activate_if(|tag| { print!("skipping {tag}... "); false })
                .configure();
        }"#,
    );
    assert_eq!(project.cargo("run").tags("none").ok().stdout, "");
    assert_eq!(active(|| project.cargo("run").tags("a")), "a");

    // The manifest is the first file to be watched after the predicates have run.
    let log = project.cargo("check -vv").ok().stdout;
    assert!(log.contains("] cargo:rerun-if-changed=Cargo.toml"), "{log}");
}
