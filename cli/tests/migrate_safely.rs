//! `cargo tagassert migrate` leaves a crate that works, with all its checks in reach.

mod common;

use common::tagassert;
use testkit::Project;

const CONFIG: &str = "[activate]\ndebug = ['all']\n";

#[test]
fn what_depends_on_debug_assertions_is_listed_and_the_rest_is_rewritten() {
    let before = include_str!("fixtures/dependent.rs");
    let project = Project::new("migrate_dependent", CONFIG);
    project.file("src/main.rs", before).commit();
    let output = tagassert(&project, "migrate --no-verify").clean();
    for (number, (old, new)) in (1..).zip(before.lines().zip(project.read("src/main.rs").lines())) {
        let stays = old.ends_with("// stays");
        assert_eq!(new.contains("debug_assert"), stays, "{new}");
        let is_listed = |verb| {
            output
                .stderr
                .contains(&format!("{verb} src/main.rs:{number}:"))
        };
        assert_eq!(
            is_listed("Skipped") || is_listed("Unchanged"),
            stays,
            "{old}"
        );
    }
    project.cargo("run --release").tags("all").clean();
    let output = project
        .cargo("run --release -- extra")
        .tags("all=warn")
        .ok();
    output
        .stderr_has("\nblock")
        .stderr_has("\nstatement")
        .stderr_has("\nloop");
    project.cargo("run --release -- extra").clean();
}

#[test]
fn checks_are_listed_under_their_cause_at_their_new_lines_and_a_flag_moves_them() {
    let code = "pub struct Pool { lent: u8 }
pub fn check(pool: &Pool, n: u8) {
    debug_assert!(
        n > 0,
    );
    debug_assert!(n > 1); debug_assert!(pool.is_lent());
    debug_assert!(pool.lent < 9);
}
impl Pool {
    fn is_lent(&self) -> bool { self.lent > 0 }
    pub fn lend(&mut self) { if cfg!(debug_assertions) { self.lent += 1; } }
}";
    let project = Project::new("migrate_causes", "");
    project.file("src/lib.rs", code).commit();
    let output = tagassert(&project, "migrate --no-verify").ok();
    output.stderr_has(
        "       Cause src/lib.rs:12:63: `lent` is changed under `debug_assertions`; replace `debug_assertions` with `assert_tag = \"NAME\"` and give the checks that tag, or pass `--allow-debug-state`
     Skipped src/lib.rs:7:39, through `is_lent`
     Skipped src/lib.rs:8:5, through `lent`
       Found 4 checks: 2 controlled, 2 skipped (estimates, which no build has confirmed)
warning: ",
    );
    let after = project.read("src/lib.rs");
    assert!(after.lines().nth(6).unwrap()[38..].starts_with("debug_assert!(pool.is_lent"));
    tagassert(project.commit(), "migrate --no-verify --allow-debug-state")
        .ok()
        .stderr_has("2 controlled, 0 skipped");
}

