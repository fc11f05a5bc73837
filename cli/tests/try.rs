//! What `cargo tagassert try` and `cover` do to the checks of packages that do not use tagassert.

mod common;

use common::tagassert;
use serde_json::Value;
use testkit::{Output, Project};

/// Prints the name of each check whose condition is evaluated.
const PROGRAM: &str = r#"fn seen(name: &str) -> bool { print!("{name} "); true }
mod btree {
    pub fn run() { debug_assert!(crate::seen("btree")); }
    pub mod node { pub fn run() { core::debug_assert_eq!(crate::seen("node"), true); } }
}
mod heap { pub fn run() { std::debug_assert_ne!(crate::seen("heap"), false, "{}", 1); } }
fn main() { btree::run(); btree::node::run(); heap::run(); }"#;

const FAILING: &str = r#"fn main() {
    let (parent, child) = (9, 4);
    debug_assert!(parent <= child, "slot {}", 3);
    print!("survived");
}"#;

fn program(name: &str, source: &str) -> Project {
    let project = Project::plain(name);
    project.file("src/main.rs", source);
    project
}

/// Adds a dependency on a new library that is not a member of the workspace.
fn library(project: &Project, name: &str, source: &str) {
    let manifest = format!("[package]\nname = '{name}'\nedition = '2024'\n[workspace]");
    project
        .manifest(&format!("[dependencies.{name}]\npath = '../{name}'"))
        .file(&format!("../{name}/Cargo.toml"), manifest)
        .file(&format!("../{name}/src/lib.rs"), source);
}

fn compiled(output: &Output) -> Vec<&str> {
    let lines = output.stderr.lines();
    let mut names: Vec<_> = lines
        .filter_map(|line| line.trim().strip_prefix("Compiling ")?.split(' ').next())
        .collect();
    names.sort_unstable();
    names
}

#[test]
fn rules_choose_modules_in_any_profile() {
    let project = program("try_modules", PROGRAM);
    let release = || tagassert(&project, "try -- run --release");
    let output = release().clean();
    assert_eq!(output.stdout, "btree node heap ");
    output.stderr_has("the binaries go under");
    assert_eq!(
        release().tags("try_modules::btree").clean().stdout,
        "btree node "
    );
    assert_eq!(
        release()
            .tags("all,-try_modules::btree::node")
            .clean()
            .stdout,
        "btree heap "
    );
    assert_eq!(
        tagassert(&project, "try -- run")
            .tags("none")
            .clean()
            .stdout,
        ""
    );
}

#[test]
fn a_failure_has_the_users_location_and_the_commands_status() {
    let project = program("try_failure", FAILING);
    let run = || tagassert(&project, "try -- run --release");
    let output = run().fails();
    assert_eq!(output.status.code(), Some(101));
    output.stderr_has("main.rs:3:5").stderr_has(
        "assertion failed [try_failure]: parent <= child\n  left: 9\n right: 4\nslot 3",
    );
    run()
        .tags("all=warn")
        .ok()
        .stdout_has("survived")
        .stderr_has("warning: check failed 1 time at src");
    run()
        .tags("all=warn")
        .env("ASSERT_WAKE", "all")
        .ok()
        .stderr_has("warning: ASSERT_WAKE has no effect, because no check is asleep");
    run().tags("all@asleep").clean().stdout_has("survived");
    run()
        .tags("all@asleep")
        .env("ASSERT_WAKE", "try_failure")
        .fails();
}

#[test]
fn checks_can_be_sampled() {
    let project = program(
        "try_sampled",
        r#"fn main() {
            let mut runs = 0;
            for _ in 0..100_000 { debug_assert!({ runs += 1; true }); }
            print!("{runs}");
        }"#,
    );
    let output = tagassert(&project, "try -- run").tags("all@1/100").clean();
    let runs: u32 = output.stdout.parse().unwrap();
    assert!((500..2000).contains(&runs), "{runs}");
}

