//! `cargo tagassert migrate`

mod common;

use common::tagassert;
use testkit::Project;

const CONFIG: &str = "[activate]\ndebug = ['all']\n";
const SITE: &str = "pub fn f(n: u8) { debug_assert!(n > 0); }\n";
const MIGRATED: &str = "pub fn f(n: u8) { tagassert::tag_assert!(_, n > 0); }\n";

#[test]
fn checks_are_rewritten_or_listed_and_every_other_byte_stays() {
    let windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let shadowed =
        format!("macro_rules! debug_assert {{ ($e:expr) => {{ assert!($e) }} }}\n{SITE}");
    let project = Project::new("migrate_forms", CONFIG);
    project
        .edit("Cargo.toml", "2024", "2018")
        .file("src/lib.rs", windows(include_str!("fixtures/before.rs")))
        .file("src/shadowed.rs", &shadowed)
        .commit();

    let output = tagassert(&project, "migrate --no-verify").clean();
    let after = project.read("src/lib.rs");
    let plain = after.replace("\r\n", "\n").replace('\u{feff}', "");
    assert_eq!(after, windows(&plain));
    testkit::assert_snapshot("cli/tests/fixtures/after.rs", &plain);
    testkit::assert_snapshot("cli/tests/fixtures/migrate.txt", &output.stderr);
    assert_eq!(project.read("src/shadowed.rs"), shadowed);
    assert!(
        project
            .read("assertions.toml")
            .ends_with(&format!("typecheck = true\n\n{CONFIG}"))
    );

    for rules in ["", "all", "migrate_forms$"] {
        project.cargo("check").tags(rules).clean();
    }
    project.cargo("check --release").tags("all").clean();
    tagassert(&project, "migrate")
        .clean()
        .stderr_has(": 0 controlled");
}

#[test]
fn dev_and_release_behave_as_before_and_a_module_can_be_switched_on() {
    let project = Project::new(
        "migrate_run",
        &format!("typecheck = false # mine\n{CONFIG}"),
    );
    project
        .edit(
            "Cargo.toml",
            "tagassert = {",
            "ta = { package = 'tagassert',",
        )
        .file(
            "src/main.rs",
            "#![no_implicit_prelude]\nmod a; fn main() { a::f(0) }",
        )
        .file("src/a.rs", SITE.replace("debug", "::core::debug"))
        .commit();
    tagassert(&project, "migrate").clean();
    assert!(
        project
            .read("assertions.toml")
            .starts_with("typecheck = true # mine\n")
    );
    project
        .cargo("run")
        .fails()
        .stderr_has("assertion failed [migrate_run::a]: n > 0");
    project.cargo("run --release").clean();
    project
        .cargo("run --release")
        .tags("migrate_run::a")
        .fails()
        .stderr_has("left: 0");
}

#[test]
fn nothing_is_written_unless_all_is_well() {
    let project = Project::new("migrate_guards", CONFIG);
    project.file("src/lib.rs", SITE).commit();
    let unchanged = || {
        assert_eq!(
            [project.read("src/lib.rs"), project.read("assertions.toml")],
            [SITE, CONFIG]
        );
    };

    project.file("notes.txt", "");
    let diff = tagassert(&project, "migrate --dry-run").clean();
    diff.stdout_has(&format!(
        "--- a/src/lib.rs\n+++ b/src/lib.rs\n@@ -1 +1 @@\n-{SITE}+{MIGRATED}"
    ));
    tagassert(&project, "migrate")
        .fails()
        .stderr_has("pass `--allow-dirty`:\n?? notes.txt");
    unchanged();

    for (broken, error) in [
        (&b"\nfn f( {"[..], "src/z.rs:2: cannot parse"),
        (b"fn f() { let = 1; }", "src/z.rs:1: cannot parse"),
        (b"// \xE9", "src/z.rs is not UTF-8"),
    ] {
        project.file("src/z.rs", broken);
        tagassert(&project, "migrate --allow-dirty")
            .fails()
            .stderr_has(error);
        unchanged();
    }

    let path = project.file("src/z.rs", SITE).dir.join("src/z.rs");
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    tagassert(&project, "migrate --allow-dirty")
        .fails()
        .stderr_has("src/z.rs: the file is read-only");
    unchanged();
    assert_eq!(project.dir.join("src").read_dir().unwrap().count(), 2);
}

