//! Tests of a library that has tagassert behind a feature.

mod common;

use common::tagassert;
use tagassert_core::form::Form;
use testkit::{Output, Project};

fn library(name: &str, edition: &str, code: &str) -> Project {
    let project = Project::plain(name);
    project
        .edit("Cargo.toml", "2024", edition)
        .file("src/lib.rs", code);
    project
}

fn run(project: &Project, command: &str) -> Output {
    tagassert(project, &format!("{command} --path"))
        .args([testkit::checkout()])
        .ok()
}

/// Creates a program with its own lock file, which calls the library.
fn user(library: &Project, options: &str, main: &str) -> Project {
    let name = &library.name;
    let dir = library.dir.display();
    let user = Project::empty(&format!("{name}_user"));
    user.file(
        "Cargo.toml",
        format!(
            "[package]\nname = '{name}_user'\nedition = '2021'\n[workspace]\n\
             [dependencies]\nlibrary = {{ package = '{name}', path = '{dir}' {options} }}"
        ),
    )
    .file("src/main.rs", format!("fn main() {{ {main} }}"));
    user
}

/// Returns a statement that calls `ran()` if and only if the check runs.
fn site(form: Form, tags: &str) -> String {
    let call = |arguments| format!("tagassert::{}!({tags}{arguments})", form.name());
    match form {
        Form::Assert => call(", ran(), \"{}\", 1"),
        Form::AssertEq => call(", ran(), true"),
        Form::AssertNe => call(", ran(), false,"),
        Form::AssertMatches => format!(
            "let text = Some(Owned); {}; let _kept = text",
            call(", text, Some(it) | Some(it) if it.ran()")
        ),
        Form::ConstAssert => call(", ran(), \"{as it is}\""),
        Form::Verify => {
            format!("assert!({})", call(", true, \"{}\", ran()"))
                + &format!("; if {} {{ ran(); }}", is_enabled(tags))
        }
        Form::Sometimes => call(", !ran()") + &format!("; if {} {{ ran(); }}", is_enabled(tags)),
        // If it were enabled, it would end the program.
        Form::Fail => format!(
            "if {} {{ ran(); }} else {{ {} }}",
            is_enabled(tags),
            call(", \"{}\", 1")
        ),
        Form::Asserting => call(", { ran(); }"),
        Form::Enabled => format!("if {} {{ ran(); }}", call("")),
        Form::Assertion
        | Form::Only
        | Form::Scope
        | Form::Requires
        | Form::Ensures
        | Form::Invariant => {
            unreachable!("{form:?} is an attribute")
        }
    }
}

fn is_enabled(tags: &str) -> String {
    format!("tagassert::enabled!({tags})")
}

const COUNTER: &str = "
    static RUNS: ::core::sync::atomic::AtomicUsize = ::core::sync::atomic::AtomicUsize::new(0);
    fn ran() -> bool { RUNS.fetch_add(1, ::core::sync::atomic::Ordering::Relaxed); true }
    fn take() -> usize { RUNS.swap(0, ::core::sync::atomic::Ordering::Relaxed) }
    struct Owned;
    impl Owned { fn ran(&self) -> bool { ran() } }";

#[test]
fn every_macro_has_a_stand_in_in_every_edition() {
    stand_ins_work("optional", env!("CARGO"));
}

#[test]
#[ignore = "needs an older compiler; .ci/platforms runs it"]
fn users_need_no_recent_compiler() {
    stand_ins_work(
        "optional_old",
        &std::env::var("TESTKIT_OLDEST_CARGO").unwrap(),
    );
    tests_pass_as_before(
        "optional_old_tests",
        &std::env::var("TESTKIT_OLDEST_CARGO").unwrap(),
    );
}