#[test]
fn a_dependency_is_instrumented_only_on_request() {
    let project = program(
        "try_asked",
        "fn main() { debug_assert!(true); try_asked_a::f(); try_asked_b::f() }",
    );
    for name in ["a", "b"] {
        let source = format!(r#"pub fn f() {{ debug_assert!({{ print!("{name}"); true }}); }}"#);
        library(&project, &format!("try_asked_{name}"), &source);
    }
    let run = |flags| tagassert(&project, &format!("try {flags} -- run --release"));
    assert_eq!(run("").clean().stdout, "");
    assert_eq!(run("").tags("try_asked_b").clean().stdout, "b");
    assert_eq!(run("--deps").clean().stdout, "ab");
    assert_eq!(run("").clean().stdout, "");
}

#[test]
fn only_packages_whose_checks_change_are_recompiled() {
    let project = program("try_fresh", "fn main() { debug_assert!(true); }");
    library(
        &project,
        "try_fresh_a",
        "pub fn f() { debug_assert!(true); }",
    );
    library(
        &project,
        "try_fresh_b",
        "pub fn f() { debug_assert!(true); }",
    );
    library(&project, "try_fresh_none", "pub fn f() {}");
    project.cargo("build").ok();
    let build = |rules| {
        tagassert(&project, "try --deps -- build")
            .tags(rules)
            .clean()
    };
    build("all");
    assert_eq!(compiled(build("all").stderr_lacks("Building")), [""; 0]);
    assert_eq!(
        compiled(&build("all,-try_fresh_a")),
        ["try_fresh", "try_fresh_a"]
    );
    assert_eq!(compiled(&build("none")), ["try_fresh", "try_fresh_b"]);
    project.edit("src/main.rs", "true", "1 < 2");
    project.cargo("build").ok();
    assert_eq!(compiled(&build("none")), ["try_fresh"]);
    // The user's own build is still warm.
    assert_eq!(compiled(&project.cargo("build").ok()), [""; 0]);
}

#[test]
fn every_edition_is_controlled_with_and_without_std() {
    let project = Project::plain("try_editions");
    let mut main = String::from("fn seen() -> bool { print!(\"x\"); true }\nfn main() {");
    for edition in ["2015", "2018", "2021", "2024"] {
        for (kind, heading) in [("std", ""), ("core", "#![no_std]")] {
            let name = format!("try_editions_{kind}_{edition}");
            // Before 2021, a lone message is not a format string.
            let message = if edition < "2021" { "\"{\"" } else { "\"{{\"" };
            let source = format!(
                "{heading} #![deny(unused_crate_dependencies)] #![allow(non_fmt_panics)]
                pub fn f(seen: fn() -> bool) {{ debug_assert!(seen(), {message}); }}
                pub mod glob {{
                    #[allow(unused_imports)] use {kind}::prelude::v1::*;
                    pub fn f(seen: fn() -> bool) {{ debug_assert_eq!(seen(), true); }}
                }}"
            );
            library(&project, &name, &source);
            project.edit(
                &format!("../{name}/Cargo.toml"),
                "'2024'",
                &format!("'{edition}'"),
            );
            main.extend([&name, "::f(seen);", &name, "::glob::f(seen);"]);
        }
    }
    project.file("src/main.rs", main + "}");
    let output = tagassert(&project, "try --deps -- run --release").clean();
    assert_eq!(output.stderr_lacks("Skipped").stdout, "x".repeat(16));
}

#[test]
fn code_that_resists_is_controlled_or_reported_in_every_run() {
    let project = program(
        "try_resists",
        r#"#![deny(warnings)]
        macro_rules! constant { ($($function:tt)*) => { const $($function)* } }
        constant! { fn generated(n: u8) { debug_assert!(n != 2); } }
        const fn written(n: u8) { debug_assert!(n != 1); }
        const fn formatted(n: u8) { debug_assert!(n != 3, "{}", "three"); }
        #[repr(Rust, packed)] struct Packed(u8, u32);
        fn main() {
            let n: u8 = std::env::args().nth(1).unwrap().parse().unwrap();
            written(n); generated(n); formatted(n);
            let packed = Packed(0, n.into());
            debug_assert!(packed.1 != 4 + u32::from(packed.0));
        }"#,
    );
    let run = |n| tagassert(&project, &format!("try -- run --release -- {n}"));
    for _ in 0..2 {
        let output = run(3).clean();
        output
            .stderr_has("Skipped 1 check: the check does not compile when instrumented")
            .stderr_has("src/main.rs:5");
        assert_eq!(
            output
                .stderr_lacks("error")
                .stderr
                .matches("Skipped")
                .count(),
            1
        );
    }
    for n in [1, 2, 4] {
        run(n).fails().stderr_has("assertion failed [try_resists]");
    }
}

#[test]
fn a_check_of_state_that_only_debug_builds_maintain_is_skipped_in_release() {
    let project = program(
        "try_state",
        "struct Pool { live: u32 }
        impl Pool {
            fn take(&mut self) { if cfg!(debug_assertions) { self.live += 1; } }
            fn give(&self) { debug_assert!(self.live > 0); }
        }
        fn main() { let mut pool = Pool { live: 0 }; pool.take(); pool.give(); }",
    );
    tagassert(&project, "try -- run --release")
        .clean()
        .stderr_has("could fail on correct code; pass `--allow-debug-state`")
        .stderr_has("src/main.rs:4, through `live`");
    tagassert(&project, "try --allow-debug-state -- run --release")
        .fails()
        .stderr_has("assertion failed [try_state]")
        .stderr_lacks("Skipped");
    tagassert(&project, "cover -- run")
        .clean()
        .stdout_has("1 of 1 check ran")
        .stderr_lacks("Skipped");
}

#[test]
fn an_example_or_a_test_can_read_the_librarys_debug_state() {
    let project = Project::plain("try_state_outside");
    let body = "{ debug_assert!(try_state_outside::pool().live > 0); }";
    project
        .file(
            "src/lib.rs",
            "pub struct Pool { pub live: u32 }
            pub fn pool() -> Pool {
                let mut pool = Pool { live: 0 };
                if cfg!(debug_assertions) { pool.live += 1; }
                pool
            }",
        )
        .file("examples/try_state_example.rs", format!("fn main() {body}"))
        .file("tests/reads.rs", format!("#[test] fn reads() {body}"));
    tagassert(&project, "try -- run --release --example try_state_example")
        .clean()
        .stderr_has("try_state_example.rs:1");
    tagassert(&project, "try -- test --release --test reads")
        .clean()
        .stderr_has("reads.rs:1");
}

#[test]
fn a_check_under_debug_assertions_is_listed_as_skipped_in_release() {
    let project = program(
        "try_guarded",
        "fn main() {
            #[cfg(debug_assertions)] { debug_assert!(false); }
            if cfg!(debug_assertions) { debug_assert!(false); }
            #[cfg(any(debug_assertions, miri))] debug_assert!(false);
            #[cfg(any(debug_assertions, not(miri)))] debug_assert!(true);
        }",
    );
    tagassert(&project, "try -- run --release")
        .clean()
        .stderr_has("Skipped 3 checks: the enclosing code is under `debug_assertions`")
        .stderr_has("src/main.rs:2\n             src/main.rs:3\n             src/main.rs:4\n");
}