#[test]
fn uncommitted_work_is_safe_however_git_is_set_up() {
    let project = Project::new("migrate_git", CONFIG);
    project.file("src/lib.rs", SITE).commit();
    let migrate = || tagassert(&project, "migrate --no-verify");
    migrate()
        .env("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1")
        .env("GIT_CONFIG_NOSYSTEM", "1")
        .env("GIT_CONFIG_GLOBAL", "")
        .fails()
        .stderr_has("git cannot tell whether")
        .stderr_has("dubious ownership");

    project
        .command("git", "config status.showUntrackedFiles no")
        .ok();
    project.file("src/new.rs", SITE);
    migrate().fails().stderr_has("?? src/new.rs");
    assert_eq!(project.read("src/lib.rs"), SITE);

    // A killed run may have left this, and its journal may have been cleaned away.
    let draft = project.dir.join("src/lib.rs.tagassert-new");
    std::fs::rename(project.dir.join("src/new.rs"), &draft).unwrap();
    migrate().clean();
    assert!(!draft.exists());
}

#[test]
fn files_are_found_as_rustc_finds_them() {
    let project = Project::new("migrate_files", CONFIG);
    let old_syntax = "pub trait Old { fn f(u8) -> Box<Fn(u8) -> u8>; } pub fn async() {}\n";
    let shadow = "macro_rules! debug_assert { ($e:expr) => { let _ = $e; } }";
    project
        .edit("Cargo.toml", "2024", "2015")
        .edit(
            "build.rs",
            "fn main",
            "#[path = \"src/shared.rs\"] mod shared;\nfn main",
        )
        .file(
            "src/lib.rs",
            format!("{old_syntax}#[path = \"../other/x.rs\"] pub mod x; pub mod shared;"),
        )
        .file(
            "tests/own.rs",
            format!("#[macro_use] mod macros {{ {shadow} }} mod user;"),
        );
    let files = [
        ("other/x.rs", MIGRATED),
        ("src/declared_by_a_macro.rs", MIGRATED),
        ("examples/demo.rs", MIGRATED),
        ("src/shared.rs", SITE),
        ("tests/user/mod.rs", SITE),
        ("tests/ui/not_compiled.rs", SITE),
    ];
    for (path, _) in files {
        project.file(path, SITE);
    }
    tagassert(&project, "migrate --allow-dirty --no-verify")
        .clean()
        .stderr_has("3 controlled, 2 skipped");
    for (path, expected) in files {
        assert_eq!(project.read(path), expected, "{path}");
    }
    project.cargo("check").ok();
}

#[test]
fn a_setup_that_would_leave_checks_off_is_pointed_out() {
    let project = Project::new(
        "migrate_off",
        "tags = ['heap']\nactivate.debug = ['all', '-migrate_off$']",
    );
    let output = tagassert(project.file("src/lib.rs", SITE), "migrate --dry-run").ok();
    output
        .stderr_has("the migrated checks in migrate_off are disabled in dev builds")
        .stderr_has("also applies to the existing tags");
}

#[test]
fn an_attribute_that_changes_no_behaviour_is_no_obstacle() {
    let project = Project::new("migrate_inert", CONFIG);
    project.file(
        "src/lib.rs",
        r"#![cfg_attr(not(debug_assertions), allow(unused), deny(missing_docs))]
        #[cfg_attr(any(debug_assertions, test), track_caller)] fn double(n: u8) -> u8 { n * 2 }
        #[cfg_attr(test, cfg_attr(debug_assertions, inline(never), cold),)]
        pub fn f(n: u8) {
            let twice = double(n);
            debug_assert!(twice > 0);
            #[cfg_attr(debug_assertions, allow(unused))] let copy = n;
            debug_assert!(copy > 0);
        }
        #[test] #[cfg_attr(debug_assertions, should_panic)] fn listed() { f(0) }",
    );
    tagassert(&project, "migrate --dry-run")
        .ok()
        .stderr_has("Unchanged src/lib.rs:10:")
        .stderr_has("2 controlled, 0 skipped");
}

