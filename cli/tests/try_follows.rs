//! `try` and `cover` follow the build that Cargo really runs, and leave the rest of it alone.

mod common;

use std::env::{self, consts::EXE_SUFFIX};
use std::fs;

use common::tagassert;
use testkit::{Project, Run};

/// A workspace whose program calls the member `NAME_dep`. Each check prints its package's role.
fn workspace(name: &str) -> Project {
    let project = Project::plain(name);
    project
        .manifest(&format!(
            "[dependencies]\ndep = {{ package = '{name}_dep', path = 'dep' }}"
        ))
        .file(
            "dep/Cargo.toml",
            format!("[package]\nname = '{name}_dep'\nedition = '2024'"),
        )
        .file(
            "dep/src/lib.rs",
            r#"pub fn f() { debug_assert!({ print!("dep "); true }); }
            #[test] #[should_panic] fn fails() { debug_assert!(1 > 2); }"#,
        )
        .file(
            "src/main.rs",
            r#"fn main() { debug_assert!({ print!("app "); true }); dep::f(); }"#,
        );
    project
}

/// Builds `source` as the program `name`, in the directory where [`with_tools`] looks.
fn tool(name: &str, source: &str) -> String {
    Project::plain(name)
        .file("src/main.rs", source)
        .cargo("build")
        .ok();
    let path = testkit::target_dir().join(format!("debug/{name}{EXE_SUFFIX}"));
    path.display().to_string()
}

fn with_tools(run: Run) -> Run {
    let path = env::var_os("PATH").unwrap();
    let dirs = env::split_paths(&path).chain([testkit::target_dir().join("debug")]);
    run.env("PATH", env::join_paths(dirs).unwrap())
}

/// The source of a subcommand that runs the Cargo commands in `STEPS`, which commas separate.
const STEPS: &str = r#"fn main() {
    for step in std::env::var("STEPS").unwrap().split(',') {
        let status = std::process::Command::new("cargo").args(step.split(' ')).status().unwrap();
        if !status.success() { std::process::exit(3) }
    }
}"#;

#[test]
fn a_subcommand_can_choose_the_target_and_the_packages() {
    tool("cargo-steps", STEPS);
    let project = workspace("follow_steps");
    let run = |command, steps| {
        with_tools(tagassert(&project, &format!("{command} -- steps"))).env("STEPS", steps)
    };
    assert_eq!(
        run("try", "run -r --target host-tuple").clean().stdout,
        "app "
    );
    run("cover", "run --target host-tuple")
        .clean()
        .stdout_has("1 of 1 check ran");

    // The first command leaves the member fresh, and not instrumented.
    tagassert(&project, "try -- build -r").clean();
    let both = "build -r --workspace,run -r";
    assert_eq!(run("try", both).clean().stdout, "app dep ");
    assert_eq!(run("try", both).tags("follow_steps").clean().stdout, "app ");
    assert_eq!(tagassert(&project, "try -- run -r").clean().stdout, "app ");
    run("try", "test -r -p follow_steps_dep").clean();
    // Cargo selects the member, but we see only a tool that runs it.
    let through_tool = |rules| run("try", "test -r --lib -p follow_steps_dep").tags(rules);
    through_tool("none").fails().stdout_has("did not panic");
    through_tool("all").clean();

    run("try", "build -r,test -r --lib -p follow_steps_dep")
        .fails()
        .stderr_has("pass `-p follow_steps_dep` or `--workspace`");
    run(
        "try",
        "build --target sparc64-unknown-linux-gnu --lib -p follow_steps_dep",
    )
    .fails()
    .stderr_has("pass `--target sparc64-unknown-linux-gnu` before the `--`");
    for _ in 0..2 {
        run("try", "run -r --target-dir elsewhere")
            .fails()
            .stderr_has("no check was controlled");
    }
    tagassert(&project, "try -- doc")
        .tags("follow_steps")
        .clean();
}

#[test]
fn a_package_that_cargo_selects_unexpectedly_follows_the_rules() {
    let source = r#"fn main() {
        let mut cargo = std::process::Command::new(env!("CARGO"));
        cargo.args(std::env::args().skip(1));
        if std::env::args().any(|argument| argument == "test") { cargo.arg("--workspace"); }
        std::process::exit(cargo.status().unwrap().code().unwrap())
    }"#;
    let eager_cargo = tool("eager-cargo", source);
    let project = workspace("follow_eager");
    let run = |rules| {
        tagassert(&project, "try -- test -r --lib")
            .env("CARGO", &eager_cargo)
            .tags(rules)
    };
    run("all").clean();
    run("none").fails().stdout_has("did not panic");
}

