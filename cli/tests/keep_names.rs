//! `cargo tagassert migrate --keep-names`

mod common;

use common::tagassert;
use testkit::{Output, Project};

const LIBRARY: &str = include_str!("fixtures/kept.rs");

fn migrate(project: &Project, options: &str) -> Output {
    tagassert(project, &format!("migrate --keep-names {options} --path"))
        .args([testkit::checkout()])
        .clean()
}

fn changed_files(project: &Project) -> String {
    project.command("git", "status --porcelain").ok().stdout
}

/// A library, two programs and a test. The program gives the library its number of arguments.
fn package(name: &str, edition: &str) -> Project {
    let project = Project::plain(name);
    let dependency = "#[repr(C, packed)] pub struct Packed { pub narrow: u8, pub wide: u32 }
        #[macro_export] macro_rules! checked { ($e:expr) => { debug_assert!($e) } }";
    let main = format!(
        "fn main() {{ let n = std::env::args().count() as u8 - 1; debug_assert!(n != 1); {name}::run(n, String::new()); }}"
    );
    let import = if edition == "2015" {
        "extern crate kept_dep; use kept_dep"
    } else {
        "use kept_dep"
    };
    project
        .edit("Cargo.toml", "2024", edition)
        .edit(
            "Cargo.toml",
            "edition",
            &format!("default-run = '{name}'\nedition"),
        )
        .manifest(&format!(
            "[dependencies]\nkept_dep = {{ package = '{name}_dep', path = '../dep' }}"
        ))
        .file(
            "../dep/Cargo.toml",
            format!("[package]\nname = '{name}_dep'\nedition = '2021'\n[workspace]"),
        )
        .file("../dep/src/lib.rs", dependency)
        .file("src/lib.rs", LIBRARY.replace("use kept_dep", import))
        .file("src/main.rs", main)
        .file(
            &format!("src/bin/{name}_tool.rs"),
            "fn main() { debug_assert!(1 < 2); }",
        )
        .file("tests/it.rs", "#[test] fn it() { debug_assert!(1 < 2); }")
        .commit();
    project
}

/// Checks the library against what its comments say.
fn assert_migrated(project: &Project, header: &str, constant: &str) {
    let after = project
        .read("src/lib.rs")
        .replace("extern crate kept_dep; ", "");
    let after = after.split("\n// Without the feature").next().unwrap();
    let (start, end) = after
        .split_once(&format!("\n\n{header}\n\n// This comment"))
        .expect(after);
    let after = format!("{start}\n\n// This comment{end}");
    assert_eq!(after.lines().count(), LIBRARY.lines().count());
    for (old, new) in LIBRARY.lines().zip(after.lines()) {
        match old.split_once(" // => ").map(|it| it.1) {
            Some("GONE") => assert_eq!(new.trim(), "// => GONE"),
            Some(start) => assert!(
                new.trim().starts_with(&start.replace("CONST", constant)),
                "{new}"
            ),
            None => assert_eq!(new, old),
        }
    }
}

#[test]
fn each_check_is_controlled_or_listed_and_a_second_run_changes_nothing() {
    let project = package("kept", "2018");
    migrate(&project, "")
        .stderr_has("`LENT` is changed under `debug_assertions`")
        .stderr_has("keep the standard macros\n     Skipped tests/it.rs:1:19\n")
        .stderr_has("with a path, such as `core::debug_assert!`\n     Skipped src/lib.rs:33:11\n")
        .stderr_has("Found 15 checks: 10 controlled, 5 skipped, 0 not compiled");
    assert_migrated(
        &project,
        "#[macro_use]\nmod assertions;",
        "tagassert::tag_const_assert!(_, n < 9)",
    );
    project.commit();
    migrate(&project, "");
    assert_eq!(changed_files(&project), "");

    project.cargo("run").ok();
    project
        .cargo("run -- wrong")
        .fails()
        .stderr_has("assertion failed [kept]: n != 1");
    project.cargo("run --release -- wrong").ok();
    let warnings = |rules| {
        project
            .cargo("run --release -- wrong")
            .tags(rules)
            .ok()
            .stderr
            .matches("check failed 1 time at")
            .count()
    };
    assert_eq!(
        [warnings("all=warn"), warnings("kept::imported=warn")],
        [9, 1]
    );

    tagassert(&project, "list")
        .ok()
        .stdout_has("10 of 10 module checks enabled")
        .stdout_has("kept::imported  on     panic  always  1\n");
    tagassert(&project, "cover -- run")
        .ok()
        .stdout_has("kept::imported       1    1     1");

    project.file(
        "src/lib.rs",
        project.read("src/lib.rs") + "pub const fn later(n: u8) { debug_assert!(n > 0); }",
    );
    tagassert(&project, "check")
        .fails()
        .stdout_has("(all)       FAILED")
        .stderr_has("In const code, write `tagassert::tag_const_assert!(_, ...)`");
}

