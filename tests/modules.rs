//! Module rules, which enable the `_` checks of a module.

use testkit::Project;

/// Prints the label if the module that it is written in is enabled.
fn probe(label: &str) -> String {
    format!("pub fn probe() {{ tagassert::asserting!(_, print!(\"{label} \")); }}\n")
}

#[test]
fn rules_pick_modules_of_every_kind() {
    let project = Project::new("mod-kinds", "");
    let modules = "btree btree::node btreex front::parser made made::parser r#loop größe";
    let calls = modules.replace(' ', "::probe(); ");
    project
        .file("src/btree.rs", probe("btree") + "pub mod node;")
        .file("src/btree/node.rs", probe("node"))
        .file("src/elsewhere/p.rs", probe("path"))
        .file("src/front/mod.rs", "#[path = \"../elsewhere/p.rs\"] pub mod parser;")
        .file(
            "src/main.rs",
            format!(
                "mod btree; mod front; mod btreex {{ {} }} mod r#loop {{ {} }} mod größe {{ {} }}
                macro_rules! make {{ ($name:ident) => {{ mod $name {{ {} pub mod parser {{ {} }} }} }} }}
                make!(made);
                {}
                fn main() {{ probe(); {calls}::probe(); }}",
                probe("btreex"),
                probe("loop"),
                probe("größe"),
                probe("made"),
                probe("made_parser"),
                probe("root"),
            ),
        );
    for (rules, on) in [
        ("", ""),
        ("mod_kinds::btree", "btree node "),
        ("mod-kinds::btree,-mod_kinds::btree::node", "btree "),
        ("mod_kinds::.*::parser", "path made_parser "),
        (
            "mod_kinds$,mod_kinds::made::parser,mod_kinds::front::parser",
            "root path made_parser ",
        ),
        ("mod_kinds::loop,mod_kinds::größe", "loop größe "),
        ("all,-mod_kinds::*e,-mod_kinds::front", "root btreex loop "),
    ] {
        assert_eq!(
            project.cargo("run").tags(rules).clean().stdout,
            on,
            "{rules}"
        );
    }
}

#[test]
fn a_module_answers_to_the_package_in_every_target() {
    let project = Project::new("mod_targets", "");
    let module = "pub mod picked { pub fn fail() { tagassert::tag_assert!(_, 1 > 2) } }
        pub mod other { pub fn fail() { tagassert::tag_assert!(_, 3 > 4) } }";
    let main = format!("{module} fn main() {{ other::fail(); picked::fail() }}");
    project
        .manifest("[lib]\nname = 'renamed'\npath = 'code/root.rs'")
        .manifest("[[test]]\nname = 'suite'\nharness = false")
        .file("code/root.rs", module)
        .file(
            "src/bin/calls.rs",
            "fn main() { renamed::other::fail(); renamed::picked::fail() }",
        )
        .file("src/bin/mod-tool.rs", &main)
        .file("examples/mod_demo.rs", &main)
        .file("tests/suite.rs", &main);
    for command in [
        "run --bin calls",
        "run --bin mod-tool",
        "run --example mod_demo",
        "test --test suite",
    ] {
        project
            .cargo(command)
            .tags("mod_targets::picked")
            .fails()
            .stderr_has("assertion failed [mod_targets::picked]: 1 > 2")
            .stderr_lacks("warning");
    }
}

#[test]
fn disabled_checks_are_type_checked_unless_a_tag_removes_them() {
    let project = Project::new("mod_unpicked", "tags = ['heap']");
    project.file(
        "src/main.rs",
        "mod picked {}
        fn main() { tagassert::tag_assert!(_, kept()); tagassert::tag_assert!(_ && heap, removed()); }",
    );
    let output = project.cargo("check").tags("mod_unpicked::picked").fails();
    output
        .stderr_has("cannot find function `kept`")
        .stderr_lacks("cannot find function `removed`");
}

#[test]
fn a_wrong_guess_at_a_files_module_loses_operands_and_never_a_check() {
    let project = Project::new("mod_guess", "");
    let module = "pub fn fail() { tagassert::tag_assert!(_, 1 > 2) }";
    project
        .file("src/a/mod.rs", format!("pub mod b; pub mod c {{ {module} }}"))
        .file("src/a/b.rs", module)
        .file("src/moved.rs", module)
        .file(
            "src/main.rs",
            "mod a; #[path = \"moved.rs\"] mod d; fn main() { a::b::fail(); a::c::fail(); d::fail() }",
        );
    let rules = "mod_guess::a::b=warn,mod_guess::a::c=warn,mod_guess::d=warn";
    let output = project.cargo("run -q").tags(rules).ok();
    output
        .stderr_has("[mod_guess::a::b]: 1 > 2\n  left: 1")
        .stderr_has("[mod_guess::a::c]: 1 > 2\n  left: 1");
    assert!(output.stderr.ends_with("[mod_guess::d]: 1 > 2\n"));
}