#[test]
fn a_mapped_macros_import_goes_with_its_last_call() {
    let project = Project::new("migrate_imports", CONFIG);
    let define = |name| {
        format!("#[macro_export] macro_rules! {name} {{ ($($t:tt)*) => {{ assert!($($t)*) }} }}\n")
    };
    let files = [
        (
            "alone",
            "#[cfg(unix)]\n  use crate::slow;\n#[cfg(unix)] pub fn f() { slow!(true); }",
            "#[cfg(unix)] pub fn f() { NEW; }",
        ),
        (
            "listed",
            "use crate::{\n    slow,\n    {fast, One},\n};\npub fn f(_: One) { slow!(true); fast!(true); }",
            "use crate::{\n    {One},\n};\npub fn f(_: One) { NEW; NEW; }",
        ),
        (
            "whole",
            "pub fn f() { use crate::{fast, slow}; slow!(true); fast!(true); }",
            "pub fn f() { NEW; NEW; }",
        ),
        (
            "public",
            "pub use crate::slow;\npub fn f() { slow!(true); }",
            "pub use crate::slow;\npub fn f() { NEW; }",
        ),
        ("parent", "use crate::slow;\npub mod child;", ""),
        (
            "parent/child",
            "use super::*;\n#[cfg(debug_assertions)] pub fn f() { slow!(true); }",
            "",
        ),
        (
            "standard",
            "use core::debug_assert;\npub fn f() { debug_assert!(true); }",
            "pub fn f() { NEW; }",
        ),
        // The site has to be restored, and its import with it.
        (
            "restored",
            "use crate::slow;\npub fn f(s: String) -> String { slow!(s.is_empty(), \"{}\", { s }); s }",
            "",
        ),
    ];
    let mut root = ["slow", "fast", "uncalled"].map(define).concat() + "pub struct One;";
    for (name, before, _) in files {
        project.file(&format!("src/{name}.rs"), before);
        if !name.contains('/') {
            root = format!("pub mod {name};\n{root}");
        }
    }
    project.file("src/lib.rs", root).commit();
    tagassert(
        &project,
        "migrate --map slow=_ --map fast=_ --map uncalled=_",
    )
    .ok();
    for (name, before, after) in files {
        let expected = if after.is_empty() { before } else { after };
        assert_eq!(
            project.read(&format!("src/{name}.rs")),
            expected.replace("NEW", "tagassert::tag_assert!(_, true)")
        );
    }
    project.cargo("check").clean();
}

#[test]
fn a_debug_only_panic_becomes_tag_fail_where_the_types_allow() {
    let project = Project::new("migrate_panics", CONFIG);
    let cases = [
        (
            "#[cfg(debug_assertions)] panic!(\"{n}\");",
            "tagassert::tag_fail!(_, \"{n}\");",
        ),
        (
            "if cfg!(debug_assertions) { unreachable!() }",
            "tagassert::tag_fail!(_);",
        ),
        (
            "#[cfg(debug_assertions)] { if n > 1 { panic!(\"a\") } let 0 = n else { panic!() }; }",
            "tagassert::asserting!(_, { if n > 1 { tagassert::tag_fail!(_, \"a\") } let 0 = n else { panic!() }; });",
        ),
        ("if n > 1 { panic!() }", "if n > 1 { panic!() }"),
    ];
    let file = |bodies: [&str; 4]| -> String {
        let function =
            |(at, body)| format!("pub fn f{at}(n: u8) -> u8 {{ if n > 0 {{ {body} }} n }}\n");
        bodies.into_iter().enumerate().map(function).collect()
    };
    project
        .file("src/lib.rs", file(cases.map(|it| it.0)))
        .commit();
    tagassert(&project, "migrate")
        .clean()
        .stderr_has("3 controlled, 0 skipped");
    assert_eq!(project.read("src/lib.rs"), file(cases.map(|it| it.1)));
}

#[test]
fn an_import_stays_if_a_macro_from_another_file_may_need_it() {
    let project = Project::new("migrate_import_for_macro", CONFIG);
    project
        .file(
            "src/lib.rs",
            "#[macro_export] macro_rules! slow { ($e:expr) => { assert!($e) } }
            #[macro_export] macro_rules! positive { ($n:expr) => { slow!($n > 0) } }
            pub mod user;",
        )
        .file(
            "src/user.rs",
            "use crate::slow;\npub fn f(n: u8) { slow!(n < 9); crate::positive!(n); }",
        );
    tagassert(project.commit(), "migrate --no-verify --map slow=slow").ok();
    let migrated = project.read("src/user.rs");
    assert!(migrated.starts_with("use crate::slow;\n"), "{migrated}");
    assert!(migrated.contains("tag_assert!(slow, n < 9)"), "{migrated}");
}