#[test]
fn an_optional_library_is_the_one_that_it_was_without_its_feature() {
    let project = package("kept_optional", "2015");
    migrate(&project, "--optional").stderr_has("10 controlled, 5 skipped");
    let header = "#[cfg(feature = \"assertions\")]\n#[macro_use]\nmod assertions;";
    assert_migrated(&project, header, "tagassert::tag_const_assert!(_, n < 9)");
    project.commit();
    migrate(&project, "--optional");
    tagassert(&project, "init").ok();
    assert_eq!(changed_files(&project), "");

    project.cargo("test").ok().stderr_lacks("tagassert");
    project
        .cargo("run -- wrong")
        .fails()
        .stderr_has("assertion failed: n != 1");
    project
        .cargo("run -F assertions -- wrong")
        .fails()
        .stderr_has("assertion failed [kept_optional]: n != 1");

    project.file(
        "src/lib.rs",
        project.read("src/lib.rs") + "pub fn later() { tagassert::tag_assert!(_, true); }\n",
    );
    tagassert(&project, "check").ok();
}

#[test]
fn an_optional_library_gets_the_stand_ins_only_for_const_code() {
    let project = Project::plain("kept_const");
    project
        .edit("Cargo.toml", "\"2024\"", "'2018'\nrust-version = '1.51'")
        .file("src/lib.rs", "pub fn f(n: u8) { debug_assert!(n > 0); }\n")
        .file("src/main.rs", "fn main() {}\n")
        .commit();
    migrate(&project, "--optional --no-verify");
    assert!(!changed_files(&project).contains("stand_ins"));

    project
        .edit("src/lib.rs", "pub fn", "pub const fn")
        .edit("src/main.rs", "{}", "{ kept_const::f(0) }")
        .commit();
    tagassert(&project, "migrate --keep-names --no-verify")
        .ok()
        .stderr_has("1 controlled, 0 skipped")
        .stderr_has("the fallback macros in kept_const need Rust 1.53");
    project
        .cargo("run")
        .fails()
        .stderr_has("assertion failed: n > 0");
    project.cargo("run -F assertions").tags("none").ok();
    project
        .cargo("run -F assertions")
        .tags("all")
        .fails()
        .stderr_has("n > 0");

    // The other fallbacks are added on request, but not to a file that has been edited.
    let path = "src/tagassert_stand_ins.rs";
    let small = project.read(path);
    assert!(small.lines().count() < 15, "{small}");
    let edited = format!("{small}// Mine.\n");
    tagassert(project.file(path, &edited), "init --optional").ok();
    assert_eq!(project.read(path), edited);
    for command in ["init --optional", "migrate --allow-dirty --no-verify"] {
        let main = "fn main() { debug_assert_eq!(1, 1) }\n";
        project
            .file(path, small.replace('\n', "\r\n"))
            .file("src/main.rs", main);
        tagassert(&project, command).ok();
        assert!(project.read(path).contains("as tag_assert_eq"), "{command}");
    }
}

#[test]
fn the_module_makes_way_for_what_the_crate_has() {
    let project = Project::plain("kept_crowded");
    project
        .file(
            "src/lib.rs",
            "/* A licence.\r\n\r\nIt is long. */\r\n#![no_std]\r\npub mod assertions {}\r\npub mod core {}\r\npub mod own;\r\n\
             pub fn f(n: u8) { debug_assert_eq!(n, 1); debug_assert!(n > 0); }\r\n\
             pub mod user { use crate::debug_assert_ne; pub fn f() { debug_assert_ne!(1, 1); } }\r\n\
             pub const fn g(n: u8) { debug_assert!(n > 0, \"{}\", \"zero\"); }",
        )
        .file(
            "src/own.rs",
            "macro_rules! debug_assert { ($e:expr) => { assert!($e) } }\npub fn f() { debug_assert!(true); }
            #[macro_export] macro_rules! debug_assert_ne { ($a:expr, $b:expr) => {} }",
        )
        .commit();
    migrate(&project, "")
        .stderr_has("src/own.rs:1:14: this `debug_assert!` is not the standard macro")
        .stderr_has("src/lib.rs:12:27: this `debug_assert_ne!` is not the standard macro")
        .stderr_has("2 controlled, 3 skipped");
    let root = project.read("src/lib.rs");
    assert!(
        root.contains(
            "#![no_std]\r\n#[macro_use]\r\nmod tagassert_macros;\r\n\r\npub mod assertions"
        ),
        "{root}"
    );
    assert!(root.contains("{ ::core::debug_assert!(n > 0, \"{}\""));
    project.cargo("check").clean();
    project
        .command("rustfmt", "--check src/tagassert_macros.rs")
        .ok();
}

#[test]
fn a_foreign_macro_that_makes_const_code_stops_the_run_with_a_fix_that_works() {
    let project = package("kept_foreign", "2021");
    let getter = "#[macro_export] macro_rules! getter { () => { pub const fn get(n: u8) { debug_assert!(n > 0) } } }";
    let registers = "kept_dep::getter!();\npub fn set(n: u8) { debug_assert!(n > 0) }";
    project
        .file(
            "../dep/src/lib.rs",
            project.read("../dep/src/lib.rs") + getter,
        )
        .file(
            "src/lib.rs",
            project.read("src/lib.rs") + "pub mod registers;",
        )
        .file("src/registers.rs", registers)
        .cargo("check")
        .ok();
    project.commit();
    let refusal = tagassert(&project, "migrate --keep-names --path")
        .args([testkit::checkout()])
        .fails();
    refusal.stderr_has("src/registers.rs:1:1");
    assert_eq!(changed_files(&project), "");

    let fix = refusal.stderr.lines().last().unwrap();
    project
        .file("src/registers.rs", format!("{fix}\n{registers}"))
        .commit();
    migrate(&project, "").stderr_has("Skipped src/registers.rs:3:21");
}