#[test]
fn cover_names_a_package_that_only_the_subcommand_has_selected() {
    tool("cargo-steps-counted", STEPS);
    let project = Project::new("follow_counted", "");
    project
        .edit(
            "Cargo.toml",
            "[workspace]",
            "[workspace]\nmembers = ['follow_counted_other']",
        )
        .file(
            "src/lib.rs",
            "#[test] fn runs() { tagassert::tag_assert!(_, 1 < 2); }",
        )
        .neighbour("follow_counted_other", "")
        .file(
            "src/lib.rs",
            "pub fn f() { tagassert::tag_assert!(_, 2 < 3); }",
        );
    with_tools(tagassert(&project, "cover --deny-unrun -- steps-counted"))
        .env("STEPS", "test --lib --workspace")
        .fails()
        .stderr_has(
            "error: the command selects follow_counted_other, whose checks were not counted",
        );
    tagassert(&project, "cover --deny-unrun -- test --lib --workspace")
        .fails()
        .stdout_has("1 of 2 checks ran");
    tagassert(&project, "check -- check -p follow_counted -p cfg-if").ok();
    tagassert(&project, "check -- check -p follow_counted_other")
        .ok()
        .stderr_has("cargo check -p follow_counted_other");
}

#[test]
fn flags_aliases_and_configuration_reach_the_plan() {
    let project = workspace("follow_flags");
    project
        .file(
            ".cargo/config.toml",
            "alias.go = 'run --release --workspace'",
        )
        .file("more/first.toml", "env.ASSERT_TAGS = 'follow_flags_dep'");
    let run = |arguments: &str| tagassert(&project, &format!("try {arguments}"));
    assert_eq!(run("--workspace -- run -r").clean().stdout, "app dep ");
    assert_eq!(run("-- go").clean().stdout, "app dep ");
    run("-- test --lib -rp follow_flags_dep").clean();
    assert_eq!(
        run("--config more/first.toml -- r -r").clean().stdout,
        "dep "
    );
    for key in ["build.target='host-tuple'", "build.build-dir='between'"] {
        assert_eq!(
            run(&format!("-- run -r --config {key}")).clean().stdout,
            "app "
        );
    }

    let key = "-- run -r --config build.rustc-wrapper='missing-wrapper' --config profile.release.opt-level=1";
    run(key)
        .env("CARGO_BUILD_RUSTC_WRAPPER", "")
        .fails()
        .stderr_has("missing-wrapper");
    project.file(
        ".cargo/config.toml",
        "build.jobs = 'default'\nalias.go = 'run -r --workspace'",
    );
    assert_eq!(
        run("-- go")
            .env("CARGO_BUILD_JOBS", "default")
            .clean()
            .stdout,
        "app dep "
    );

    // Cargo follows `include` from Rust 1.94.
    if !project
        .cargo("--version")
        .ok()
        .stdout
        .starts_with("cargo 1.93.")
    {
        project
            .file(
                ".cargo/config.toml",
                "include = ['../more/first.toml', { path = 'second.toml' }]\nalias.go = 'run -r'",
            )
            .file(
                ".cargo/second.toml",
                "build.target = 'host-tuple'\nalias.go = 'missing'",
            );
        assert_eq!(run("-- go").clean().stdout, "dep ");
        assert_eq!(run("-- go").tags("all").clean().stdout, "app ");
    }
}

#[test]
fn only_the_crates_of_this_build_can_match_a_rule() {
    let project = Project::plain("follow_records");
    project.manifest("[features]\nextra = []").file(
        "src/main.rs",
        r#"#[cfg(feature = "extra")] pub mod extra { pub fn f() { debug_assert!(true); } }
        #[cfg(test)] mod tests { #[test] fn f() { debug_assert!(true); } }
        pub mod base { pub fn f() { debug_assert!(true); } }
        fn main() { base::f() }"#,
    );
    let unmatched = |command: &str| {
        let rules = "follow_records::base,follow_records::extra,follow_records::tests";
        let output = tagassert(&project, &format!("try -- {command}"))
            .tags(rules)
            .ok();
        let names = ["base", "extra", "tests"].into_iter();
        let is_unmatched = |name: &&str| {
            output
                .stderr
                .contains(&format!("the rule `follow_records::{name}`"))
        };
        names.filter(is_unmatched).collect::<Vec<_>>().join(" ")
    };
    // The second time, every crate is fresh.
    for _ in 0..2 {
        assert_eq!(unmatched("test -F extra"), "");
        assert_eq!(unmatched("run -F extra"), "tests");
        assert_eq!(unmatched("run"), "extra tests");
        assert_eq!(unmatched("check --tests"), "extra");
    }
}

