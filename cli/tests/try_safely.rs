//! `cargo tagassert try` changes no file, however it ends.

mod common;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::SystemTime;
use std::{fs, thread};

use common::tagassert;
use serde_json::Value;
use testkit::Project;

const SOURCE: &str = r#"#[test] fn passes() {
    debug_assert_eq!(fastrand::u8(..1), 0);
    assert!(std::env::var_os("FAIL").is_none());
}"#;

/// A project with a dependency from the registry, and a lock file that is up to date.
fn project(name: &str) -> Project {
    let project = Project::plain(name);
    project
        .manifest("[dependencies]\nfastrand = '2'")
        .file("src/lib.rs", SOURCE);
    project
}

/// The content and the modification time of each file of the project and of its dependency.
fn snapshot(project: &Project) -> BTreeMap<PathBuf, (Vec<u8>, SystemTime)> {
    let metadata = project.cargo("metadata --format-version=1").ok().stdout;
    let metadata: Value = serde_json::from_str(&metadata).unwrap();
    let mut files = BTreeMap::new();
    for package in metadata["packages"].as_array().unwrap() {
        let dir = PathBuf::from(package["manifest_path"].as_str().unwrap()).with_file_name("");
        for path in tagassert_core::files::under(&dir, &|_| true) {
            let modified = path.metadata().unwrap().modified().unwrap();
            files.insert(path.clone(), (fs::read(path).unwrap(), modified));
        }
    }
    assert!(
        files
            .keys()
            .any(|path| path.to_string_lossy().contains("fastrand-2"))
    );
    files
}

#[test]
fn no_file_changes_after_success_a_failing_test_or_a_compile_error() {
    let project = project("try_untouched");
    project.file(
        "tests/broken.rs",
        "#[test] fn broken() { debug_assert!(missing); }",
    );
    let before = snapshot(&project);
    for command in ["try", "cover"] {
        let run = |target| tagassert(&project, &format!("{command} --deps -- test {target}"));
        run("--lib").env("FAIL", "1").fails();
        run("--test broken")
            .fails()
            .stderr_has("cannot find value `missing`");
        run("--lib").clean();
        assert!(snapshot(&project) == before);
    }
}

#[cfg(unix)]
#[test]
fn no_file_changes_after_ctrl_c_or_a_kill_and_the_next_run_works() {
    use std::os::unix::process::CommandExt;

    let project = project("try_killed");
    // The macro signals the whole process group while rustc compiles the instrumented crate.
    project
        .dependency("try_killed_macros.path = 'macros'")
        .file(
            "macros/Cargo.toml",
            "[package]\nname = 'try_killed_macros'\nedition = '2024'\n[lib]\nproc-macro = true",
        )
        .file(
            "macros/src/lib.rs",
            r#"use proc_macro::TokenStream;
            unsafe extern "C" { safe fn kill(process: i32, signal: i32) -> i32; }
            #[proc_macro] pub fn signal(input: TokenStream) -> TokenStream {
                if let Ok(signal) = std::env::var("SIGNAL") { kill(0, signal.parse().unwrap()); }
                input
            }"#,
        )
        .file(
            "src/lib.rs",
            format!("try_killed_macros::signal! {{}}\n{SOURCE}"),
        );
    let before = snapshot(&project);
    for signal in ["2", "9"] {
        let mut run = tagassert(&project, "cover --deps -- test --lib").env("SIGNAL", signal);
        run.0.process_group(0);
        run.fails();
        assert!(snapshot(&project) == before);
        tagassert(&project, "cover -- test --lib")
            .clean()
            .stdout_has("1 of 1 check ran");
    }
}

#[test]
fn two_runs_at_once_keep_their_own_rules() {
    let project = Project::plain("try_together");
    project.file(
        "src/main.rs",
        r#"mod a { pub fn f() { debug_assert!({ print!("a"); true }); } }
        mod b { pub fn f() { debug_assert!({ print!("b"); true }); } }
        fn main() { a::f(); b::f(); }"#,
    );
    thread::scope(|scope| {
        for module in ["a", "b", "a", "b"] {
            let run = tagassert(&project, "try -- run").tags(format!("try_together::{module}"));
            scope.spawn(move || assert_eq!(run.clean().stdout, module));
        }
    });
}