#[test]
fn each_cause_for_skipping_is_printed_once_with_short_paths() {
    let project = program(
        "try_causes",
        "fn main() { #[cfg(debug_assertions)] debug_assert!(1 < 2); }",
    );
    library(
        &project,
        "try_causes_dep",
        "pub fn f() { if cfg!(debug_assertions) { debug_assert!(false) } }\npub fn g(n: u8) { debug_assert!(n > 0) }",
    );
    // The second run finds the crates fresh. Both compile `main.rs` twice.
    for _ in 0..2 {
        let output = tagassert(&project, "try --deps -- build --release --all-targets").clean();
        output
            .stderr_has("Skipped 2 checks")
            .stderr_has(" try_causes_dep-0.0.0/src/lib.rs:1\n");
        assert_eq!(output.stderr.matches("Skipped").count(), 1);
    }
    tagassert(&project, "cover --deps -- run")
        .clean()
        .stdout_has("never ran: try_causes_dep-0.0.0/src/lib.rs:2 ");
}

#[test]
fn a_check_that_fails_during_const_evaluation_fails_the_build() {
    let project = Project::plain("try_const");
    library(
        &project,
        "try_const_dep",
        "pub const fn odd(n: u8) -> u8 { debug_assert!(n % 2 == 1); n }",
    );
    let build = |rules| tagassert(&project, "try --deps -- build --release").tags(rules);
    for value in [
        "even(3)",
        "try_const_dep::odd(2)",
        "{ debug_assert!(1 > 2, \"literal\"); 0 }",
    ] {
        project.file(
            "src/main.rs",
            format!(
                "pub const fn even(n: u8) -> u8 {{ debug_assert!(n % 2 == 0); n }}
            const N: u8 = {value};
            fn main() {{ print!(\"{{}}\", even(N * 2)); }}"
            ),
        );
        build("all")
            .fails()
            .stderr_has("assertion failed [try_const")
            .stderr_lacks("Skipped");
    }
    build("none").clean();
}

#[test]
fn a_rule_for_a_package_without_our_checks_gets_the_reason() {
    let project = program("try_why", "fn main() { debug_assert!(true); }");
    library(
        &project,
        "try_why_own",
        "macro_rules! debug_assert { ($e:expr) => { let _ = $e; } } pub fn f() { debug_assert!(true); }",
    );
    library(&project, "try_why_no", "");
    let output = tagassert(&project, "try -- build")
        .tags("try_why,try_why_own,try_why_no::tree")
        .ok();
    let [own, none] = output.warnings()[..] else {
        panic!("{output:?}")
    };
    assert!(
        own.ends_with("try_why_own defines its own `debug_assert!`, which `try` cannot replace"),
        "{own}"
    );
    assert!(
        none.ends_with("try_why_no has compiled no `debug_assert!`"),
        "{none}"
    );
}

#[test]
fn a_glob_import_of_the_standard_macros_still_builds() {
    let project = program(
        "try_globs",
        "use try_globs_prelude::*; fn main() { debug_assert!({ print!(\"ran\"); f() }); }",
    );
    library(
        &project,
        "try_globs_prelude",
        "pub use std::prelude::v1::*; pub fn f() -> bool { debug_assert!(true); true }",
    );
    // Before Rust 1.94, the prelude has no macros, so the check can be controlled.
    let version = project.command("rustc", "--version").ok().stdout;
    let is_controlled = version.starts_with("rustc 1.93.");
    for _ in 0..2 {
        let output = tagassert(&project, "try -- run --release").ok();
        output.stderr_lacks("error");
        if is_controlled {
            assert_eq!(output.stderr_lacks("Skipped").stdout, "ran");
        } else {
            output.stderr_has("Skipped 1 check: the crate `try_globs` does not compile");
            assert_eq!(output.stdout, "");
        }
    }
    tagassert(&project, "try --deps -- run")
        .clean()
        .stderr_lacks("Skipped");

    // Here our macros arrive in a crate that is not instrumented.
    let middle = "try_globs_middle";
    library(
        &project,
        middle,
        "use try_globs_prelude::*; pub fn g() { debug_assert!(f()); }",
    );
    let manifest = format!("../{middle}/Cargo.toml");
    let dependency = "[dependencies]\ntry_globs_prelude.path = '../try_globs_prelude'\n[workspace]";
    project.edit(&manifest, "[workspace]", dependency);
    tagassert(&project, "try -- run")
        .tags("try_globs_prelude")
        .clean();
}

#[test]
fn the_compilers_own_errors_and_warnings_are_shown_once() {
    let project = program(
        "try_broken",
        "fn main() { let unused = 1; debug_assert!(missing > 0); }",
    );
    let diagnostics = |output: &Output| {
        let start = output.stderr.rfind("Compiling try_broken").unwrap();
        output.stderr[start..].to_owned()
    };
    let plain = project.cargo("build").fails();
    assert_eq!(
        diagnostics(&tagassert(&project, "try -- build").fails()),
        diagnostics(&plain)
    );

    project.edit("src/main.rs", "missing", "std::process::id()");
    let plain = project.cargo("build").ok();
    assert_eq!(
        tagassert(&project, "try -- build").ok().warnings(),
        plain.warnings()
    );
}

#[test]
fn a_rule_that_matches_nothing_gets_one_warning_in_every_run() {
    let project = program("try_typo", PROGRAM);
    for _ in 0..2 {
        let output = tagassert(&project, "try -- build")
            .tags("try_typo::btre,try_typo::heap")
            .ok();
        let [warning] = output.warnings()[..] else {
            panic!("{output:?}")
        };
        assert!(warning.contains("`try_typo::btre`") && warning.contains("`try_typo::btree`"));
    }
    tagassert(&project, "try -- build")
        .tags("all=wran")
        .fails()
        .stderr_has("`warn`");
}

#[test]
fn tests_that_expect_the_standard_text_still_pass() {
    let project = Project::plain("try_expected");
    project.file(
        "src/lib.rs",
        r#"#[test] #[should_panic(expected = "assertion failed: [1].is_empty()")]
        fn plain() { debug_assert!([1].is_empty()); }
        #[test] #[should_panic(expected = "assertion failed: n > 0")]
        fn constant() { const fn f(n: u8) { debug_assert!(n > 0); } f(0) }
        #[test] #[should_panic(expected = "assertion `left == right` failed: slot 3")]
        fn equal() { let slot = 3; debug_assert_eq!(1, 2, "slot {slot}"); }
        #[test] #[should_panic(expected = "assertion `left != right` failed")]
        fn different() { debug_assert_ne!(1, 1,); }"#,
    );
    tagassert(&project, "try -- test --lib --release")
        .clean()
        .stdout_has("4 passed");
}

#[test]
fn a_library_is_recompiled_once_a_test_expects_the_standard_text() {
    let project = Project::plain("try_expected_later");
    project.file("src/lib.rs", "pub fn f(n: u8) { debug_assert!(n > 0); }");
    tagassert(&project, "try -- build").clean();
    project.file(
        "tests/later.rs",
        r#"#[test] #[should_panic(expected = "assertion failed: n > 0")]
        fn zero() { try_expected_later::f(0) }"#,
    );
    tagassert(&project, "try -- test --test later")
        .clean()
        .stdout_has("1 passed");
}

#[test]
fn a_package_that_uses_tagassert_is_built_as_it_is() {
    let project = Project::new("try_mixed", "tags = ['t']\nstateless = true");
    library(
        &project,
        "try_mixed_dep",
        r#"pub fn f() { debug_assert!({ print!("dep "); true }); }"#,
    );
    project.file(
        "src/main.rs",
        r#"fn main() {
            tagassert::tag_assert!(t, { print!("tag "); true });
            debug_assert!({ print!("standard "); true });
            try_mixed_dep::f();
        }"#,
    );
    let run = |rules| tagassert(&project, "try -- run").tags(rules);
    assert_eq!(run("t,-try_mixed_dep").clean().stdout, "tag standard ");

    // The program has two copies of the run time, and each rule matches in only one of them.
    let wake = |rules| run("t@asleep,try_mixed_dep@asleep").env("ASSERT_WAKE", rules);
    assert_eq!(wake("t").clean().stdout, "tag standard ");
    assert_eq!(wake("try_mixed_dep").clean().stdout, "standard dep ");
    wake("nothing").ok().stderr_has("warning: ASSERT_WAKE");

    tagassert(&project, "cover -- run")
        .tags("t,try_mixed_dep")
        .clean()
        .stdout_has("2 of 2 checks ran");
}

#[test]
fn cover_opens_with_the_answer_and_counts_doctests() {
    let project = Project::plain("try_cover");
    project.file(
        "src/lib.rs",
        "/// ```\n/// try_cover::documented(1);\n/// ```
        pub fn documented(n: u32) { debug_assert!(n > 0); }
        pub fn tested(n: u32) { debug_assert_eq!(n, 1); }
        pub fn forgotten(n: u32) { debug_assert_ne!(n, 2); }
        #[test] fn calls() { tested(1); try_cover_dep::f(); }",
    );
    library(
        &project,
        "try_cover_dep",
        "pub fn f() { debug_assert!(1 < 2); }",
    );
    let output = tagassert(&project, "cover").clean();
    let start = "2 of 3 checks ran; 1 never ran\n\nnever ran: src/lib.rs:6  [try_cover]  n != 2\n";
    assert!(output.stdout.starts_with(start), "{}", output.stdout);
    output
        .stderr_has("Counting try_cover")
        .stderr_lacks("migrate");

    let cover = |flags| tagassert(&project, &format!("cover {flags} -- test --lib"));
    cover("--deny-unrun")
        .fails()
        .stderr_has("2 checks never ran");
    cover("--format lcov")
        .ok()
        .stdout_has("SF:src/lib.rs\nDA:4,0\nDA:5,1\nDA:6,0\n");
    let report: Value = serde_json::from_str(&cover("--format json").ok().stdout).unwrap();
    assert_eq!(report["sites"][1]["condition"], "n == 1");
    assert_eq!(report["sites"][1]["runs"], 1);
    cover("--deps")
        .clean()
        .stdout_has("try_cover           3    1          2\n")
        .stdout_has("try_cover_dep       1    1          0\n");
}