#[test]
fn a_rule_for_a_module_without_checks_triggers_a_warning() {
    let project = Project::new("mod_idle", "tags = ['t']");
    let check = "pub fn f() { tagassert::tag_assert!(_, true) }";
    let idle = "pub fn f() { tagassert::tag_assert!(t, true); assert!(harmless!()); }";
    project
        .file("src/lib.rs", "macro_rules! harmless { () => { cfg!(all()) } } pub mod mutex; pub mod raw_mutex; pub mod mute;")
        .file("src/mutex.rs", idle)
        .file("src/raw_mutex.rs", check)
        .file("src/mute.rs", check);
    project.cargo("check").tags("all,-mod_idle::mutex").clean();

    let build = || project.cargo("check").tags("mod_idle::mutex");
    assert_eq!(
        build().ok().warnings(),
        [
            "mod_idle@0.1.0: ASSERT_TAGS: the rule `mod_idle::mutex` enables no check; the nearest module with checks is `mod_idle::raw_mutex`"
        ]
    );
    project.edit("src/mutex.rs", "(t,", "(_,");
    build().clean();
}

#[test]
fn a_standard_debug_assert_is_not_a_check() {
    let project = Project::new("mod_standard", "");
    project.file(
        "src/lib.rs",
        "macro_rules! debug_assert { ($($all:tt)*) => { tagassert::tag_assert!(_, $($all)*) } }
        macro_rules! debug_assert_even { ($n:expr) => { ::core::debug_assert!($n % 2 == 0) } }
        pub mod in_core { pub fn f() { core::debug_assert!(true) } }
        pub mod in_std { pub fn f() { ::std::debug_assert_eq!(1, 1) } }
        pub mod wrapped { pub fn f() { debug_assert_even!(2) } }
        pub mod kept { pub fn f() { debug_assert!(true); core::debug_assert!(true) } }
        pub mod imported { pub fn f() { debug_assert_ne!(1, 2) } }",
    );
    let rules = ["in_core", "in_std", "wrapped", "kept", "imported"]
        .map(|name| format!("mod_standard::{name}"));
    let warning = |rule| {
        format!(
            "mod_standard@0.1.0: ASSERT_TAGS: the rule `{rule}` enables no check; the nearest module with checks is `mod_standard::kept`"
        )
    };
    let output = project.cargo("check").tags(rules.join(",")).ok();
    assert_eq!(
        output.warnings(),
        rules[..3].iter().map(warning).collect::<Vec<_>>()
    );
}

#[test]
fn a_rule_that_enables_a_check_triggers_no_warning() {
    let project = Project::new("mod_busy", "");
    let modules = [
        ("kept_name", "pub fn f() { debug_assert!(false) }"),
        ("wrapped", "pub fn f() { outer!() }"),
        ("forwarded", "pub fn f() { forward!(_, false) }"),
        (
            "shadowed",
            "macro_rules! assert { () => { inner!() } } pub fn f() { assert!() }",
        ),
        (
            "renamed",
            "use tagassert::tag_assert as check; pub fn f() { check!(_, false) }",
        ),
        (
            "contract",
            "use tagassert::requires as pre; #[cfg_attr(all(), pre(_, false))] pub fn f() {}",
        ),
        (
            "argument",
            "pub fn f() { let _ = vec![tagassert::tag_verify!(_, false)]; }",
        ),
        (
            "parent",
            "mod child { pub fn f() { inner!() } } pub use child::f;",
        ),
        ("included", "include!(\"body.rs\");"),
    ];
    let mut code =
        "macro_rules! debug_assert { ($($all:tt)*) => { tagassert::tag_assert!(_, $($all)*) } }
        macro_rules! forward { ($($all:tt)*) => { tagassert::tag_assert!($($all)*) } }
        macro_rules! inner { () => { tagassert::tag_assert!(_, false) } }
        macro_rules! outer { () => { inner!() } }"
            .to_owned();
    let mut calls = String::new();
    let mut rules = String::new();
    for (name, body) in modules {
        project.file(&format!("src/{name}.rs"), body);
        code.extend(["mod ", name, ";"]);
        calls.extend([name, "::f();"]);
        rules.extend(["mod_busy::", name, "=warn,"]);
    }
    project
        .file("src/body.rs", "pub fn f() { inner!() }")
        .file("src/main.rs", format!("{code} fn main() {{ {calls} }}"));
    project.cargo("build").tags(&rules).clean();
    let reports = project.program().ok().stderr;
    assert_eq!(
        reports.matches("check failed 1 time at").count(),
        modules.len()
    );
}

#[test]
fn a_module_in_place_of_a_tag_is_pointed_to_the_underscore() {
    let project = Project::new("modules_as_tag", "tags = ['slow']");
    project
        .file(
            "src/lib.rs",
            "pub const ON: bool = tagassert::enabled!(modules_as_tag::stats);",
        )
        .cargo("check")
        .fails()
        .stderr_has("a check cannot name a module; write `_`");
}
