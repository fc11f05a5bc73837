//! A library that has tagassert behind a feature.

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
    (tagassert(project, &format!("{command} --path")).args([testkit::checkout()])).ok()
}

/// A program with its own lock file, which calls the library.
fn user(library: &Project, options: &str, main: &str) -> Project {
    let (name, dir) = (&library.name, library.dir.display());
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

/// A statement that calls `fails()` if and only if the site runs.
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
                + &format!("; if {} {{ ran(); }}", site_is_on(tags))
        }
        Form::Sometimes => call(", !ran()") + &format!("; if {} {{ ran(); }}", site_is_on(tags)),
        // Where it is on, it would end the program.
        Form::Fail => format!(
            "if {} {{ ran(); }} else {{ {} }}",
            site_is_on(tags),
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

fn site_is_on(tags: &str) -> String {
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
}

/// For a user who builds with `cargo`.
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
        library.cargo("test --lib").tags("all").clean();
    }
}

#[test]
fn migrated_code_is_the_same_for_users_and_has_the_feature_for_its_authors() {
    let code = "/// ```\n/// assert!(tagassert::enabled!(_));\n/// ```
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
        .stderr_has("Rewrote 3 sites")
        .stderr_has("now has `resolver = \"2\"`")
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
    (user.cargo("check").tags("all").ok()).stderr_has("ASSERT_TAGS does not reach this package");
    (user
        .cargo("check")
        .env("ASSERT_TAGS_OPTIONAL_SAME", "all")
        .ok())
    .stderr_has("_SAME does not reach");

    library.cargo("test").clean();
    (library
        .cargo("tree -e build -F optional_same/assertions")
        .clean())
    .stdout_has("tagassert-build");
    library
        .command("rustfmt", "--check build.rs src/tagassert_stand_ins.rs")
        .ok();
    library.cargo("clippy -- -W clippy::pedantic -A clippy::must_use_candidate -A clippy::missing_panics_doc").clean();
    tagassert(&library, "list")
        .clean()
        .stdout_has("modules on: all");
    tagassert(&library, "cover -- run")
        .ok()
        .stdout_has("optional_same      2    2");
    tagassert(&library, "init")
        .clean()
        .stderr_has("set up already");
    tagassert(&library, "migrate")
        .clean()
        .stderr_has("0 sites; 0 left");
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
    run(&library, "init --optional").stderr_has("now brings in tagassert too");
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
    (tagassert(&library, "check").fails())
        .stderr_has(
            "src/lib.rs:1: without the feature `assertions`, nothing stands in for `#[assertion]`",
        )
        .stderr_lacks("#[only]")
        .stderr_lacks("runs failed");
}

#[test]
fn a_setup_that_users_would_pay_for_is_refused() {
    let library = library("optional_never", "2024", "");
    library.manifest("resolver = '1'\n[features]\ndefault = ['assertions']\nassertions = []");
    (tagassert(&library, "init --optional").fails()).stderr_has("set `resolver = \"2\"`");
    library.edit("Cargo.toml", "'1'", "'2'");
    (tagassert(&library, "init --optional").fails())
        .stderr_has("`assertions` is a default feature");
}