const BREAKING: &str = "\u{feff}// é\r
macro_rules! less { ($a:expr, $b:expr) => { debug_assert!($a < $b) } }\r
pub fn f(p: &verify_dep::Packed, result: Result<u8, String>) -> bool {\r
    debug_assert!(result.is_ok(), \"{}\", result.unwrap_err());\r
    debug_assert!(p.wide > 0);\r
    less!(p.wide, 9);\r
    debug_assert!(p.narrow > 0);\r
    #[cfg(debug_assertions)] { assert!(p.narrow > 1); assert!(hidden()); }\r
    result.is_ok()\r
}\r
verify_dep::define!(hidden);\r
";

fn breaking(name: &str) -> Project {
    let project = Project::new(name, CONFIG);
    let dependency = "#[repr(C, packed)] pub struct Packed { pub narrow: u8, pub wide: u32 }
        #[macro_export] macro_rules! define { ($f:ident) => { #[cfg(debug_assertions)] fn $f() -> bool { true } } }";
    project
        .dependency(&format!(
            "verify_dep = {{ package = '{name}_dep', path = '../dep' }}"
        ))
        .file(
            "../dep/Cargo.toml",
            format!("[package]\nname = '{name}_dep'\nedition = '2024'\n[workspace]"),
        )
        .file("../dep/src/lib.rs", dependency)
        .file("src/lib.rs", BREAKING);
    project
}

fn revised() -> String {
    BREAKING
        .replace(
            "debug_assert!($a < $b)",
            "tagassert::tag_assert!(_, ($a < $b))",
        )
        .replace(
            "debug_assert!(p.wide > 0)",
            "tagassert::tag_assert!(_, (p.wide > 0))",
        )
        .replace(
            "debug_assert!(p.narrow",
            "tagassert::tag_assert!(_, p.narrow",
        )
}

#[test]
fn a_check_that_would_not_compile_gets_another_form_or_is_restored() {
    let project = breaking("migrate_verify");
    tagassert(project.commit(), "migrate").clean()
        .stderr_has("Verifying [6/6]")
        .stderr_has("the migrated check would not compile under ASSERT_TAGS=all=warn, with debug assertions: borrow of moved value: `result`\n     Skipped src/lib.rs:4:5\n")
        .stderr_has("the migrated check would not compile under ASSERT_TAGS=all, without debug assertions: cannot find function `hidden`")
        .stderr_has("src/lib.rs:8:5: this code is under `debug_assertions`")
        .stderr_has("3 controlled, 3 skipped");
    assert_eq!(project.read("src/lib.rs"), revised());
}

#[test]
fn a_check_that_needs_a_dependencys_debug_assertions_is_skipped() {
    let project = Project::new("migrate_release", CONFIG);
    let code = "pub fn f() { #[cfg(debug_assertions)] assert!(migrate_release_dep::is_valid()); }";
    project
        .dependency("migrate_release_dep.path = '../dep'")
        .file(
            "../dep/Cargo.toml",
            "[package]\nname = 'migrate_release_dep'\nedition = '2024'\n[workspace]",
        )
        .file(
            "../dep/src/lib.rs",
            "#[cfg(debug_assertions)] pub fn is_valid() -> bool { true }",
        )
        .file("src/lib.rs", code);
    tagassert(project.commit(), "migrate")
        .ok()
        .stderr_has("without debug assertions: cannot find function `is_valid`");
    assert_eq!(project.read("src/lib.rs"), code);
}

#[test]
fn a_cfg_stays_on_a_check_that_no_release_build_has_compiled() {
    let code = "pub fn verified(n: u8) {
        #[cfg(debug_assertions)] assert!(n > 0);
        #[cfg(debug_assertions)] for i in 0..n { assert!(i < 9); }
    }
    #[cfg(feature = \"extra\")] pub fn left_out(n: u8) {
        if cfg!(debug_assertions) { assert!(n > 0); }
        #[cfg(debug_assertions)] assert!(n > 0); // stays
        #[cfg(debug_assertions)] { panic!(); } // stays
        #[cfg(debug_assertions)] for i in 0..n { debug_assert!(i < 9); } // stays
    }
    macro_rules! check { ($c:expr) => { #[cfg(debug_assertions)] assert!($c); } } // stays
    pub fn partly(n: u8) {
        check!(n > 0);
        #[cfg(debug_assertions)] { assert!(n > 0); #[cfg(feature = \"extra\")] assert!(n > 1); } // stays
    }";
    let project = Project::new("migrate_unbuilt", CONFIG);
    project.manifest("[features]\nextra = []");
    tagassert(project.file("src/lib.rs", code).commit(), "migrate")
        .ok()
        .stderr_has("no build has shown that the check always compiles");
    for (old, new) in code.lines().zip(project.read("src/lib.rs").lines()) {
        let must_change = old.contains("debug_assertions") && !old.ends_with("// stays");
        assert_eq!(old != new, must_change, "{new}");
    }

    let code = "#[test] fn test() { #[cfg(debug_assertions)] assert!(true); only_in_dev(); }
        #[cfg(debug_assertions)] pub fn only_in_dev() {}";
    tagassert(project.file("src/lib.rs", code).commit(), "migrate").ok();
    assert_eq!(project.read("src/lib.rs"), code);
}

#[test]
fn a_denied_lint_in_the_library_hides_no_error_in_the_program() {
    let main = "fn main() {
        migrate_lint::f();
        let text = String::new();
        debug_assert!(text.is_empty(), \"{}\", { text });
        drop(text);
    }";
    let project = Project::plain("migrate_lint");
    project
        .file(
            "src/lib.rs",
            "#![deny(unused_crate_dependencies)]\npub fn f() {}",
        )
        .file("src/main.rs", main);
    tagassert(project.commit(), "migrate --path")
        .args([testkit::checkout()])
        .ok()
        .stderr_has("use of moved value: `text`")
        .stderr_lacks("unverified");
    assert_eq!(project.read("src/main.rs"), main);
}

#[test]
fn code_that_did_not_build_is_rewritten_unverified() {
    let project = Project::new("migrate_broken", CONFIG);
    project
        .file("src/lib.rs", "pub fn f() { debug_assert!(missing()); }")
        .commit();
    tagassert(&project, "migrate")
        .ok()
        .stderr_has("the code does not build with debug assertions, so the rewrite is unverified")
        .stderr_has("0 controlled, 0 skipped, 1 not compiled");
}

#[test]
fn a_crates_own_macros_are_mapped_to_tags() {
    let project = Project::new("migrate_map", &format!("tags = ['old']\n{CONFIG}"));
    let definitions = "#![allow(unused_macros)]
        macro_rules! debug_assert { ($($t:tt)*) => { if cfg!(debug_assertions) { assert!($($t)*) } } }
        #[macro_export] macro_rules! check_slow { ($($t:tt)*) => { debug_assert!($($t)*) } }
        #[macro_export] macro_rules! check_ne_slow { ($($t:tt)*) => { assert_ne!($($t)*) } }";
    let main = |[a, b, c]: [&str; 3]| {
        format!("{definitions}\nfn main() {{ {a}1 < 2); {b}true); {c}1, 1, \"same\"); }}")
    };
    project
        .file(
            "src/main.rs",
            main(["debug_assert!(", "crate::check_slow!(", "check_ne_slow!("]),
        )
        .commit();

    tagassert(&project, "migrate --map check_slwo=slow")
        .fails()
        .stderr_has("did you mean `check_slow`?");
    tagassert(&project, "migrate --map check_slow=all")
        .fails()
        .stderr_has("`all` is reserved");
    tagassert(
        &project,
        "migrate --map debug_assert=_ --map check_slow=slow --map check_ne_slow=slow",
    )
    .ok()
    .stderr_has("delete `debug_assert!` once nothing calls it")
    .stderr_has("`slow` is enabled in dev builds and disabled in release builds")
    .stderr_has("3 controlled, 0 skipped");
    assert_eq!(
        project.read("src/main.rs"),
        main([
            "tagassert::tag_assert!(_, ",
            "tagassert::tag_assert!(slow, ",
            "tagassert::tag_assert_ne!(slow, "
        ])
    );
    project
        .cargo("run --release")
        .tags("slow")
        .fails()
        .stderr_has("[slow]: 1 != 1");
}

#[test]
fn a_mapped_macro_keeps_its_meaning_or_is_refused_with_a_definition_that_does() {
    let never = "macro_rules! never { ($c:expr) => { !always!(!$c) }; }";
    let main = format!(
        "#![allow(unused)]
        macro_rules! always {{ ($c:expr) => {{{{ let holds: bool = $c; debug_assert!(holds); holds }}}}; }}
        {never}
        fn is_small(n: usize) -> bool {{ always!(n < 9) }}
        fn main() {{
            let mut seen = std::collections::HashSet::new();
            let n = std::env::args().count();
            always!(n > 0);
            always!(seen.insert(n));
            if !always!(n < 2) || never!(n > 1) {{ return }}
            print!(\"{{:?}} {{}} {{:?}}\", seen, is_small(n), always!(n == 1));
        }}"
    );
    let project = Project::new("migrate_meaning", CONFIG);
    project.file("src/main.rs", &main).commit();
    let refusal = tagassert(&project, "migrate --map always=t --map never=t").fails();
    refusal.stderr_has("`never!` does not look like a plain `tag_assert!`");
    assert_eq!(project.read("src/main.rs"), main);

    let advised = refusal.stderr.lines().last().unwrap();
    project.edit("src/main.rs", never, advised);
    tagassert(&project, "migrate --allow-dirty --map always=t").ok();
    let after = project.read("src/main.rs");
    assert!(
        after.contains("tag_assert!(t, n > 0);")
            && after.contains("!tagassert::tag_verify!(t, n < 2)")
    );
    for rules in ["t", "none"] {
        assert_eq!(
            project.cargo("run").tags(rules).clean().stdout,
            "{1} true true"
        );
    }
    project
        .cargo("run -- more")
        .fails()
        .stderr_has("[t]: n < 2");
}

#[test]
fn every_build_is_verified_again_after_a_revision() {
    // Only the second build, in `warn` mode, rejects a message that moves a value.
    let code = "pub fn f(text: String) -> String {
        debug_assert!(text.len() < 9);
        debug_assert!(text.is_empty(), \"{}\", { text });
        text
    }";
    let project = Project::new("migrate_again", CONFIG);
    project.file("src/lib.rs", code).commit();
    let log = tagassert(&project, "migrate").ok().stderr;
    let (_, after) = log.rsplit_once("Revising").unwrap();
    assert_eq!(after.matches("Verifying").count(), 6, "{log}");
}