#[test]
fn a_moved_workspace_and_a_name_like_a_build_scripts_are_instrumented() {
    let mut project = workspace("build_script_moved");
    assert_eq!(tagassert(&project, "try -- run -r").clean().stdout, "app ");
    let moved = project.dir.with_file_name("moved");
    fs::rename(&project.dir, &moved).unwrap();
    project.dir = moved;
    assert_eq!(
        tagassert(&project, "try --deps -- run -r").clean().stdout,
        "app dep "
    );
}

#[test]
fn the_lock_file_changes_only_as_cargo_would_change_it() {
    let project = workspace("follow_lock");
    project.cargo("generate-lockfile").ok();
    let before = project.read("Cargo.lock");
    project.dependency("fastrand = '2'");
    for flags in [
        "--frozen -- build",
        "-- build --frozen",
        "-- --locked build",
    ] {
        tagassert(&project, &format!("try --deps {flags}")).fails();
        assert_eq!(project.read("Cargo.lock"), before);
    }

    let patch = "--config patch.crates-io.fastrand.path='../patched'";
    project
        .file(
            "../patched/Cargo.toml",
            "[package]\nname = 'fastrand'\nversion = '2.99.0'\nedition = '2024'\n[workspace]",
        )
        .file(
            "../patched/src/lib.rs",
            r#"pub fn f() { debug_assert!({ print!("patched"); true }); }"#,
        )
        .file("src/main.rs", "fn main() { fastrand::f() }");
    project.cargo(&format!("generate-lockfile {patch}")).ok();
    let before = project.read("Cargo.lock");
    let output = tagassert(&project, &format!("try -- run -r {patch}"))
        .tags("fastrand")
        .clean();
    assert_eq!(
        (output.stdout, project.read("Cargo.lock")),
        ("patched".to_owned(), before)
    );
}

#[test]
fn a_build_script_or_a_test_can_run_cargo() {
    let builds_guest = r#"{
        let mut cargo = std::process::Command::new(std::env::var("CARGO").unwrap());
        // The tests set this variable, and so does a user who has one target directory for
        // everything.
        let users = std::env::var("CARGO_TARGET_DIR").unwrap();
        assert!(users.ends_with("target"), "{users}");
        assert!(cargo.args(["build", "--target-dir=target"]).current_dir("../guest").status().unwrap().success());
        assert!(std::path::Path::new("../guest/target/debug/libguest.rlib").exists());
    }"#;
    let plain = Project::plain("follow_inner");
    plain.file("build.rs", format!("fn main() {builds_guest}"));
    let adopted = Project::new("follow_inner_adopted", "");
    adopted.edit("build.rs", "();", &format!("(); {builds_guest}"));
    for (project, check) in [
        (plain, "debug_assert!("),
        (adopted, "tagassert::tag_assert!(_, "),
    ] {
        project
            .file(
                "../guest/Cargo.toml",
                "[package]\nname = 'guest'\nedition = '2024'\n[workspace]",
            )
            .file(
                "../guest/src/lib.rs",
                "pub fn f() { debug_assert!(2 < 3); }",
            )
            .file(
                "src/lib.rs",
                format!("#[test] fn builds() {{ {check}1 < 2); {builds_guest} }}"),
            );
        tagassert(&project, "cover -- test --lib")
            .clean()
            .stdout_has("1 of 1 check ran");
    }
}

#[test]
fn what_a_test_or_a_tool_builds_with_cargo_is_instrumented() {
    let project = workspace("follow_tool");
    let runs_app = r#"{ std::process::Command::new(env!("CARGO")).args(["run", "-qr", "-p", "follow_tool"]).status().unwrap(); }"#;
    project
        .file(
            ".cargo/config.toml",
            "alias.ci = 'run -p follow_tool_dep -- ci'",
        )
        .file("dep/src/main.rs", format!("fn main() {runs_app}"))
        .file("tests/runs.rs", format!("#[test] fn runs() {runs_app}"));
    // The user's own build is fresh.
    assert_eq!(project.cargo("run -r").ok().stdout, "");
    assert_eq!(tagassert(&project, "try -- ci").clean().stdout, "app dep ");
    tagassert(&project, "cover --deny-unrun -- test --test runs")
        .clean()
        .stdout_has("1 of 1 check ran");
    assert_eq!(project.cargo("run -r").ok().stdout, "");
}

