//! No edit of `migrate` changes what a check means, or breaks a build that it has not run.

mod common;

use common::tagassert;
use testkit::{Project, Run};

const MODES: [&str; 2] = ["--keep-names", ""];

fn migrate(project: &Project, options: &str) -> Run {
    tagassert(project, &format!("migrate --allow-dirty {options} --path"))
        .args([testkit::checkout()])
}

#[test]
fn another_macro_of_the_same_name_is_skipped() {
    let always_on =
        "#![macro_use]\nmacro_rules! debug_assert { ($($t:tt)*) => { assert!($($t)*) } }";
    for start in ["use std::assert as debug_assert;", "mod always_on;"] {
        let project = Project::plain("meaning_other");
        project.file(
            "src/main.rs",
            format!("{start}\nfn main() {{ debug_assert!(false); }}"),
        );
        if start.starts_with("mod") {
            project.file("src/always_on.rs", always_on);
        }
        for mode in MODES {
            let output = migrate(&project, &format!("{mode} --dry-run")).ok();
            output
                .stderr_has("this `debug_assert!` is not the standard macro")
                .stderr_has("0 controlled, 1 skipped");
            assert_eq!(output.stdout, "");
        }
    }
}

#[test]
fn another_crates_debug_assert_stops_the_run() {
    let project = Project::plain("meaning_foreign");
    let main = "#[macro_use] extern crate strict;\nfn main() { debug_assert!(false); }";
    project
        .manifest("[dependencies]\nstrict = { package = 'meaning-strict', path = '../strict' }")
        .file(
            "../strict/Cargo.toml",
            "[package]\nname = 'meaning-strict'\nedition = '2021'\n[workspace]",
        )
        .file(
            "../strict/src/lib.rs",
            "#[macro_export] macro_rules! debug_assert { ($e:expr) => { assert!($e) } }",
        )
        .file("src/main.rs", main);
    for mode in MODES {
        migrate(&project, mode)
            .fails()
            .stderr_has("imports a `debug_assert!` that is not the standard macro");
        assert_eq!(project.read("src/main.rs"), main);
    }
    migrate(&project, "--dry-run")
        .ok()
        .stderr_has("imports the macros of `meaning_strict`");

    project.file("../strict/src/lib.rs", "#[macro_export] macro_rules! other { () => {} }\npub mod lib { pub use core::{debug_assert, mem}; }");
    migrate(&project, "--keep-names")
        .clean()
        .stderr_has("1 controlled");
}

#[test]
fn a_debug_assert_that_another_crate_reexports_stops_the_run() {
    let project = Project::plain("meaning_relay");
    let manifest = |name| format!("[package]\nname = 'meaning_{name}'\nedition = '2021'\n");
    let main = "#[macro_use] extern crate meaning_kit;\nfn main() { debug_assert!(false); }";
    project
        .manifest("[dependencies]\nmeaning_kit.path = 'kit'")
        .file(
            "kit/Cargo.toml",
            manifest("kit") + "[dependencies]\non = { package = 'meaning_on', path = '../on' }",
        )
        .file("on/Cargo.toml", manifest("on"))
        .file(
            "on/src/lib.rs",
            "#[macro_export] macro_rules! debug_assert { ($e:expr) => { assert!($e) } }",
        )
        .file("src/main.rs", main);
    for kit in [
        "pub use on::*;",
        "mod inner { pub use ::on::*; } pub use {inner::*};",
        "macro_rules! export { ($name:ident) => { pub use $name::*; } } export!(on);",
        "pub use core::assert as debug_assert;",
    ] {
        project.file("kit/src/lib.rs", kit);
        migrate(&project, "--keep-names")
            .fails()
            .stderr_has("a `debug_assert!` that is not the standard macro");
        assert_eq!(project.read("src/main.rs"), main);
    }
    let kit = "mod inner { pub enum Kind { A } } pub use self::inner::{*, Kind::*}; pub use core::mem::*;";
    project.file("kit/src/lib.rs", kit);
    migrate(&project, "--keep-names")
        .ok()
        .stderr_has("1 controlled");
}

