//! Modules as tags.

use testkit::Project;

/// Prints the label if the module that it is written in is on.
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
        (project.cargo(command).tags("mod_targets::picked").fails())
            .stderr_has("assertion failed [mod_targets::picked]: 1 > 2")
            .stderr_lacks("warning");
    }
}

#[test]
fn unpicked_sites_are_type_checked_unless_a_tag_removes_them() {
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