#[test]
fn a_failed_build_does_not_go_on_in_secret() {
    let project = workspace("follow_failed");
    let logs = r#"let mut log = std::fs::File::options().create(true).append(true).open("../log").unwrap();"#;
    project.file("dep/build.rs", format!("fn main() {{ {logs} std::io::Write::write_all(&mut log, b\"ran \").unwrap(); panic!() }}"));
    tagassert(&project, "try -- build").fails();
    assert_eq!(project.read("log"), "ran ");
}

#[cfg(unix)]
#[test]
fn sigterm_reaches_the_program() {
    let project = Project::plain("follow_sigterm");
    project.file(
        "src/main.rs",
        r#"unsafe extern "C" { safe fn getppid() -> i32; safe fn kill(process: i32, signal: i32) -> i32; }
        fn main() {
            debug_assert!(1 < 2);
            kill(getppid(), 15);
            std::thread::sleep(std::time::Duration::from_secs(60));
            print!("survived");
        }"#,
    );
    let output = tagassert(&project, "try -- run").fails();
    assert_eq!(
        (output.status.code(), &*output.stdout),
        (Some(128 + 15), "")
    );
    tagassert(&project, "cover -- run")
        .clean()
        .stdout_has("1 of 1 check ran")
        .stderr_lacks("survived");
}

#[test]
fn rustc_can_print_and_stop() {
    let project = workspace("follow_print");
    tagassert(&project, "try -- rustc -- --print cfg")
        .ok()
        .stdout_has("target_os=");
}

/// This builds the library in a new target directory, so it tests several things at once.
#[test]
fn the_projects_linker_and_the_settings_of_newer_versions_of_cargo_work() {
    // Newer versions of Cargo leave out the search paths of direct dependencies.
    let trim = tool(
        "follow_trim",
        r#"fn main() {
            let mut words: Vec<_> = std::env::args().skip(1).collect();
            if words[0].starts_with('-') { words.insert(0, "rustdoc".to_owned()) }
            let is_direct = |path: &str| words.iter().any(|word| word.contains(&format!("={path}/lib")));
            let is_dropped = |at: usize| words[at] == "-L" && words[at + 1].strip_prefix("dependency=").is_some_and(is_direct);
            let kept = (1..words.len()).filter(|&at| !is_dropped(at) && !is_dropped(at - 1));
            let status = std::process::Command::new(&words[0]).args(kept.map(|at| &words[at])).status();
            std::process::exit(status.unwrap().code().unwrap());
        }"#,
    );
    let project = Project::plain("follow_newer");
    project
        .file("src/lib.rs", "/// ```should_panic\n/// follow_newer::f(0);\n/// ```\npub fn f(n: u8) { debug_assert!(n > 0); }")
        .file("tests/calls.rs", "#[test] #[should_panic] fn calls() { follow_newer::f(0) }");
    let run = |arguments| {
        let mut run = tagassert(&project, arguments)
            .env("RUSTC_BOOTSTRAP", "1")
            .env("CARGO_UNSTABLE_NO_EMBED_METADATA", "true")
            .env("CARGO_UNSTABLE_BUILD_DIR_NEW_LAYOUT", "true")
            .env("RUSTC_WRAPPER", &trim)
            .env("RUSTDOC", &trim);
        run.0.env_remove("CARGO_TARGET_DIR");
        run
    };
    run("try --path .").fails();
    // Cargo would find the crates that an older command has left here fresh.
    project.file("target/tagassert/try/debug/older", "");
    fs::remove_file(project.dir.join("target/tagassert/try/format-2")).unwrap();
    run("try")
        .env("RUSTFLAGS", "-Clinker=missing-linker")
        .fails()
        .stderr_has("linker `missing-linker` not found")
        .stderr_has("cannot build tagassert's library");
    assert!(
        !project
            .dir
            .join("target/tagassert/try/debug/older")
            .exists()
    );
    for _ in 0..2 {
        run("try -- test -r")
            .tags("follow_newer")
            .ok()
            .stderr_lacks("matches no");
    }
    assert!(
        project
            .read("target/CACHEDIR.TAG")
            .starts_with("Signature: 8a477f597d28d172789f06886806bc55")
    );
}

#[test]
fn cover_can_be_repeated_while_a_crate_without_checks_stays_fresh() {
    let project = workspace("follow_repeated");
    project.file("dep/src/lib.rs", "pub fn f() {}");
    for _ in 0..3 {
        tagassert(&project, "cover --workspace -- run")
            .clean()
            .stdout_has("1 of 1 check ran");
    }
}