#[test]
fn a_closure_in_const_code_is_not_const() {
    let code = r#"use std::sync::LazyLock;
        static N: LazyLock<u8> = LazyLock::new(|| { let n = 1; debug_assert!(n > 5, "{n} of them"); n });
        static ONE: fn(u8) = |n| debug_assert!(n > 5);
        static TWO: [fn(u8, u8); 1] = [move |a, b| debug_assert!(a > b)];
        const fn either(n: u8) {
            if n == 1 || n == 2 { debug_assert!(true); }
            match n { | 1 | 2 => debug_assert!(true), _ => debug_assert!(true, "{{}}") }
        }
        fn main() { ONE(*N); TWO[0](1, 2); either(1); }"#;
    let project = Project::plain("meaning_closure");
    project.file("src/main.rs", code);
    migrate(&project, "--keep-names --no-verify")
        .clean()
        .stderr_has("5 controlled, 1 skipped");
    let output = project.cargo("run").tags("all=warn").ok();
    output.stderr_has("1 of them");
    assert_eq!(output.stderr.matches("check failed 1 time at").count(), 3);
}

#[test]
fn a_file_that_the_build_script_shares_never_names_tagassert() {
    let table = "pub fn run(mut opened: u8) {
            if cfg!(debug_assertions) { opened += 1 }
            debug_assert!(opened > 0);
            debug_assert!(1 < 9);
            slot(1);
        }
        const fn slot(n: u8) { debug_assert!(n > 0) }";
    let project = Project::plain("meaning_shared");
    project
        .file(
            "build.rs",
            "#[path = \"src/table.rs\"] mod table;\nfn main() { table::run(0); }",
        )
        .file("src/main.rs", "mod table;\nfn main() { table::run(0); }")
        .file("src/table.rs", table);
    migrate(&project, "--keep-names")
        .ok()
        .stderr_has("1 controlled, 2 skipped");
    project.cargo("run --release").tags("all").ok();
}

#[test]
fn the_module_hides_nothing_that_a_glob_exports() {
    let project = Project::plain("meaning_reexport");
    project
        .file("src/exports.rs", "pub use imp::*;")
        .file(
            "src/imp.rs",
            "pub mod assertions { pub fn near() { debug_assert!(true); } }",
        )
        .file("src/main.rs", "fn main() { other::run() }\nmod other;")
        .file(
            "src/other.rs",
            "pub fn run() { meaning_reexport::assertions::near() }",
        );
    for export in [
        "macro_rules! export { ($m:ident) => { pub use $m::*; } }\nexport!(imp);",
        "#[cfg(not(test))] std::include! { \"exports.rs\" }",
    ] {
        project.file("src/lib.rs", format!("mod imp;\n{export}"));
        let output = migrate(&project, "--keep-names --dry-run").ok();
        output.stdout_has("+mod tagassert_macros;");
    }
    project.file("src/lib.rs", "mod imp;\npub use imp::*;");
    migrate(&project, "--keep-names --no-verify").clean();
    project.cargo("check").clean();
}

#[test]
fn checks_that_see_a_glob_of_the_prelude_name_our_macros() {
    let check = "pub fn f() { debug_assert!(true); }";
    let library = format!(
        "#![no_std]
        #[cfg(feature = \"std\")] extern crate std;
        macro_rules! own {{ () => {{ debug_assert!(true) }} }}
        {check}
        pub mod plain;
        #[cfg(feature = \"std\")] pub mod inline {{ use std::prelude::v1::*; {check} }}
        #[cfg(feature = \"std\")] pub mod io;
        pub fn g() {{ own!() }}"
    );
    let project = Project::plain("meaning_prelude");
    project
        .manifest("[features]\nstd = []")
        .file("src/lib.rs", library)
        .file(
            "src/plain.rs",
            format!("use ::core::cmp::*; mod core {{}} use self::core::*; {check}"),
        )
        .file(
            "src/io.rs",
            "use std::prelude::rust_2024::*; pub mod child; pub fn g() { own!() }",
        )
        .file("src/io/child.rs", format!("use super::*; {check}"));
    migrate(&project, "--keep-names --no-verify")
        .clean()
        .stderr_has("5 controlled, 0 skipped");
    project.cargo("check --features std").ok();
    for file in ["src/lib.rs", "src/plain.rs"] {
        assert_eq!(project.read(file).matches(check).count(), 1, "{file}");
    }
}