/// Tests every fallback macro for a user who builds with the executable `cargo`.
fn stand_ins_work(name: &str, cargo: &str) {
    let sites = |tags: &str| -> String {
        Form::MACROS
            .iter()
            .flat_map(|&form| [site(form, tags), ";\n".to_owned()])
            .collect()
    };
    let named = [
        "a",
        "db::index || a",
        "_ && (a || db::index)",
        "(a || 0) && _",
    ]
    .map(sites)
    .concat();
    let code = format!(
        "#![no_std]\n#![allow(unreachable_patterns)]\n#![deny(unused_extern_crates, unreachable_pub)]
        #[doc = tagassert::tags_doc!()]
        pub mod inner {{ {COUNTER}
            use tagassert::tag_const_assert;
            const _: () = tag_const_assert!(_, true, \"{{as it is}}\");
            #[cfg(assert_tag = \"a\")] const _: () = ();
            #[cfg_attr(feature = \"assertions\", tagassert::requires(a, ran()))]
            pub fn runs() -> [usize; 2] {{ {named} let named = take(); {} [named, take()] }}
        }}
        #[test] fn has_the_feature() {{ assert_eq!(inner::runs(), [4 * {count} + 1, {count}]) }}",
        sites("_"),
        count = Form::MACROS.len(),
    );
    for edition in ["2015", "2018", "2024"] {
        let library = library(&format!("{name}_{edition}"), edition, &code);
        library
            .manifest("[features]\nstd = []")
            .file("assertions.toml", "tags = ['a', 'db::index']");
        run(&library, "init --optional");
        let user = user(
            &library,
            ", features = ['std']",
            "print!(\"{:?}\", library::inner::runs())",
        );
        assert_eq!(
            user.command(cargo, "run").clean().stdout,
            format!("[0, {}]", Form::MACROS.len())
        );
        assert_eq!(
            user.command(cargo, "run --release").clean().stdout,
            "[0, 0]"
        );
        assert_eq!(user.read("Cargo.lock").matches("[[package]]").count(), 2);
        library
            .cargo("test --lib -F assertions")
            .tags("all")
            .clean();
    }
}

#[test]
fn migrated_code_is_the_same_for_users_and_has_the_checks_with_the_feature() {
    let code = "/// ```\n/// assert_eq!(optional_same::half(2), 1);\n/// ```
        #[inline(never)] pub fn half(n: usize) -> usize { debug_assert!(n % 2 == 0); n / 2 }";
    let library = library("optional_same", "2018", code);
    library
        .edit("Cargo.toml", "edition", "rust-version = '1.56'\nedition")
        .file(
            "build.rs",
            "fn main() {\n    println!(\"cargo:rerun-if-changed=build.rs\");\n}\n",
        )
        .file(
            "src/bin/tool.rs",
            "fn main() { debug_assert!(optional_same::half(2) == 1); }",
        )
        .file(
            "tests/it.rs",
            "#[test] fn it() { debug_assert_eq!(optional_same::half(4), 2); }",
        );
    let user = user(
        &library,
        "",
        "print!(\"{}\", library::half(std::env::args().count()))",
    );
    let instructions = || {
        user.cargo("build --release").clean();
        testkit::sections(&user.executable("release"), [".text"])
    };
    let before = instructions();
    run(&library, "migrate --optional --allow-dirty")
        .stderr_has("Skipped tests/it.rs:1:")
        .stderr_has(": 2 controlled")
        .stderr_lacks("rust-version");
    assert!(instructions() == before);
    assert!(
        library
            .read("Cargo.toml")
            .contains(r#"assertions = ["tagassert", "tagassert-build"]"#)
    );
    user.cargo("run")
        .fails()
        .stderr_has("assertion failed: n % 2 == 0");
    user.cargo("check")
        .tags("all")
        .ok()
        .stderr_has("ASSERT_TAGS has no effect on this package");
    user.cargo("check")
        .env("ASSERT_TAGS_OPTIONAL_SAME", "all")
        .ok()
        .stderr_has("_SAME has no effect");

    let manifest = library.read("Cargo.toml");
    assert!(!manifest.contains("resolver") && !manifest.contains("dev-dependencies"));
    library.cargo("test").clean();
    library.cargo("test -F assertions").clean();
    library
        .cargo("tree -e build -F assertions")
        .clean()
        .stdout_has("tagassert-build");
    library
        .command("rustfmt", "--check build.rs src/tagassert_stand_ins.rs")
        .ok();
    library.cargo("clippy -- -W clippy::pedantic -A clippy::must_use_candidate -A clippy::missing_panics_doc").clean();
    tagassert(&library, "list")
        .clean()
        .stdout_has(" module checks enabled");
    tagassert(&library, "cover -- run")
        .ok()
        .stdout_has("optional_same       2    2");
    tagassert(&library, "init")
        .clean()
        .stderr_has("already set up");
    tagassert(&library, "migrate")
        .clean()
        .stderr_has("0 controlled, 1 skipped");
}

#[test]
fn what_the_stand_ins_cannot_mean_fails_check() {
    let refused = ["!a", "a && !a", "1", "true", "_ || a", "(a || _)", "_ && _"];
    let sites = refused
        .map(|tags| format!("tagassert::tag_assert!({tags}, true);\n"))
        .concat();
    let library = library(
        "optional_refused",
        "2024",
        &format!("pub fn f() {{\n{sites} tagassert::tags!(); }}"),
    );
    library
        .manifest("[features]\nmore = []\nfull = ['more', 'assertions']\nassertions = []")
        .file("assertions.toml", "tags = ['a']");
    run(&library, "init --optional").stderr_has("now also enables tagassert");
    let output = tagassert(&library, "check --all-features").fails();
    output
        .stdout_has("cargo check --package optional_refused@0.1.0 --features more\n")
        .stderr_has("put `tags!` under")
        .stderr_has("1 of 6 runs failed");
    assert_eq!(
        output.stderr.matches("error: without the feature").count(),
        refused.len()
    );

    library.file(
        "src/lib.rs",
        "#[cfg_attr(feature = \"assertions\", tagassert::assertion(a))] pub fn f() {}
        #[cfg(feature = \"assertions\")] #[tagassert::only(a)] pub fn g() {}",
    );
    let output = tagassert(&library, "check").fails();
    output.stderr_has("src/lib.rs:1: without the feature `assertions`, `#[assertion]` is ignored");
    assert_eq!(
        output.stderr.matches("error:").count(),
        1,
        "{}",
        output.stderr
    );
}

#[test]
fn a_setup_that_users_would_pay_for_is_refused() {
    let library = library("optional_never", "2024", "");
    library.manifest("[features]\ndefault = ['assertions']\nassertions = []");
    tagassert(&library, "init --optional")
        .fails()
        .stderr_has("`assertions` is a default feature");
}

#[test]
fn the_librarys_own_tests_pass_as_before() {
    tests_pass_as_before("optional_tests", env!("CARGO"));
}

/// Runs the library's tests with the executable `cargo`, both in the checkout and from the packaged
/// library.
fn tests_pass_as_before(name: &str, cargo: &str) {
    let code = format!(
        "#![deny(unused_crate_dependencies)]
        mod {name} {{ pub struct Widget; }}
        pub use {name}::Widget;
        #[no_mangle] pub extern \"C\" fn {name}_version(major: u32) -> u32 {{ debug_assert!(major < 100); major }}
        #[test] #[should_panic] fn checks() {{ debug_assert!({name}_version(1) == 2); }}"
    );
    let library = library(name, "2018", &code);
    library.file("tests/it.rs", "#[test] fn it() { debug_assert!(true); }");
    run(&library, "migrate --optional --allow-dirty");
    library
        .command(cargo, "test")
        .ok()
        .stdout_has("checks - should panic ... ok");
    library.cargo("test -F assertions").ok();

    let archive = testkit::fresh_archive(name);
    library
        .cargo("package --allow-dirty --no-verify --exclude-lockfile")
        .ok();
    let packaged = Project::empty(&format!("{name}_packaged"));
    packaged
        .file("Cargo.lock", library.read("Cargo.lock"))
        .command("tar", "--strip-components=1 -xf")
        .args([archive])
        .ok();
    let root = testkit::checkout().display();
    packaged.manifest(&format!(
        "[workspace]\n[patch.crates-io]\ntagassert.path = '{root}'\ntagassert-build.path = '{root}/builder'"
    ));
    packaged
        .command(cargo, "test")
        .ok()
        .stdout_has("test it ... ok");
}

#[test]
fn a_dev_dependency_on_the_library_itself_keeps_working_and_is_left_alone() {
    let code = "pub fn f() {}\n#[test] fn has_the_feature() { assert!(tagassert::enabled!(a)); }\n";
    let library = library("optional_own", "2024", code);
    library.file("assertions.toml", "tags = ['a']\nactivate = ['all']");
    run(&library, "init --optional");
    library
        .manifest("[dev-dependencies]\nown = { package = 'optional_own', path = '.', features = ['assertions'] }")
        .file("tests/it.rs", "#[test] fn it() { tagassert::tag_assert!(a, true); }");
    run(&library, "init --optional").stderr_has("already set up");
    library.cargo("test").clean();

    library.edit(
        "src/lib.rs",
        "f() {}",
        "f() { tagassert::tag_assert!(!a, true); }",
    );
    tagassert(&library, "check --all-targets")
        .fails()
        .stdout_has("without `assertions`)  FAILED");
}

#[test]
fn the_advice_for_debug_state_keeps_the_check_in_users_dev_builds() {
    let code = "#[derive(Default)] pub struct Pool { lent: u8 }
        impl Pool {
            pub fn lend(&mut self) { if cfg!(debug_assertions) { self.lent += 1; } debug_assert!(self.lent == 1); }
        }
        pub fn other() { debug_assert!(true); }\n";
    let library = library("optional_advice", "2024", code);
    let advice = "any(debug_assertions, feature = \"assertions\")";
    run(&library, "migrate --optional --allow-dirty")
        .stderr_has(&format!("write `{advice}` in its `cfg`"));
    library.edit("src/lib.rs", "debug_assertions", advice);
    run(&library, "migrate --allow-dirty").stderr_has("1 controlled, 0 skipped");

    let main =
        "let mut pool = library::Pool::default(); pool.lend(); print!(\"once\"); pool.lend();";
    user(&library, "", main)
        .cargo("run")
        .fails()
        .stdout_has("once");
    library.file(
        "src/main.rs",
        format!("use optional_advice as library; fn main() {{ {main} }}"),
    );
    library
        .cargo("run --release -F assertions")
        .tags("all")
        .fails()
        .stdout_has("once");
}

#[test]
fn another_crates_enabled_is_left_to_it() {
    let code = "#[macro_use] extern crate tracing;
        pub fn f(n: u8) -> bool { debug_assert!(n > 0); enabled!(tracing::Level::INFO) }
        #[cfg(test)] mod tests { use super::*; #[test] fn t() { assert_eq!(f(1), enabled!(tracing::Level::INFO)); } }\n";
    let library = library("optional_tracing", "2021", code);
    library.manifest("[dependencies]\ntracing = { version = '0.1', default-features = false }");
    run(&library, "migrate --optional --allow-dirty").stderr_has(": 1 controlled");
    library.cargo("test").clean();
}
